/** How far the search index has got, and what it has yet to take in. */
import type { Id } from '@eludris/todel';
import { sql } from 'kysely';
import type { Engine } from './driver';
import { among, usingIndex } from './fragments';
import type { Queries, RowOf } from './tables';

export interface SearchProgress extends RowOf<'search_state'> {
  /** The newest message that there is. */
  newest: Id;
}

export async function searchProgress(db: Queries): Promise<SearchProgress> {
  const { rows } = await sql<SearchProgress>`select search_state.*,
    coalesce((select max(id) from messages), 0) as newest from search_state`.execute(db);
  if (!rows[0]) throw new Error('The table search_state has lost its row');
  return rows[0];
}

/** IDs follow the order of commits, so no message turns up later among these. */
export async function messageIdsAfter(
  db: Queries,
  after: Id,
  limit: number,
  skip = 0,
): Promise<Id[]> {
  const { rows } = await sql<{ id: Id }>`select id from messages
    where id > ${after} order by id limit ${limit} offset ${skip}`.execute(db);
  return rows.map(({ id }) => id);
}

/** Up to `limit` messages of these channels that the index lacks, or has an old text of. */
export async function unindexedIn(
  db: Queries,
  engine: Engine,
  { channelIds, before }: { channelIds: Id[]; before: Id },
  { indexed_to, newest }: SearchProgress,
  limit: number,
): Promise<Id[]> {
  const channels = among(engine, channelIds);
  const { rows } = await sql<{ id: Id }>`select distinct message_id as id from search_changes
    where channel_id in ${channels} and message_id < ${before} limit ${limit}`.execute(db);
  if (newest > indexed_to) {
    const added = await sql<{ id: Id }>`select id
      from messages ${usingIndex(engine, 'messages_by_channel_id_id')}
      where channel_id in ${channels} and id > ${indexed_to} and id < ${before}
      limit ${limit}`.execute(db);
    rows.push(...added.rows);
  }
  return [...new Set(rows.map(({ id }) => id))].slice(0, limit);
}

export async function forgetChanges(
  db: Queries,
  engine: Engine,
  messageIds: Id[],
  stamps: number[],
): Promise<void> {
  // The sum keeps both databases from looking up every pair of an ID and a stamp.
  await sql`delete from search_changes where message_id in ${among(engine, messageIds)}
    and stamp + 0 in ${among(engine, stamps)}`.execute(db);
}
