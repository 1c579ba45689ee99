import { writeSync, writevSync } from 'node:fs';
import type { Duplex } from 'node:stream';

/** Node has no public way to a socket's descriptor. Should this one go, we only lose speed. */
const handleOf = (socket: Duplex): { fd?: number } | null | undefined =>
  (socket as { _handle?: { fd?: number } | null })._handle;

/** Worth keeping for a socket that is written to often. */
export const descriptorOf = (socket: Duplex): number => handleOf(socket)?.fd ?? -1;

/** Gives how many bytes the kernel took. The socket never blocks. */
function writeAtOnce(socket: Duplex, descriptor: number, bytes: Buffer | Buffer[]): number {
  // The handle goes as the socket closes, and the descriptor may then be someone else's.
  if (descriptor < 0 || !handleOf(socket) || socket.writableLength > 0) return 0;
  try {
    return Array.isArray(bytes) ? writevSync(descriptor, bytes) : writeSync(descriptor, bytes);
  } catch {
    // It is full or broken, and the stream knows how to deal with both.
    return 0;
  }
}

/**
 * `socket.write`, but straight to the kernel when nothing is queued. For a small frame, the
 * bookkeeping of streams is a sixth of what a delivery costs.
 */
export function writeTo(socket: Duplex, descriptor: number, bytes: Buffer): void {
  const written = writeAtOnce(socket, descriptor, bytes);
  if (written < bytes.length) socket.write(bytes.subarray(written));
}

/** The same for several pieces, in one system call. */
export function writeAllTo(socket: Duplex, pieces: Buffer[]): void {
  let written = writeAtOnce(socket, descriptorOf(socket), pieces);
  for (const piece of pieces) {
    if (written < piece.length) socket.write(piece.subarray(written));
    written = Math.max(0, written - piece.length);
  }
}
