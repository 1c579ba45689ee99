/**
 * Keeps one host's view of our users current. It sends states and not changes, and all of them at
 * each start. So it needs no outbox, and an erasure reaches a host however long that was away.
 */
import { currentCursor, formatCursor } from '@eludris/db';
import {
  digestOf,
  PEER_LIMITS,
  requireAsPromised,
  VisitorPageReply,
  type VisitorPage,
  type VisitorState,
} from '@eludris/federation';
import { timeOfId, type Id } from '@eludris/todel';
import type { Static } from 'typebox';
import type { Line } from '../line';
import type { Tools } from '../tools';
import { statesOf } from './states';
import { forgetCall, noteLeft, type VisitRow } from './visits';

/** An enrolment that has not been answered by then has failed. */
const ENROLMENT_MS = 120_000;
const PAGE_BYTES = PEER_LIMITS.batchBytes / 2;
const REST_AFTER_COMPARISON_MS = 1000;

function asManyAsFit(states: VisitorState[]): VisitorState[] {
  let size = 0;
  return states.filter(
    (state, at) => (size += Buffer.byteLength(JSON.stringify(state))) <= PAGE_BYTES || at === 0,
  );
}

/** An enrolment tells the host a state too, so the visit is a part of this. */
const digestFor = (visit: VisitRow | undefined, state: VisitorState): string =>
  digestOf(JSON.stringify([visit?.join_id, visit?.state, state])).toString('base64url');

export class VisitLink {
  private readonly changed = new Set<Id>();
  /** What the host has of each user. Saying it again would tell it when they are active. */
  private readonly told = new Map<Id, string>();
  /** The last user of a comparison that is under way. */
  private comparedTo: Id | undefined;
  private wantsComparison = true;

  constructor(
    private readonly tools: Tools,
    private readonly line: Line,
  ) {}

  note(userId: Id): void {
    this.changed.add(userId);
    this.line.wake();
  }

  compare(): void {
    this.wantsComparison = true;
    this.line.wake();
  }

  /** Changes go first, so that a long comparison holds up no erasure. */
  readonly run = async (): Promise<void> => {
    for (;;) {
      if (this.changed.size > 0) await this.sendChanges();
      if (this.comparedTo === undefined && this.wantsComparison)
        [this.comparedTo, this.wantsComparison] = [0, false];
      if (this.comparedTo !== undefined) await this.compareFrom(this.comparedTo);
      else if (this.changed.size === 0) await this.line.sleep();
    }
  };

  private get visits() {
    const { db } = this.tools.database;
    return db
      .selectFrom('visits')
      .selectAll()
      .where('peer_id', '=', this.line.peerId)
      .orderBy('user_id');
  }

  private async sendChanges(): Promise<void> {
    const ids = [...this.changed].slice(0, PEER_LIMITS.statesPerPage);
    for (const id of ids) this.changed.delete(id);
    let unsent = ids;
    try {
      const { visits, page } = await this.read(() =>
        this.visits.where('user_id', 'in', ids).execute(),
      );
      const states = page.states.filter(
        (state, at) => this.told.get(state.id) !== digestFor(visits[at], state),
      );
      if (states.length > 0) await this.send(visits, { ...page, states });
      unsent = visits.slice(page.states.length).map(({ user_id }) => user_id);
    } finally {
      for (const id of unsent) this.changed.add(id);
    }
  }

  private async compareFrom(after: Id): Promise<void> {
    const { visits, page } = await this.read(() =>
      this.visits.where('user_id', '>', after).limit(PEER_LIMITS.statesPerPage).execute(),
    );
    const isLast =
      visits.length < PEER_LIMITS.statesPerPage && page.states.length === visits.length;
    const upto = isLast ? Number.MAX_SAFE_INTEGER : (page.states.at(-1)?.id ?? after);
    await this.send(visits, { ...page, range: { after, upto } });
    this.comparedTo = isLast ? undefined : upto;
    if (isLast) await this.line.rest(REST_AFTER_COMPARISON_MS);
  }

  private async read(
    find: () => Promise<VisitRow[]>,
  ): Promise<{ visits: VisitRow[]; page: VisitorPage }> {
    const { database } = this.tools;
    const version = formatCursor(await currentCursor(database.db));
    const visits = await find();
    return {
      visits,
      page: {
        version,
        states: asManyAsFit(await statesOf(this.tools, await this.line.peer(), visits)),
      },
    };
  }

  /** Only what both know stands. */
  private async send(visits: VisitRow[], page: VisitorPage): Promise<void> {
    // If the answer is lost, the host may have either the old state or the new.
    for (const { id } of page.states) this.told.delete(id);
    const { peer, reply } = await this.line.post('/this/visitors', page);
    requireAsPromised(peer.host, { status: 200, schema: VisitorPageReply }, reply);
    const { unknown } = reply.body as Static<typeof VisitorPageReply>;
    for (const state of page.states.filter(({ id }) => !unknown.includes(id))) {
      const visit = visits.find(({ user_id }) => user_id === state.id);
      this.told.set(state.id, digestFor(visit, state));
      if (visit && state.call_ended)
        await this.tools.database.transact((work) => forgetCall(work, visit));
    }
    for (const visit of visits.filter(({ user_id }) => unknown.includes(user_id))) {
      if (visit.state === 'VISITING' || Date.now() - timeOfId(visit.join_id) > ENROLMENT_MS)
        await this.tools.database.transact((work) => noteLeft(work, visit));
    }
  }
}
