/** Finds whom visitors' blocks mean. The searches run outside any turn, and a few blocks are applied in each. */
import { setImmediate as nextTick } from 'node:timers/promises';
import { findAccount } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import {
  blockHash,
  blockToken,
  type BlockList,
  type Peer,
  type VisitorProfile,
} from '@eludris/federation';
import { readHandle, type Id } from '@eludris/todel';
import { applyBlock, holderOf, liftBlock, type BlockKey } from '../../people/handle-blocks';
import type { Tools } from '../tools';

const BLOCKS_PER_TURN = 20;
const ROWS_PER_STATEMENT = 1000;
const VISITORS_AT_ONCE = 200;

/** A block that a home has sent is stored as a handle, as the ID of a user of ours, or as this and a hash. */
const HASHED = '#';

type Match = [block: BlockKey, otherId: Id];

const describeVisitors = (db: Queries) =>
  db
    .selectFrom('visitors')
    .innerJoin('users', 'users.id', 'visitors.user_id')
    .innerJoin('peers', 'peers.id', 'visitors.peer_id')
    .select(['user_id', 'peer_id', 'home_id', 'block_key', 'handle'])
    .select(['host', 'first_host', 'fingerprint'])
    .orderBy('user_id');
type Described = Awaited<ReturnType<ReturnType<typeof describeVisitors>['execute']>>[number];

/** Their home may have moved since someone blocked them. */
function handlesOf({ handle, host, first_host }: Described): string[] {
  const name = handle?.split('@')[0] ?? '';
  return [...new Set([host, first_host])].map((each) => `${name}@${each}`);
}

/** Each hash by which a blocker's home may mean this visitor. */
function hashesOf(visitor: Described, list: BlockList, blockersHome: string): string[] {
  const { home_id: id, block_key, fingerprint } = visitor;
  const tokens = block_key ? [blockToken(block_key, blockersHome), null] : [null];
  return [
    ...tokens.map((token) => ({ fingerprint: fingerprint ?? '', id, token })),
    ...handlesOf(visitor).map((handle) => ({ handle })),
  ].map((blocked) => HASHED + blockHash(list, blocked));
}

const unpinned = (db: Queries) =>
  db
    .selectFrom('blocked_handles')
    .select(['user_id', 'handle'])
    .where('other_id', 'is', null)
    .where('home_id', 'is', null);

function entriesIn({ blocked, blocks }: VisitorProfile): Set<string> {
  const { users = [], handles = blocked, hashes = [] } = blocks ?? {};
  return new Set([
    ...users.map(String),
    ...handles.map(readHandle).flatMap((each) => (each ? `${each.name}@${each.host}` : [])),
    ...hashes.map((hash) => HASHED + hash),
  ]);
}

export interface ListChanges {
  hasNew: boolean;
  /** Those that are in force. They are lifted last, as a new one may mean the same person. */
  dropped: BlockKey[];
}

/** Takes a few statements, however long the list is. */
export async function storeBlockList(
  { db }: Work,
  user_id: Id,
  profile: VisitorProfile,
): Promise<ListChanges> {
  const wanted = entriesIn(profile);
  const own = { user_id, kind: 'SENT' } as const;
  const held = await db
    .selectFrom('blocked_handles')
    .select(['user_id', 'handle', 'other_id'])
    .where((eb) => eb.and(own))
    .execute();
  const unwanted = held.filter(({ handle }) => !wanted.delete(handle));
  const idle = unwanted.flatMap(({ handle, other_id }) => (other_id === null ? handle : []));
  while (idle.length > 0)
    await db
      .deleteFrom('blocked_handles')
      .where('user_id', '=', user_id)
      .where('handle', 'in', idle.splice(0, ROWS_PER_STATEMENT))
      .execute();
  for (const rows = [...wanted].map((handle) => ({ ...own, handle })); rows.length > 0;)
    await db.replaceInto('blocked_handles').values(rows.splice(0, ROWS_PER_STATEMENT)).execute();
  return { hasNew: wanted.size > 0, dropped: unwanted.filter(({ other_id }) => other_id !== null) };
}

/** The blocks between one visitor and everyone else here. Its work counts against their home's quota. */
export class VisitorsBlocks {
  constructor(
    private readonly tools: Tools,
    private readonly peer: Peer,
    private readonly visitor: { user_id: Id; home_id: Id },
  ) {}

