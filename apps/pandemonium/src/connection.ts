import type { Duplex } from 'node:stream';
import type { Outline } from '@eludris/chat';
import { descriptorOf, isClear, NO_DESCRIPTOR, writeStateOf, type WriteState } from '@eludris/http';
import {
  CLOSE_CODE,
  type CloseCause,
  type Id,
  type RateLimit,
  type ServerPayload,
} from '@eludris/todel';
import type { WebSocket } from 'ws';
import type { Batch } from './batch';
import {
  Encoded,
  framePiecesOf,
  joinerFor,
  lengthOf,
  type FormatName,
  type Joiner,
} from './formats';
import type { Outbox, Recipient } from './outbox';

/** How far a client may fall behind, beyond what the kernel buffers, before it is dropped. */
const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;

const NOTHING: readonly Id[] = [];

/** What a connection needs to know of its protocol version. */
export interface Protocol {
  rateLimit: RateLimit;
  closeReasons: Record<CloseCause, string>;
  /** For a dialect that has payloads of its own. It is given no RATE_LIMIT. */
  lastWords?(connection: Connection, closeReason: string): object | undefined;
}

/** What the client asked for in its URL. */
export interface Preferences {
  format: FormatName;
  bulk: boolean;
  /** Spheres then list no member but the user. */
  lazyMembers: boolean;
  /** Presence is then heard only of friends, and of the spheres named in SUBSCRIBE. */
  subscribedPresence: boolean;
}

/** One client's socket. ws reads and closes it, but we write shared frames to it ourselves. */
export class Connection implements Recipient {
  pending: Batch | undefined;
  readonly join: Joiner;
  lastPingAt = performance.now();
  /** When it is closed unless it has identified itself. One in the lobby need not. */
  identifyBy: number | undefined;
  /** Called once, when its token has been accepted. */
  onKnown: ((userId: Id) => void) | undefined;
  /** What its last ATTENTION said, and whom to tell when that changes. */
  isLooking = true;
  onAttention: (() => void) | undefined;
  /** The spheres of its last SUBSCRIBE. */
  watched: readonly Id[] = NOTHING;
  /** Set by the first AUTHENTICATE or RESUME. Later ones are ignored. */
  hasIdentified = false;
  /** Raised by the size of a snapshot or a replay, which no client can take in at once. */
  backlogLimit = MAX_BACKLOG_BYTES;
  private readonly descriptor: number;
  private readonly writeState: WriteState | undefined;
  private windowEnd = 0;
  private framesInWindow = 0;
  private warned = false;

  constructor(
    readonly webSocket: WebSocket,
    private readonly socket: Duplex,
    private readonly outbox: Outbox,
    public protocol: Protocol,
    readonly preferences: Preferences,
  ) {
    this.join = joinerFor(preferences.format, preferences.bulk);
    this.descriptor = descriptorOf(socket);
    this.writeState = writeStateOf(socket);
  }

  get isOpen(): boolean {
    return this.webSocket.readyState === this.webSocket.OPEN;
  }

  clearDescriptor(): number {
    return this.isOpen && isClear(this.writeState) ? this.descriptor : NO_DESCRIPTOR;
  }

  setLooking(isLooking: boolean): void {
    if (isLooking === this.isLooking) return;
    this.isLooking = isLooking;
    this.onAttention?.();
  }

  /** Queues an event, which may share a write or a BULK with others. */
  deliver(event: Encoded): void {
    this.outbox.add(this, event);
  }

  /** Sends a payload about the connection itself: after all queued events, and never in a BULK. */
  send(payload: ServerPayload | Encoded): void {
    const encoded = payload instanceof Encoded ? payload : new Encoded(payload);
    this.outbox.flushOne(this);
    this.write(encoded[this.preferences.format]);
  }

  /** Like `send`, for a payload with member lists. */
  sendOutline(outline: Outline): void {
    const pieces = framePiecesOf(outline, this.preferences.format);
    this.outbox.flushOne(this);
    if (!this.isOpen) return;
    this.backlogLimit += lengthOf(pieces);
    this.socket.cork();
    for (const piece of pieces) this.socket.write(piece);
    this.socket.uncork();
  }

  write(bytes: Buffer): void {
    if (!this.isOpen) return;
    // Checked before the write, so that one large payload is no reason to drop anyone.
    if (this.socket.writableLength > this.backlogLimit) this.close('dead');
    else this.socket.write(bytes);
  }

  close(cause: CloseCause): void {
    this.closeSaying(this.protocol.closeReasons[cause]);
  }

  closeSaying(reason: string): void {
    const lastWords = this.protocol.lastWords?.(this, reason);
    if (lastWords) this.deliver(new Encoded(lastWords));
    this.outbox.flushOne(this);
    this.webSocket.close(CLOSE_CODE, reason);
  }

  warn(wait: number): void {
    if (!this.protocol.lastWords) this.send({ op: 'RATE_LIMIT', d: { wait } });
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
    this.warn(Math.ceil(this.windowEnd - now));
    return true;
  }
}
