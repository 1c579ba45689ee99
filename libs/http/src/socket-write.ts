import { writeSync, writevSync } from 'node:fs';
import type { Duplex } from 'node:stream';

export interface WriteState {
  /** Bytes that are queued. */
  length?: number;
  destroyed?: boolean;
}

/** What Node does not make public. Should any of it go, we only lose speed. */
interface Insides {
  _handle?: { fd?: number } | null;
  _writableState?: WriteState;
}

export const NO_DESCRIPTOR = -1;

/** Worth keeping for a socket that is written to often. */
export const descriptorOf = (socket: Duplex): number =>
  (socket as Insides)._handle?.fd ?? NO_DESCRIPTOR;

/** Worth keeping too: the socket's own getters cost a twentieth of a delivery. */
export const writeStateOf = (socket: Duplex): WriteState | undefined =>
  (socket as Insides)._writableState;

/**
 * Whether a socket's descriptor may be written to, until the next `await`. Nothing may be queued,
 * and it must not have been destroyed, as the descriptor may then be someone else's.
 */
export const isClear = (state: WriteState | undefined): boolean =>
  state?.length === 0 && state.destroyed === false;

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
  let written = isClear(writeStateOf(socket)) ? writeAtOnce(descriptorOf(socket), pieces) : 0;
  for (const piece of pieces) {
    if (written < piece.length) socket.write(piece.subarray(written));
    written = Math.max(0, written - piece.length);
  }
}
