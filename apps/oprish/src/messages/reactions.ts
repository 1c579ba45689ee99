/** Reads reactions, of which one message can have tens of thousands. */
import { groupBy, presentEmoji } from '@eludris/chat';
import { ERASURES, lostReactionsOf, watchRevisions, type Queries } from '@eludris/db';
import type { Id, Reaction } from '@eludris/todel';
import { sql, type SqlBool } from 'kysely';
import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';
import { EVERY_EMOJI } from './reaction-removal';

const ROWS_PER_QUERY = 1000;
const KEPT = { maxSize: 500_000, ttl: 120_000, ttlAutopurge: true };

/**
 * For a query on `reactions`. Those of a deleted emoji or user stay until the janitor gets to them,
 * as do many that were cleared at once.
 */
export const IS_STANDING = sql<SqlBool>`(user_id not in (select id from users where deleted_at > 0)
  and (emoji_id is null or emoji_id not in (select id from emojis where deleted_at > 0))
  and not exists (select 1 from cleared_reactions cleared
    where cleared.message_id = reactions.message_id and before_id > reaction_id
      and cleared.emoji in (${sql.lit(EVERY_EMOJI)}, reactions.emoji)))`;

const rowsIn = (db: Queries) =>
  db
    .selectFrom('reactions')
    .select(['emoji', 'emoji_id', 'user_id', 'reaction_id', IS_STANDING.as('stands')])
    .limit(ROWS_PER_QUERY);

type Row = Awaited<ReturnType<ReturnType<typeof rowsIn>['execute']>>[number];

/** By emoji, in the order of their first use. */
type Tally = Map<string, { emojiId: Id | null; userIds: Set<Id> }>;

function addTo(tally: Tally, rows: Row[]): Tally {
  for (const { emoji, emoji_id: emojiId, user_id, stands } of rows) {
    if (!stands) continue;
    const known = tally.get(emoji);
    if (known) known.userIds.add(user_id);
    else tally.set(emoji, { emojiId, userIds: new Set([user_id]) });
  }
  return tally;
}

async function presenterFor(db: Queries, emojiIds: (Id | null)[]) {
  const ids = [...new Set(emojiIds)].filter((id) => id !== null);
  const emojis =
    ids.length === 0
      ? []
      : await db
          .selectFrom('emojis')
          .selectAll()
          .where('id', 'in', ids)
          .where('deleted_at', 'is', null)
          .execute();
  return (tally: Tally): Reaction[] =>
    [...tally].flatMap(([emoji, { emojiId, userIds }]): Reaction | [] => {
      const user_ids = [...userIds];
      if (emojiId === null) return { emoji: { type: 'UNICODE', emoji }, user_ids };
      const custom = emojis.find(({ id }) => id === emojiId);
      return custom ? { emoji: { type: 'CUSTOM', emoji: presentEmoji(custom) }, user_ids } : [];
    });
}

/** Those of some messages, or nothing if one query cannot give them all. */
export async function fewReactionsOn(
  db: Queries,
  ids: Id[],
): Promise<((id: Id) => Reaction[]) | undefined> {
  const rows = await rowsIn(db)
    .select('message_id')
    .where('message_id', 'in', [-1, ...ids])
    .execute();
  if (rows.length === ROWS_PER_QUERY) return undefined;
  const rowsOf = groupBy(
    rows.sort((a, b) => a.reaction_id - b.reaction_id),
    (row) => row.message_id,
  );
  const present = await presenterFor(
    db,
    rows.map((row) => row.emoji_id),
  );
  return (id) => present(addTo(new Map(), rowsOf(id)));
}

async function presentTally(db: Queries, tally: Tally): Promise<Reaction[]> {
  const emojiIds = [...tally.values()].map(({ emojiId }) => emojiId);
  return (await presenterFor(db, emojiIds))(tally);
}

const rowsAfter = (db: Queries, messageId: Id, after: Id): Promise<Row[]> =>
  rowsIn(db)
    .where('message_id', '=', messageId)
    .where('reaction_id', '>', after)
    .orderBy('reaction_id')
    .execute();

/** The reactions of a popular message. Only new ones are read, until one is taken away. */
class KeptTally {
  private readonly tally: Tally = new Map();
  private lastId: Id = 0;
  private readonly hasLostAny: (db: Queries) => Promise<boolean>;
  /** Those who ask at once share the reading. */
  private readonly inTurn: LimitFunction = pLimit(1);

  constructor(private readonly messageId: Id) {
    this.hasLostAny = watchRevisions([lostReactionsOf(messageId), ERASURES]);
  }

  get size(): number {
    return [...this.tally.values()].reduce((sum, { userIds }) => sum + userIds.size, 1);
  }

  read(db: Queries): Promise<Reaction[]> {
    return this.inTurn(async () => {
      if (await this.hasLostAny(db)) {
        this.tally.clear();
        this.lastId = 0;
      }
      let rows;
      do {
        rows = await rowsAfter(db, this.messageId, this.lastId);
        addTo(this.tally, rows);
        this.lastId = rows.at(-1)?.reaction_id ?? this.lastId;
      } while (rows.length === ROWS_PER_QUERY);
      return presentTally(db, this.tally);
    });
  }
}

/** Each turn has its own `db`, so nothing that may be rolled back is kept for the pool. */
const keptFor = new WeakMap<Queries, LRUCache<Id, KeptTally>>();

/** All of one message's. Give it the pool, so that others can read between its queries. */
export async function allReactionsOn(db: Queries, id: Id): Promise<Reaction[]> {
  const kept = keptFor.get(db) ?? new LRUCache<Id, KeptTally>(KEPT);
  keptFor.set(db, kept);
  if (!kept.has(id)) {
    const rows = await rowsAfter(db, id, 0);
    if (rows.length < ROWS_PER_QUERY) return presentTally(db, addTo(new Map(), rows));
  }
  const tally = kept.get(id) ?? new KeptTally(id);
  if (!kept.has(id)) kept.set(id, tally, { size: ROWS_PER_QUERY });
  const reactions = await tally.read(db);
  // The cache takes a new size only with a new entry.
  kept.delete(id);
  kept.set(id, tally, { size: tally.size });
  return reactions;
}

const anyOn = (db: Queries, id: Id) =>
  db
    .selectFrom('reactions')
    .select('emoji')
    .where('message_id', '=', id)
    .where(IS_STANDING)
    .limit(1);

export const hasReaction = async (
  db: Queries,
  id: Id,
  match: { emoji?: string; user_id?: Id },
): Promise<boolean> =>
  (await anyOn(db, id)
    .where((eb) => eb.and(match))
    .executeTakeFirst()) !== undefined;

/** It steps from one emoji to the next, and so reads none of the reactions between. */
export async function countEmojisOn(db: Queries, id: Id): Promise<number> {
  for (let [count, after] = [0, '']; ; count++) {
    const next = await anyOn(db, id).where('emoji', '>', after).orderBy('emoji').executeTakeFirst();
    if (!next) return count;
    after = next.emoji;
  }
}
