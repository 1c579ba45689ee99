/**
 * Follows our log for one peer, and posts what its visitors may hear, one batch at a time. The peer
 * keeps the cursor. After any failure we ask for it, and go on from there or say that we cannot.
 */
import type { PassingEvent } from '@eludris/bus';
import { currentCursor, formatCursor, parseCursor, type Work } from '@eludris/db';
import { requireAsPromised, type EventBatch } from '@eludris/federation';
import type { Line } from '../line';
import type { LogTail } from '../log-tail';
import type { Tools } from '../tools';
import { Batch } from './batch';
import { Listeners } from './listeners';
import { gatewayFor } from './visitors';

const HEARTBEAT_MS = 5000;
/** Keeps a nearby peer from being sent more requests than its quota takes. */
const MIN_SPACING_MS = 5;
const MAX_PASSING = 200;

type Opening = Pick<EventBatch, 'skips' | 'resync'>;

export class EventLink {
  private passing: PassingEvent[] = [];
  private wantsComparison = true;
  private sentAt = -Infinity;
  private isInTouch = false;
  /** Since when events have been waiting. */
  private behindSince: number | null;
  /** Set once the peer has refused what a batch holds, as it would do so again. */
  private mustSkip = false;

  constructor(
    private readonly tools: Tools,
    private readonly line: Line,
    private readonly tail: LogTail,
    private storedBehindSince: number | null,
  ) {
    this.behindSince = storedBehindSince;
  }

  /** Without an event, it says that the log may have grown. */
  hear(event?: PassingEvent): void {
    if (event && this.isInTouch && this.passing.length < MAX_PASSING) this.passing.push(event);
    this.line.wake();
  }

  askToCompare(): void {
    this.wantsComparison = true;
  }

