/** What the holder of the lease does at each look, for as long as it holds that. */
import type { BusEvent } from '@eludris/bus';
import type { Work } from '@eludris/db';
import { standingOf } from '@eludris/federation';
import type { Id, LoggedEvent } from '@eludris/todel';
import { noteAway } from './home/visits';
import type { LogTail } from './log-tail';
import { PeerLink, type PeerInUse } from './peer-link';
import type { Tools } from './tools';

/** Four of a host's heartbeats. */
const AWAY_AFTER_MS = 20_000;
const USERS_AT_ONCE = 500;

/** The user of ours, if any, of whom hosts may now have to be told something else. */
function userChangedBy({ to, payload }: LoggedEvent): Id | undefined {
  switch (payload.op) {
    case 'USER_UPDATE':
      return payload.d.id;
    case 'PRESENCE_UPDATE':
    case 'USER_DELETE':
    case 'KEYS_UPDATE':
      return payload.d.user_id;
    case 'RELATIONSHIP_UPDATE':
    case 'HANDLE_BLOCK_UPDATE':
    case 'VISIT_UPDATE':
      return to[0];
    default:
      return undefined;
  }
}

async function inPages<Row>(all: Set<Id>, find: (ids: Id[]) => Promise<Row[]>): Promise<Row[]> {
  const pages = [];
  for (const ids = [...all]; ids.length > 0;) pages.push(await find(ids.splice(0, USERS_AT_ONCE)));
  return pages.flat();
}

export class Term {
  private readonly links = new Map<Id, PeerLink>();
  private readonly startedAt = Date.now();
  private position: number;

  constructor(
    private readonly tools: Tools,
    readonly tail: LogTail,
  ) {
    this.position = tail.end.seq;
  }

  async look(peers: PeerInUse[], lastEvent: number): Promise<void> {
    const { tools, tail, links } = this;
    tail.extendTo(lastEvent);
    const allowed = peers.filter((peer) => standingOf(tools.config.federation, peer) === 'ALLOWED');
    for (const [id, link] of links) {
      if (allowed.some((peer) => peer.id === id)) continue;
      links.delete(id);
      await link.stop();
    }
    for (const peer of allowed) {
      const link = links.get(peer.id) ?? new PeerLink(tools, tail, peer);
      links.set(peer.id, link);
      await link.update(peer);
    }
    for (const { id, is_visited, away, heard_at } of peers) {
      const since = Math.max(heard_at ?? 0, links.get(id)?.visitedSince ?? this.startedAt);
      if (is_visited && !away && Date.now() - since > AWAY_AFTER_MS)
        await noteAway(tools.database, id);
    }
    await this.noteChangedUsers();
  }

  hear(event: BusEvent): void {
    if ('logged' in event) this.tail.extendTo(event.logged.at(-1)?.seq ?? 0);
    if ('lobby' in event) return;
    for (const { events } of this.links.values())
      events?.hear('passing' in event ? event.passing : undefined);
  }

  readonly withBeat = async (work: Work): Promise<void> => {
    for (const { events } of this.links.values()) await events?.withBeat(work);
  };

  async end(): Promise<void> {
    await Promise.all([...this.links.values()].map((link) => link.stop()));
  }

  private async noteChangedUsers(): Promise<void> {
    const { tail, links, tools } = this;
    const [changed, travelling, loggedOut] = [new Set<Id>(), new Set<Id>(), new Set<Id>()];
    let { position } = this;
    for (const last = tail.end.seq; position < last;) {
      const entries = await tail.after(position);
      if (entries.length === 0) for (const { visits } of links.values()) visits.compare();
      position = entries.at(-1)?.event.seq ?? last;
      for (const { event } of entries) {
        const { op } = event.payload;
        changed.add(userChangedBy(event) ?? -1);
        if (op === 'VISIT_UPDATE') for (const id of event.to) travelling.add(id);
        if (op === 'LOGOUT') for (const id of event.to) loggedOut.add(id);
      }
    }
    changed.delete(-1);
    const { db } = tools.database;
    // A host on version 1 is told of a block of a user of ours only once they visit it too.
    const blockers = await inPages(travelling, (ids) =>
      db
        .selectFrom('relationships')
        .select('user_id')
        .where('other_id', 'in', ids)
        .where('status', '=', 'BLOCKED')
        .execute(),
    );
    for (const { user_id } of blockers) changed.add(user_id);
    for (const [column, all] of [
      ['user_id', changed],
      ['call_session_id', loggedOut],
    ] as const) {
      const visits = await inPages(all, (ids) =>
        db.selectFrom('visits').select(['user_id', 'peer_id']).where(column, 'in', ids).execute(),
      );
      for (const { user_id, peer_id } of visits) links.get(peer_id)?.visits.note(user_id);
    }
    this.position = position;
  }
}
