/** All that we keep up with one peer. Each part has a line of its own. */
import type { Queries, RowOf } from '@eludris/db';
import { sql, type SqlBool } from 'kysely';
import { VisitLink } from './home/visit-link';
import { EventLink } from './host/event-link';
import { fetchPortraits } from './host/portraits';
import { Line } from './line';
import type { LogTail } from './log-tail';
import type { Tools } from './tools';

/** A host that is silent may have been restored to before it had our visitors. */
const COMPARE_WHILE_AWAY_MS = 5000;

export type PeerInUse = RowOf<'peers'> &
  Record<'has_visitors' | 'is_visited' | 'was_visited', SqlBool>;

const has = (table: 'visitors' | 'visits', condition: string) =>
  sql<SqlBool>`exists (select 1 from ${sql.table(table)} where peer_id = peers.id and ${sql.raw(condition)})`;

export async function peersInUse(db: Queries): Promise<PeerInUse[]> {
  const peers = await db
    .selectFrom('peers')
    .selectAll()
    .select([
      has('visitors', "state = 'HERE'").as('has_visitors'),
      has('visits', "state = 'VISITING'").as('is_visited'),
      has('visits', '1 = 1').as('was_visited'),
    ])
    .where('public_key', 'is not', null)
    .execute();
  // One that asks who is visiting it must be answered, also if we have been restored to before anyone did.
  return peers.filter((peer) => peer.has_visitors || peer.was_visited || peer.comparisons > 0);
}

export class PeerLink {
  readonly visits: VisitLink;
  /** Only while it has visitors here. */
  events: EventLink | undefined;
  /** A host owes us no events from before this. */
  visitedSince = Date.now();
  private readonly lines: Line[];
  private hostLines: Line[] = [];
  private comparedAt = Date.now();

  constructor(
    private readonly tools: Tools,
    private readonly tail: LogTail,
    private peer: PeerInUse,
  ) {
    const [greeting, visiting] = [this.lineFor('Greeting'), this.lineFor('Sending profiles to')];
    this.lines = [greeting, visiting];
    // We may have moved since the last start.
    greeting.start(async () => tools.peering.introduce(await greeting.peer(), greeting.signal));
    this.visits = new VisitLink(tools, visiting);
    visiting.start(this.visits.run);
  }

  async update(peer: PeerInUse): Promise<void> {
    const isOverdue =
      peer.away && peer.is_visited && Date.now() - this.comparedAt > COMPARE_WHILE_AWAY_MS;
    if (peer.comparisons !== this.peer.comparisons || isOverdue) {
      this.comparedAt = Date.now();
      this.visits.compare();
    }
    if (peer.host !== this.peer.host) this.events?.askToCompare();
    if (!peer.is_visited) this.visitedSince = Date.now();
    this.peer = peer;

    if (peer.has_visitors && !this.events) this.startHosting();
    if (!peer.has_visitors && this.events) await this.stopHosting();
    this.events?.hear();
  }

  async stop(): Promise<void> {
    await Promise.all([this.stopHosting(), ...this.lines.map((line) => line.stop())]);
  }

  private lineFor(purpose: string): Line {
    return new Line(this.tools, this.peer.id, `${purpose} ${this.peer.host}`);
  }

  private startHosting(): void {
    const [sending, fetching] = [
      this.lineFor('Sending events to'),
      this.lineFor('Fetching avatars from'),
    ];
    this.hostLines = [sending, fetching];
    this.events = new EventLink(this.tools, sending, this.tail, this.peer.behind_since);
    sending.start(this.events.run);
    fetching.start(() => fetchPortraits(this.tools, fetching));
  }

  private async stopHosting(): Promise<void> {
    this.events = undefined;
    await Promise.all(this.hostLines.splice(0).map((line) => line.stop()));
  }
}
