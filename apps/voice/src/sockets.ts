import type { WebSocket } from 'ws';

const MAX_UNSENT_BYTES = 1_000_000;

/** A reason can be 123 bytes long, and ws throws for more. */
export function closeWith(socket: WebSocket, code: number, reason: string): void {
  socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, 123));
}

/** Drops a socket whose other end has stopped reading. */
export function sendText(socket: WebSocket, text: string): void {
  if (socket.bufferedAmount > MAX_UNSENT_BYTES) socket.terminate();
  else if (socket.readyState === socket.OPEN) socket.send(text);
}

/** Nothing, unless it is JSON. */
export function readFrame(text: Buffer): { op?: unknown; d?: unknown } | undefined {
  try {
    return Object(JSON.parse(text.toString())) as object;
  } catch {
    return undefined;
  }
}
