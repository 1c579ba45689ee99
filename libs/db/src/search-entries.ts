/** Where each message stands in the search index. */
import type { Id } from '@eludris/todel';
import { sql } from 'kysely';
import type { Engine } from './driver';
import { among, replaceRows, usingIndex } from './fragments';
import type { Queries, RowOf } from './tables';

export type SearchEntry = RowOf<'search_entries'>;

/** The entries of as many of the first IDs as have `maxSize` between them, and at least of one. */
export async function leadingEntries(
  db: Queries,
  engine: Engine,
  wanted: Id[],
  maxSize: number,
): Promise<{ ids: Id[]; entries: SearchEntry[] }> {
  const measured = await sql<Pick<SearchEntry, 'message_id' | 'size'>>`select message_id, size
    from search_entries where message_id in ${among(engine, wanted)}`.execute(db);
  if (measured.rows.length === 0) return { ids: wanted, entries: [] };
  const sizes = new Map(measured.rows.map(({ message_id, size }) => [message_id, size]));
  let total = 0;
  const ids = wanted.filter((id, at) => (total += sizes.get(id) ?? 0) <= maxSize || at === 0);
  const { rows } = await sql<SearchEntry>`select * from search_entries
    where message_id in ${among(engine, ids)}`.execute(db);
  return { ids, entries: rows };
}

export const storeEntries = (db: Queries, entries: SearchEntry[]): Promise<void> =>
  replaceRows(db, 'search_entries', entries);

export async function deleteEntries(db: Queries, engine: Engine, ids: Id[]): Promise<void> {
  await sql`delete from search_entries where message_id in ${among(engine, ids)}`.execute(db);
}

/** The ordinal of a scope's last message before an ID, or -1. Ordinals rise with IDs. */
export async function lastOrdinal(
  db: Queries,
  engine: Engine,
  scopeId: Id,
  before = Number.MAX_SAFE_INTEGER,
): Promise<number> {
  const { rows } = await sql<{ ordinal: number }>`select ordinal
    from search_entries ${usingIndex(engine, 'search_entries_by_scope_id_message_id')}
    where scope_id = ${scopeId} and message_id < ${before}
    order by message_id desc limit 1`.execute(db);
  return rows[0]?.ordinal ?? -1;
}

export async function messagesAt(
  db: Queries,
  engine: Engine,
  scopeId: Id,
  ordinals: number[],
): Promise<Id[]> {
  const { rows } = await sql<{ message_id: Id }>`select message_id
    from search_entries ${usingIndex(engine, 'search_entries_by_scope_id_ordinal')}
    where scope_id = ${scopeId} and ordinal in ${among(engine, ordinals)}`.execute(db);
  return rows.map(({ message_id }) => message_id);
}

/** The scope that a message is filed under, and whether it has attachments. */
export async function filingOf(
  db: Queries,
  engine: Engine,
  messages: RowOf<'messages'>[],
): Promise<(message: RowOf<'messages'>) => { scopeId: Id; hasAttachments: boolean }> {
  const channelIds = [...new Set(messages.map(({ channel_id }) => channel_id))];
  const channels = await sql<{ id: Id; sphere_id: Id | null }>`select id, sphere_id
    from channels where id in ${among(engine, channelIds)}`.execute(db);
  const spheres = new Map(channels.rows.map(({ id, sphere_id }) => [id, sphere_id]));
  const attached = await withAttachments(db, engine, messages);
  return ({ id, channel_id }) => ({
    scopeId: spheres.get(channel_id) ?? channel_id,
    hasAttachments: attached.has(id),
  });
}

export async function withAttachments(
  db: Queries,
  engine: Engine,
  messages: { id: Id }[],
): Promise<Set<Id>> {
  const ids = messages.map(({ id }) => id);
  const { rows } = await sql<{ message_id: Id }>`select message_id from attachments
    where message_id in ${among(engine, ids)}`.execute(db);
  return new Set(rows.map(({ message_id }) => message_id));
}