  /** Theirs of others. */
  async applyOwn(): Promise<void> {
    const { config, database, peering } = this.tools;
    const { db } = database;
    const { user_id, home_id } = this.visitor;
    const rows = await unpinned(db).where('user_id', '=', user_id).execute();
    const hashes = new Set(rows.map(({ handle }) => handle).filter((it) => it.startsWith(HASHED)));
    const matches: Match[] = [];
    await this.charge(Math.ceil((rows.length - hashes.size) / BLOCKS_PER_TURN));
    for (const row of rows.filter(({ handle }) => !hashes.has(handle))) {
      const other = await (row.handle.includes('@')
        ? holderOf(db, config.federation.host, row.handle)
        : findAccount(db, 'id', Number(row.handle)));
      if (other) matches.push([row, other.id]);
      await nextTick();
    }
    const list = { hostFingerprint: peering.key.fingerprint, blockerId: home_id };
    for (let after: Id | undefined = 0; hashes.size > 0 && after !== undefined; await nextTick()) {
      const page: Described[] = await describeVisitors(db)
        .where('user_id', '>', after)
        .limit(VISITORS_AT_ONCE)
        .execute();
      for (const other of page)
        for (const handle of hashesOf(other, list, this.peer.fingerprint))
          if (hashes.has(handle)) matches.push([{ user_id, handle }, other.user_id]);
      after = page[VISITORS_AT_ONCE - 1]?.user_id;
      await this.charge(1);
    }
    await this.inTurns(matches, (work, match) => applyBlock(work, ...match));
  }

  /** Others' of them, for when they arrive or have a new name. */
  async applyOthers(): Promise<void> {
    const { db } = this.tools.database;
    const { user_id, home_id } = this.visitor;
    const self = await describeVisitors(db).where('user_id', '=', user_id).executeTakeFirst();
    if (!self) return;
    const blocks = [
      ...(await db
        .selectFrom('blocked_handles')
        .select(['user_id', 'handle'])
        .where((eb) => eb.and({ peer_id: this.peer.id, home_id }))
        .where((eb) => eb('other_id', 'is', null).or('other_id', '!=', user_id))
        .execute()),
      ...(await unpinned(db).where('handle', 'in', handlesOf(self)).execute()),
      ...(await this.hashesMeaning(self)),
    ];
    await this.inTurns(blocks, (work, block) => applyBlock(work, block, user_id));
  }

  /** `isCurrent` tells in each turn whether their home has not sent a newer list. */
  lift(blocks: BlockKey[], isCurrent: (db: Queries) => Promise<boolean>): Promise<void> {
    return this.inTurns(blocks, async (work, block) => {
      if (await isCurrent(work.db)) await liftBlock(work, block);
    });
  }

  private async hashesMeaning(self: Described): Promise<BlockKey[]> {
    const { database, peering } = this.tools;
    const { db } = database;
    const found: BlockKey[] = [];
    for (let after: Id | undefined = 0; after !== undefined; await nextTick()) {
      const ids: { user_id: Id }[] = await db
        .selectFrom('blocked_handles')
        .select('user_id')
        .distinct()
        .where('kind', '=', 'SENT')
        .where('user_id', '>', after)
        .orderBy('user_id')
        .limit(VISITORS_AT_ONCE)
        .execute();
      if (ids.length === 0) break;
      const blockers = await describeVisitors(db)
        .where(
          'user_id',
          'in',
          ids.map(({ user_id }) => user_id),
        )
        .execute();
      const blockerOf = new Map(
        blockers.flatMap(({ user_id, home_id: blockerId, fingerprint }) =>
          hashesOf(
            self,
            { hostFingerprint: peering.key.fingerprint, blockerId },
            fingerprint ?? '',
          ).map((hash) => [hash, user_id] as const),
        ),
      );
      const rows = await unpinned(db)
        .where('handle', 'in', [HASHED, ...blockerOf.keys()])
        .execute();
      found.push(...rows.filter(({ user_id, handle }) => blockerOf.get(handle) === user_id));
      after = ids[VISITORS_AT_ONCE - 1]?.user_id;
      await this.charge(1);
    }
    return found;
  }

  private async inTurns<Item>(
    items: Item[],
    step: (work: Work, item: Item) => Promise<void>,
  ): Promise<void> {
    for (let at = 0; at < items.length; at += BLOCKS_PER_TURN) {
      const some = items.slice(at, at + BLOCKS_PER_TURN);
      await this.charge(2 * some.length);
      await this.tools.database.transact(async (work) => {
        for (const item of some) await step(work, item);
      });
    }
  }

  private async charge(requests: number): Promise<void> {
    if (requests > 0) await this.tools.door.charge(this.peer, 'events', 'profiles', { requests });
  }
}
