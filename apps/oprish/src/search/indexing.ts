/**
 * All that the write turn does for search: it notes which messages have changed. `indexer.ts`
 * does the rest behind the turn.
 */
import { randomInt } from 'node:crypto';
import type { NewRow, Queries, RowOf } from '@eludris/db';
import type { Id } from '@eludris/todel';

type MessageRow = RowOf<'messages'>;

/** A new message needs no rows, as the indexer finds it by its ID. */
export const prepareIndexing: (message: Omit<MessageRow, 'id'>) => (id: Id) => NewRow[] =
  () => () => [];

async function noteChanges(db: Queries, ids: Id[], channel_id: Id | null): Promise<void> {
  if (ids.length === 0) return;
  const stamp = randomInt(2 ** 47);
  await db
    .insertInto('search_changes')
    .values([...new Set(ids)].map((message_id) => ({ message_id, stamp, channel_id })))
    .execute();
}

/** For messages that are deleted, or that lose their author, in this transaction. */
export const unindex = (db: Queries, ids: Id[]): Promise<void> => noteChanges(db, ids, null);

/** For a message whose text, embeds, previews or attachments change in this transaction. */
export const reindex: (
  db: Queries,
  before: Pick<MessageRow, 'id' | 'channel_id'>,
  after?: MessageRow,
) => Promise<void> = (db, { id, channel_id }) => noteChanges(db, [id], channel_id);
