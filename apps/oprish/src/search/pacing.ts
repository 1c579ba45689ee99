/** Keeps searching and indexing from holding up other requests. */
import { setImmediate as nextTurn } from 'node:timers/promises';

const BUSY_MS = 5;

let lastPause = 0;

/** Call it often in a long computation. Every few milliseconds it lets the event loop run. */
export async function breathe(): Promise<void> {
  if (performance.now() - lastPause < BUSY_MS) return;
  await nextTurn();
  lastPause = performance.now();
}

export function* chunksOf<Item>(items: Item[], size: number): Generator<Item[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}
