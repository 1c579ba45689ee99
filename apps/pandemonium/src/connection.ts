import type { Duplex } from 'node:stream';
import { CLOSE_CODE, type CloseCause, type RateLimit } from '@eludris/todel';
import type { WebSocket } from 'ws';
import { frameOf } from './frame';
import type { Outbox, Recipient } from './outbox';

/** How far a client may fall behind, beyond what the kernel buffers, before it is dropped. */
export const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;

/** What a connection needs to know of its protocol version. */
export interface Protocol {
  rateLimit: RateLimit;
  closeReasons: Record<CloseCause, string>;
}

/** One client's socket. ws reads and closes it, but we write shared frames to it ourselves. */
export class Connection implements Recipient {
  pending: Buffer[] | undefined;
  lastPingAt = performance.now();
  private windowEnd = 0;
  private framesInWindow = 0;
  private warned = false;

  constructor(
    readonly webSocket: WebSocket,
    private readonly socket: Duplex,
    private readonly outbox: Outbox,
    public protocol: Protocol,
  ) {}

  get isOpen(): boolean {
    return this.webSocket.readyState === this.webSocket.OPEN;
  }

  send(payload: object): void {
    this.outbox.add(this, frameOf(payload));
  }

  write(bytes: Buffer): void {
    if (!this.isOpen) return;
    // Checked before the write, so that one large payload is no reason to drop anyone.
    if (this.socket.writableLength > MAX_BACKLOG_BYTES) this.close('dead');
    else this.socket.write(bytes);
  }

  close(cause: CloseCause): void {
    this.outbox.flushOne(this);
    this.webSocket.close(CLOSE_CODE, this.protocol.closeReasons[cause]);
  }

  /** Counts an incoming frame. The first one over the limit earns a warning, the next a close. */
  admitFrame(): boolean {
    if (!this.isOpen) return false;
    const { limit, reset_after } = this.protocol.rateLimit;
    const now = performance.now();
    if (now >= this.windowEnd) {
      this.windowEnd = now + reset_after * 1000;
      this.framesInWindow = 0;
      this.warned = false;
    }
    if (++this.framesInWindow <= limit) return true;
    if (this.warned) {
      this.close('rateLimited');
      return false;
    }
    this.warned = true;
    this.send({ op: 'RATE_LIMIT', d: { wait: Math.ceil(this.windowEnd - now) } });
    return true;
  }
}
