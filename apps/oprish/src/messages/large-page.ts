import { MessageReader, type Database, type Queries, type RowOf } from '@eludris/db';
import { type Message } from '@eludris/todel';
import { completed } from './page-stream';
import { emptied, outlineMessages } from './present';

type MessageRow = RowOf<'messages'>;

type Placed = Pick<MessageRow, 'id' | 'channel_id' | 'created_at'>;

/**
 * Presents a page that is too large to hold, a batch at a time, with no connection held between.
 * `channelOf` must throw if the caller may no longer read it.
 *
 * A message that is deleted before its batch keeps its place, with nothing in it. Clients take a
 * short page for the end, and an older message could not make up for it, as the oldest go first.
 */
export async function* presentInBatches(
  { db: pool, engine, snapshot }: Database,
  page: Placed[],
  channelOf: (db: Queries) => Promise<RowOf<'channels'>>,
): AsyncGenerator<Message[]> {
  const reader = new MessageReader(
    engine,
    page.map(({ id }) => id),
  );
  const places = page.map(({ id, channel_id, created_at }) => ({
    ...emptied(id, channel_id),
    created_at,
  }));
  while (!reader.isDone) {
    const outline = await snapshot(async (db) => {
      const channel = await channelOf(db);
      const { ids, rows } = await reader.next(db);
      const byId = new Map(rows.map((row) => [row.id, row]));
      const batch = places.splice(0, ids.length).map((place) => byId.get(place.id) ?? place);
      return outlineMessages(db, channel, batch);
    });
    yield* completed(pool, outline);
  }
}