  /** The peer stands in for its visitors' gateway, so they go offline when we lose touch with it. */
  async withBeat({ db }: Work): Promise<void> {
    const { peerId } = this.line;
    const behind_since =
      this.behindSince !== null && Date.now() - this.behindSince > 1000 ? this.behindSince : null;
    if (behind_since !== this.storedBehindSince)
      await db.updateTable('peers').set({ behind_since }).where('id', '=', peerId).execute();
    this.storedBehindSince = behind_since;
    if (!this.isInTouch) return;
    const id = gatewayFor(peerId);
    const { numUpdatedRows } = await db
      .updateTable('gateways')
      .set((eb) => ({ beat: eb('beat', '+', 1) }))
      .where('id', '=', id)
      .where('beat', '>=', 0)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows > 0n) return;
    await db.replaceInto('gateways').values({ id, beat: 0 }).execute();
    this.askToCompare();
  }

  readonly run = async (): Promise<void> => {
    try {
      const { listeners, from, opening } = await this.pickUp(await this.askForCursor());
      await this.post(from, from, new Batch(), opening);
      [this.isInTouch, this.mustSkip] = [true, false];
      for (let after = from; ;) {
        const { batch, upto } = await this.gather(listeners, after);
        await this.post(after, upto, batch);
        after = upto;
      }
    } finally {
      [this.isInTouch, this.passing] = [false, []];
      this.behindSince ??= Date.now();
    }
  };

  /** With a batch that follows no cursor. */
  private async askForCursor(): Promise<string> {
    const probe = {
      epoch: this.tail.end.epoch,
      after: 0,
      upto: 0,
      skips: '?',
      audiences: [],
      events: [],
    };
    const { peer, reply } = await this.line.post('/this/events', probe);
    if (reply.status === 409 && reply.cursor !== undefined) return reply.cursor;
    requireAsPromised(peer.host, { status: 409 }, reply);
    throw new Error(`${peer.host} has not said where it is`);
  }

  private async pickUp(
    theirs: string,
  ): Promise<{ listeners: Listeners; from: number; opening: Opening }> {
    const { database } = this.tools;
    const { peerId } = this.line;
    const end = await currentCursor(database.db);
    const [heard = -1, since = -1] = [theirs, (await this.line.peer()).visited_since]
      .map(parseCursor)
      .map((cursor) => (cursor?.epoch === end.epoch ? cursor.seq : undefined));
    const from = Math.max(heard, since);
    const listeners =
      (await this.canReplay(from, end.seq)) &&
      (await Listeners.at(database, this.tail, peerId, from));
    if (listeners) return { listeners, from, opening: from === heard ? {} : { skips: theirs } };

    const fresh = await Listeners.at(database, this.tail, peerId, end.seq);
    if (!fresh) throw new Error(`The log has moved past ${formatCursor(end)}`);
    this.askToCompare();
    return { listeners: fresh, from: end.seq, opening: { skips: theirs, resync: true } };
  }

  /** The window is that of our own clients, but for the heartbeats by which a quiet peer's cursor lags. */
  private async canReplay(from: number, last: number): Promise<boolean> {
    const { resumeEvents, resumeWindowMs } = this.tools.config;
    if (this.mustSkip || from < 0 || from > last || last - from > resumeEvents) return false;
    const [first] = from === last ? [] : await this.tail.after(from);
    return !first || Date.now() - first.event.at < resumeWindowMs + HEARTBEAT_MS;
  }

  /** Waits until there is something to send, or a heartbeat is due. */
  private async gather(
    listeners: Listeners,
    after: number,
  ): Promise<{ batch: Batch; upto: number }> {
    const pause = this.sentAt + MIN_SPACING_MS - performance.now();
    if (pause >= 1) await this.line.rest(pause);
    const batch = new Batch();
    for (let position = after; ;) {
      if (position < this.tail.end.seq) position = await this.readInto(batch, listeners, position);
      const isThrough = position >= this.tail.end.seq;
      if (isThrough) this.addPassing(batch, listeners, position);
      const untilBeat = this.sentAt + HEARTBEAT_MS - performance.now();
      if (
        batch.isFull ||
        untilBeat <= 0 ||
        (isThrough && (batch.events.length > 0 || this.wantsComparison))
      )
        return { batch, upto: position };
      if (!isThrough) continue;
      this.behindSince = null;
      await this.line.sleep(untilBeat);
    }
  }

  /** Gives the last event that it has taken. */
  private async readInto(batch: Batch, listeners: Listeners, after: number): Promise<number> {
    const entries = await this.tail.after(after);
    if (entries.length === 0) throw new Error('It has fallen further behind than the log reaches');
    let position = after;
    for (const { event, size } of entries) {
      if (batch.isFull) break;
      if (batch.events.length === 0) this.behindSince = event.at;
      const visitorId = listeners.concernedBy(event);
      if (visitorId !== undefined) batch.add(event.seq, 0, await listeners.review(visitorId));
      batch.add(event.seq, size, listeners.parcelsFor(event));
      position = event.seq;
    }
    return position;
  }

  /** Not before the events that they follow, as one of those may have shut a visitor out. */
  private addPassing(batch: Batch, listeners: Listeners, position: number): void {
    for (const event of this.passing.splice(0)) {
      if (event.after > position) this.passing.push(event);
      else if (!batch.isFull) batch.add(position, 0, listeners.parcelsFor(event));
    }
  }

  private async post(
    after: number,
    upto: number,
    { audiences, events }: Batch,
    opening: Opening = {},
  ): Promise<void> {
    const compare = this.wantsComparison || undefined;
    this.wantsComparison = false;
    this.sentAt = performance.now();
    if (events.length > 0) this.behindSince ??= Date.now();
    try {
      const body: EventBatch = {
        epoch: this.tail.end.epoch,
        after,
        upto,
        ...opening,
        compare,
        audiences,
        events,
      };
      const { peer, reply } = await this.line.post('/this/events', body);
      this.mustSkip ||= reply.status === 413 || reply.status === 422;
      requireAsPromised(peer.host, { status: 204 }, reply);
    } catch (error) {
      this.wantsComparison ||= !!compare;
      throw error;
    }
  }
}
