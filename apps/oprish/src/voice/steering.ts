/**
 * Keeps the voice servers in line with the database. Every Oprish does all of it, so that none is
 * needed. It follows `revisions`, and so no ban, role or log-out has to remember that calls exist.
 */
import { setImmediate as nextTick } from 'node:timers/promises';
import type { Seat } from '@eludris/chat';
import { lastEvent, revisedSince } from '@eludris/db';
import { repeat, seldomWhile, type Dependencies, type Service } from '@eludris/http';
import type { Id } from '@eludris/todel';
import { rightsInCall } from '../access';
import { ghostReaper, REAP_INTERVAL_MS } from './reaper';
import { storeReports } from './reports';
import { differences, reviewCall, seatsById, seatsIn, vacate } from './seats';
import { VoiceServers } from './servers';

const STEP_MS = 200;
const MAX_REVISIONS = 2000;

export class Steering {
  readonly servers: VoiceServers;
  private readonly calls = new Map<Id, { server: string; subjects: Id[] }>();
  /** The last event that has been acted on. */
  private seq: number | undefined;
  private readonly jobs: Service[];

  constructor(private readonly dependencies: Dependencies) {
    const { database, log } = dependencies;
    this.servers = new VoiceServers(dependencies);
    const reap = ghostReaper(database, this.servers.links);
    const step = seldomWhile(
      () => this.calls.size === 0 && database.isQuiet(),
      () => this.step(),
    );
    this.jobs = [
      repeat('Steering calls', STEP_MS, log, step),
      repeat('Looking for dead voice servers', REAP_INTERVAL_MS, log, () =>
        reap([...this.calls].map(([id, { server }]) => [id, server])),
      ),
    ];
  }

  /** The calls go on, unless their server is our child. */
  async stop(): Promise<void> {
    await Promise.all(this.jobs.map((job) => job.stop()));
    await this.servers.stop();
  }

  private async step(): Promise<void> {
    const { database } = this.dependencies;
    await this.servers.keepUp(new Set([...this.calls.values()].map(({ server }) => server)));
    for (const link of this.servers.links) {
      if (link.isFresh) this.seq = undefined;
      link.isFresh = false;
      await storeReports(database, link);
    }
    const seq = await lastEvent(database.db);
    if (seq === this.seq) return;
    for (const channelId of await this.changedCalls(seq)) {
      await this.settle(channelId);
      await nextTick();
    }
    this.seq = seq;
  }

  private async changedCalls(seq: number): Promise<Set<Id>> {
    const { db } = this.dependencies.database;
    const revised =
      this.seq === undefined || seq < this.seq
        ? undefined
        : await revisedSince(db, this.seq, MAX_REVISIONS);
    if (revised?.length === 0) return new Set();
    const occupied = await db
      .selectFrom('voice_seats')
      .select('channel_id')
      .distinct()
      .$if(revised !== undefined, (query) => query.where('channel_id', 'in', revised ?? []))
      .execute();
    const isRevised = new Set(revised);
    const known = [...this.calls].filter(
      ([, { subjects }]) => !revised || subjects.some((id) => isRevised.has(id)),
    );
    // A seat that we gave out may have gone again before any step saw its call.
    const unseen = this.servers.links
      .flatMap(({ channelIds }) => channelIds)
      .filter((id) => !this.calls.has(id));
    return new Set([
      ...occupied.map(({ channel_id }) => channel_id),
      ...known.map(([id]) => id),
      ...unseen,
    ]);
  }

  /** Takes a turn only when a seat must change. */
  private async reviewed(channelId: Id): Promise<{ seats: Seat[]; subjects: Id[] }> {
    const { config, database } = this.dependencies;
    const seats = await seatsIn(database.db, channelId);
    const rights = await rightsInCall(database.db, channelId, seats);
    const { gone, changed } = differences(seats, rights);
    if (config.voice.enabled && gone.length + changed.length === 0) return { seats, ...rights };
    return database.transact(async (work) => {
      if (config.voice.enabled) await reviewCall(work, channelId);
      else await vacate(work, await seatsIn(work.db, channelId));
      return { seats: await seatsIn(work.db, channelId), ...rights };
    });
  }

  private async settle(channelId: Id): Promise<void> {
    const { seats, subjects } = await this.reviewed(channelId);
    const [server, before] = [seats[0]?.server, this.calls.get(channelId)?.server];
    for (const link of this.servers.links) {
      const missing = link.state(channelId, link.name === server ? seats : []);
      // One that has been moved is in another call by now.
      const found =
        missing.length > 0 ? await seatsById(this.dependencies.database.db, missing) : [];
      for (const id of missing)
        link.dismiss(
          id,
          found.find((seat) => seat.id === id),
        );
      if (link.name === before && before !== server) link.endCall(channelId);
    }
    if (server === undefined) this.calls.delete(channelId);
    else this.calls.set(channelId, { server, subjects });
  }
}
