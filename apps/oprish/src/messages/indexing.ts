/**
 * All that the write turn does for search: it notes which messages have changed. `search/`
 * does the rest behind the turn, and finds new messages by their IDs.
 */
import { randomInt } from 'node:crypto';
import type { Queries, RowOf } from '@eludris/db';
import type { Id } from '@eludris/todel';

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
export const reindex = (
  db: Queries,
  { id, channel_id }: Pick<RowOf<'messages'>, 'id' | 'channel_id'>,
): Promise<void> => noteChanges(db, [id], channel_id);
