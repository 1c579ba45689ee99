import { errorMessage } from '@eludris/todel';
import { WebSocket } from 'ws';
import {
  CLOSE,
  frame,
  infoFrame,
  MAX_FRAME_BYTES,
  OP,
  proofOf,
  readInfo,
  type Info,
} from './protocol';

/** A server that takes longer over any answer is given up, and its calls go to another. */
const ANSWER_MS = 2500;

interface Frame {
  op: number;
  d?: { nonce?: string; heartbeat_interval?: number; health?: number };
}

interface Waiter {
  resolve(value: string): void;
  reject(error: Error): void;
}

/** One connection to a voice server. Once it has closed it is of no more use. */
export class LvspClient {
  health = 0;
  /** Rejects if the server cannot be reached, or refuses the secret. */
  readonly ready: Promise<unknown>;
  /** Resolves with the cause. */
  readonly closed: Promise<Error>;
  private readonly socket: WebSocket;
  /** Each kind of answer comes in the order of asking. */
  private readonly waiting = { ready: [] as Waiter[], ack: [] as Waiter[], assign: [] as Waiter[] };
  private heartbeat: NodeJS.Timeout | undefined;
  private fault: Error | undefined;

  constructor(
    url: string,
    private readonly secret: string,
    private readonly onInfo: (info: Info) => void = () => undefined,
  ) {
    this.socket = new WebSocket(url, { maxPayload: MAX_FRAME_BYTES });
    this.ready = this.answer('ready');
    this.socket.on('error', (error) => (this.fault ??= new Error(errorMessage(error))));
    this.socket.on('message', (text: Buffer) => {
      try {
        this.receive(JSON.parse(text.toString()) as Frame);
      } catch (error) {
        this.close(`It does not speak LVSP: ${errorMessage(error)}`);
      }
    });
    this.closed = new Promise((resolve) => {
      this.socket.on('close', (code, reason) => resolve(this.end(code, reason.toString())));
    });
  }

  send(info: Info): void {
    this.write(infoFrame(info));
  }

  /** Resolves once the server has dealt with all that was sent before, and `health` is fresh. */
  async ping(): Promise<void> {
    this.write(frame(OP.heartbeat));
    await this.answer('ack');
  }

  /** Gives the URL at which browsers connect. */
  requestChannel(data: Extract<Info, { type: 'CHANNEL_REQ' }>['data']): Promise<string> {
    this.send({ type: 'CHANNEL_REQ', data });
    return this.answer('assign');
  }

  close(cause = 'We have closed the connection'): void {
    this.fault ??= new Error(cause);
    this.socket.terminate();
  }

  private write(text: string): void {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(text);
  }

  private answer(kind: keyof LvspClient['waiting']): Promise<string> {
    if (this.fault) return Promise.reject(this.fault);
    let isAnswered = false;
    // After a stall of our own, the answer may be waiting to be read.
    const timer = setTimeout(
      () => setImmediate(() => isAnswered || this.close('It does not answer')),
      ANSWER_MS,
    );
    return new Promise<string>((resolve, reject) =>
      this.waiting[kind].push({ resolve, reject }),
    ).finally(() => {
      isAnswered = true;
      clearTimeout(timer);
    });
  }

  private receive({ op, d }: Frame): void {
    if (op === OP.hello) {
      this.write(frame(OP.identify, { token: proofOf(this.secret, d?.nonce ?? '') }));
      clearInterval(this.heartbeat);
      this.heartbeat = setInterval(
        () => void this.ping().catch(() => undefined),
        Math.max(100, Number(d?.heartbeat_interval) || 0),
      );
    } else if (op === OP.ready || op === OP.heartbeatAck) {
      this.health = Number(d?.health) || 0;
      this.waiting[op === OP.ready ? 'ready' : 'ack'].shift()?.resolve('');
    } else if (op === OP.info) {
      const info = readInfo(d);
      if (info.type === 'CHANNEL_ASSIGN') this.waiting.assign.shift()?.resolve(info.data.url);
      else this.onInfo(info);
    }
  }

  private end(code: number, reason: string): Error {
    clearInterval(this.heartbeat);
    const fault = (this.fault ??= new Error(
      code === CLOSE.authentication
        ? 'It has another VOICE_SECRET'
        : `It closed the connection with ${code} ${reason}`.trim(),
    ));
    for (const waiters of Object.values(this.waiting))
      for (const waiter of waiters.splice(0)) waiter.reject(fault);
    return fault;
  }
}
