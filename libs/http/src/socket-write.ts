import { writeSync, writevSync } from 'node:fs';
import type { Duplex } from 'node:stream';

/** Node has no public way to a socket's descriptor. Should this one go, we only lose speed. */
const handleOf = (socket: Duplex): { fd?: number } | null | undefined =>
  (socket as { _handle?: { fd?: number } | null })._handle;

export const NO_DESCRIPTOR = -1;

/** Worth keeping for a socket that is written to often. */
export const descriptorOf = (socket: Duplex): number => handleOf(socket)?.fd ?? NO_DESCRIPTOR;

/**
 * Whether its descriptor may be written to, until the next `await`. Nothing may be queued, and it
 * must have its handle: that goes as it closes, and the descriptor may then be someone else's.
 */
export const isClear = (socket: Duplex): boolean =>
  Boolean(handleOf(socket)) && socket.writableLength === 0;

/**
 * Writes straight to the kernel, never blocking, and gives how many bytes it took. For a small
 * frame, the bookkeeping of streams is a sixth of what a delivery costs.
 */
export function writeAtOnce(descriptor: number, bytes: Buffer | Buffer[]): number {
  if (descriptor < 0) return 0;
  try {
    return Array.isArray(bytes) ? writevSync(descriptor, bytes) : writeSync(descriptor, bytes);
  } catch {
    // Full or broken. The stream knows what to do about either.
    return 0;
  }
}

/** `socket.write` for several pieces, in one system call when nothing is queued. */
export function writeAllTo(socket: Duplex, pieces: Buffer[]): void {
  let written = isClear(socket) ? writeAtOnce(descriptorOf(socket), pieces) : 0;
  for (const piece of pieces) {
    if (written < piece.length) socket.write(piece.subarray(written));
    written = Math.max(0, written - piece.length);
  }
}
