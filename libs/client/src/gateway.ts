import type { ClientPayload, ServerPayload } from '@eludris/todel';
import type { Attention } from './attention';
import { backoffMs } from './rest';
import type { Subscription } from './subscription';

export type GatewayStatus = 'connecting' | 'open' | 'reconnecting' | 'closed';

export interface GatewayOptions {
  url: string;
  /** Without one, the connection stays a guest's. */
  token?: string;
  subscription?: Subscription;
  attention?: Attention;
  onPayload(payload: ServerPayload): void;
  /** `closed` is final: we were told to close, or the token is dead. */
  onStatus(status: GatewayStatus): void;
}

const HANDSHAKE_TIMEOUT_MS = 20_000;

/** Node has had its own WebSocket only since version 22. */
export const socketClass = async (): Promise<typeof WebSocket> =>
  'WebSocket' in globalThis
    ? WebSocket
    : ((await import('ws')).WebSocket as unknown as typeof WebSocket);

/** A gateway connection that keeps itself alive, and resumes after any break. */
export class Gateway {
  private socket: WebSocket | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private cursor: string | undefined;
  private failures = 0;
  private isAnswered = true;
  private isClosed = false;

  constructor(private readonly options: GatewayOptions) {
    options.onStatus('connecting');
    void this.open();
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.drop();
    this.options.onStatus('closed');
  }

  private async open(): Promise<void> {
    const Socket = await socketClass();
    if (this.isClosed) return;
    const socket = (this.socket = new Socket(this.options.url));
    this.after(HANDSHAKE_TIMEOUT_MS, () => this.reconnect());
    socket.onerror = () => undefined;
    socket.onclose = ({ reason }) =>
      reason === 'Invalid credentials' ? this.close() : this.reconnect();
    socket.onmessage = ({ data }) => {
      const payload = JSON.parse(data as string) as
        ServerPayload | { op: 'BULK'; d: ServerPayload[] };
      for (const each of payload.op === 'BULK' ? payload.d : [payload]) this.receive(each);
    };
  }

  private receive(payload: ServerPayload): void {
    const { token, subscription, attention } = this.options;
    this.isAnswered = true;
    if (payload.op === 'RESYNC') this.cursor = undefined;
    this.cursor = payload.s ?? this.cursor;
    if (payload.op === 'HELLO') {
      const interval = payload.d.heartbeat_interval;
      this.after(interval * Math.random(), () => this.beat(interval));
      // First, so that a replay holds the presence that was missed.
      subscription?.attach((sphere_ids) => this.send({ op: 'SUBSCRIBE', d: { sphere_ids } }));
      attention?.attach((looking) => this.send({ op: 'ATTENTION', d: { looking } }));
      if (token)
        this.send(
          this.cursor
            ? { op: 'RESUME', d: { token, s: this.cursor } }
            : { op: 'AUTHENTICATE', d: token },
        );
    }
    if (payload.op === 'SUBSCRIBED') subscription?.confirm();
    this.options.onPayload(payload);
    if (
      payload.op === 'AUTHENTICATED' ||
      payload.op === 'RESUMED' ||
      (payload.op === 'HELLO' && !token)
    ) {
      this.failures = 0;
      this.options.onStatus('open');
    }
  }

  /** A connection that has said nothing since the last PING is dead, though it may look open. */
  private beat(interval: number): void {
    if (!this.isAnswered) return this.reconnect();
    this.isAnswered = false;
    this.send({ op: 'PING' });
    this.after(interval, () => this.beat(interval));
  }

  private reconnect(): void {
    this.drop();
    this.options.onStatus('reconnecting');
    this.after(backoffMs(this.failures++), () => void this.open());
  }

  private drop(): void {
    this.options.subscription?.attach();
    this.options.attention?.attach();
    clearTimeout(this.timer);
    if (this.socket) Object.assign(this.socket, { onclose: null, onmessage: null }).close();
    this.socket = undefined;
  }

  private send(payload: ClientPayload): void {
    this.socket?.send(JSON.stringify(payload));
  }

  private after(ms: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, ms);
  }
}
