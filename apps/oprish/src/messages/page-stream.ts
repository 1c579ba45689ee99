import type { Queries } from '@eludris/db';
import { JsonStream } from '@eludris/http';

/** Nothing is sent before this much is ready, so a small page either comes whole or is an error. */
const PIECE_CHARACTERS = 256_000;

/** What a snapshot has read of a page. With `complete`, each item lacks a part that was too long for that. */
export interface Outline<Item> {
  items: Item[];
  complete?: (pool: Queries, item: Item) => Promise<Item>;
}

/** Call it once the snapshot is over. */
export async function* completed<Item>(
  pool: Queries,
  { items, complete }: Outline<Item>,
): AsyncGenerator<Item[]> {
  if (!complete) yield items;
  else for (const item of items) yield [await complete(pool, item)];
}

async function* piecesOf(batches: AsyncIterable<unknown[]>): AsyncGenerator<string> {
  let [piece, separator] = ['[', ''];
  for await (const batch of batches) {
    for (const message of batch) {
      piece += separator + JSON.stringify(message);
      separator = ',';
      if (piece.length < PIECE_CHARACTERS) continue;
      yield piece;
      piece = '';
    }
  }
  yield `${piece}]`;
}

/** One JSON array of all the batches. The next is asked for when the client has taken the last. */
export const streamPage = <Item>(batches: AsyncIterable<Item[]>): JsonStream<Item[]> =>
  new JsonStream(piecesOf(batches));
