import { writeSync, writevSync } from 'node:fs';
import type { Duplex } from 'node:stream';

/** Node has no public way to a socket's descriptor. Should this one go, we only lose speed. */
const descriptorOf = (socket: Duplex): number =>
  (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;

/** Gives how many bytes the kernel took. The socket never blocks. */
function writeAtOnce(socket: Duplex, bytes: Buffer | Buffer[]): number {
  const descriptor = descriptorOf(socket);
  if (descriptor < 0 || socket.writableLength > 0) return 0;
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
export function writeTo(socket: Duplex, bytes: Buffer): void {
  const written = writeAtOnce(socket, bytes);
  if (written < bytes.length) socket.write(bytes.subarray(written));
}

/** The same for several pieces, in one system call. */
export function writeAllTo(socket: Duplex, pieces: Buffer[]): void {
  let written = writeAtOnce(socket, pieces);
  for (const piece of pieces) {
    if (written < piece.length) socket.write(piece.subarray(written));
    written = Math.max(0, written - piece.length);
  }
}
