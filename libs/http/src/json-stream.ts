import type { ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A client that takes nothing for this long is cut off, as it holds a piece in memory. */
const STALL_MS = 60_000;

type Pieces = AsyncIterable<string | Buffer> | Iterable<string | Buffer>;

/** A reply too large to build at once: the JSON of a `Value`, in pieces that are made on demand. */
export class JsonStream<Value> {
  /** Only carries the type. */
  declare readonly value?: Value;

  constructor(readonly pieces: Pieces) {}
}

const drained = (response: ServerResponse): Promise<void> =>
  new Promise((resolve) => {
    const stall = setTimeout(() => response.destroy(), STALL_MS);
    const done = (): void => {
      clearTimeout(stall);
      response.off('drain', done).off('close', done);
      resolve();
    };
    response.on('drain', done).on('close', done);
  });

/**
 * The head goes out with the first piece, so a failure before that is still an ordinary error.
 * A later one breaks the connection, and a client never takes part of a reply for the whole.
 */
export async function streamJson(
  response: ServerResponse,
  status: number,
  { pieces }: JsonStream<unknown>,
): Promise<void> {
  for await (const piece of pieces) {
    if (response.destroyed) return;
    if (!response.headersSent)
      response.writeHead(status, { 'Content-Type': 'application/json; charset=utf-8' });
    if (!response.write(piece)) await drained(response);
    await nextTurn();
  }
  response.end();
}
