/** How changes to messages reach the search index. All of it runs in the write turn but `prepare`. */
import { searchTerms, type NewRow, type Queries, type RowOf } from '@eludris/db';
import type { Id } from '@eludris/todel';

/** Of a longer message, only this many different words can be searched for. */
const MAX_TERMS = 50_000;

type MessageRow = RowOf<'messages'>;

/** Reads a new message before its turn. The result gives the rows to store with it, given its ID. */
export function prepareIndexing(message: Omit<MessageRow, 'id'>): (id: Id) => NewRow[] {
  const terms = searchTerms(message.channel_id, message.content ?? '')
    .slice(0, MAX_TERMS)
    .join(' ');
  return (message_id) => (terms ? [{ table: 'message_terms', row: { message_id, terms } }] : []);
}

/** Call it before the messages are deleted. */
export async function unindex(db: Queries, ids: Id[]): Promise<void> {
  await db.deleteFrom('message_terms').where('message_id', 'in', ids).execute();
}

export async function reindex(db: Queries, before: MessageRow, after: MessageRow): Promise<void> {
  await unindex(db, [before.id]);
  for (const { table, row } of prepareIndexing(after)(after.id))
    await db.insertInto(table).values(row).execute();
}
