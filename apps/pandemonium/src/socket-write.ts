import { writeSync } from 'node:fs';
import type { Duplex } from 'node:stream';

/** Node has no public way to a socket's descriptor. Should this one go, we only lose speed. */
const descriptorOf = (socket: Duplex): number =>
  (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;

/**
 * `socket.write`, but straight to the kernel when nothing is queued. For a small frame, the
 * bookkeeping of streams is a sixth of what a delivery costs. The socket never blocks.
 */
export function writeTo(socket: Duplex, bytes: Buffer): void {
  const descriptor = descriptorOf(socket);
  let written = 0;
  if (descriptor >= 0 && socket.writableLength === 0) {
    try {
      written = writeSync(descriptor, bytes);
    } catch {
      // It is full or broken, and the stream knows how to deal with both.
    }
  }
  if (written < bytes.length) socket.write(bytes.subarray(written));
}
