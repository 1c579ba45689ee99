import { connect, type Socket } from 'node:net';

/** All clients read into this one, as each is done with it before the next read. */
const READ_BUFFER = Buffer.allocUnsafe(1024 * 1024);

/** The bytes are only valid during the call. */
type OnFrame = (bytes: Buffer, start: number, end: number) => void;

export interface Endpoint {
  url: string;
  /** Sent as the first text frame. */
  greeting?: string;
  /** The connection counts as ready at the first frame that starts like this. */
  readyAt?: string;
  /** Hears every message from the first on. */
  onFrame?: OnFrame;
}

function maskedFrame(text: string): Buffer {
  const body = Buffer.from(text);
  // A mask of zeros leaves the body as it is.
  const header =
    body.length < 126
      ? [0x81, 0x80 | body.length]
      : [0x81, 0xfe, body.length >> 8, body.length & 0xff];
  return Buffer.concat([Buffer.from([...header, 0, 0, 0, 0]), body]);
}

/** A WebSocket client that does no more than find its frames, so that it is not what we measure. */
export class RawClient {
  onFrame: OnFrame;
  readonly ready: Promise<void>;
  private readonly socket: Socket;
  /** Bytes that do not yet make a whole frame, and how many that takes. */
  private rest: Buffer[] = [];
  private missing = 0;
  private fragments: Buffer[] = [];
  private isUpgraded = false;
  private checkReady: ((bytes: Buffer, start: number) => boolean) | undefined;

  constructor({ url, greeting, readyAt, onFrame }: Endpoint) {
    const { port, pathname, search } = new URL(url);
    const { promise, resolve, reject } = withResolvers();
    this.ready = promise;
    this.onFrame = onFrame ?? (() => undefined);
    this.checkReady = (bytes, start) => {
      if (readyAt && bytes.toString('latin1', start, start + readyAt.length) !== readyAt)
        return false;
      resolve();
      return true;
    };
    const callback = (length: number): boolean => {
      const wasUpgraded = this.isUpgraded;
      this.consume(READ_BUFFER.subarray(0, length));
      if (wasUpgraded || !this.isUpgraded) return true;
      if (greeting) this.send(greeting);
      if (!readyAt) resolve();
      return true;
    };
    this.socket = connect({
      port: Number(port),
      host: '127.0.0.1',
      onread: { buffer: READ_BUFFER, callback },
    });
    this.socket
      .on('error', reject)
      .on('close', () => reject(new Error(`${url} closed the connection`)));
    this.socket.write(
      `GET ${pathname}${search} HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n` +
        'Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n',
    );
  }

  send(text: string): void {
    this.socket.write(maskedFrame(text));
  }

  /** With a reset, which leaves no port waiting. */
  close(): void {
    this.socket.resetAndDestroy();
  }

  private consume(chunk: Buffer): void {
    this.missing -= chunk.length;
    if (this.missing > 0) return void this.rest.push(Buffer.from(chunk));
    const bytes = this.rest.length > 0 ? Buffer.concat([...this.rest, chunk]) : chunk;
    let at = 0;
    if (!this.isUpgraded) {
      const end = bytes.indexOf('\r\n\r\n');
      this.isUpgraded = end >= 0;
      at = this.isUpgraded ? end + 4 : 0;
    }
    while (this.isUpgraded && at + 2 <= bytes.length) {
      const short = bytes[at + 1] ?? 0;
      const start = at + (short < 126 ? 2 : short === 126 ? 4 : 10);
      if (start > bytes.length) break;
      const end =
        start +
        (short < 126
          ? short
          : short === 126
            ? bytes.readUInt16BE(at + 2)
            : bytes.readUInt32BE(at + 6));
      this.missing = end - bytes.length;
      if (this.missing > 0) break;
      this.take((bytes[at] ?? 0) >= 0x80, bytes, start, end);
      at = end;
    }
    this.rest = at < bytes.length ? [Buffer.from(bytes.subarray(at))] : [];
  }

  private take(isFinal: boolean, bytes: Buffer, start: number, end: number): void {
    if (!isFinal || this.fragments.length > 0) {
      this.fragments.push(Buffer.from(bytes.subarray(start, end)));
      if (!isFinal) return;
      bytes = Buffer.concat(this.fragments.splice(0));
      [start, end] = [0, bytes.length];
    }
    this.onFrame(bytes, start, end);
    if (this.checkReady?.(bytes, start)) this.checkReady = undefined;
  }
}

export function withResolvers(): {
  promise: Promise<void>;
  resolve: () => void;
  reject: (error: Error) => void;
} {
  let settle = {} as { resolve: () => void; reject: (error: Error) => void };
  const promise = new Promise<void>((resolve, reject) => (settle = { resolve, reject }));
  return { promise, ...settle };
}

export async function connectAll(endpoints: Endpoint[], atOnce = 200): Promise<RawClient[]> {
  const clients: RawClient[] = [];
  while (clients.length < endpoints.length) {
    const wave = endpoints
      .slice(clients.length, clients.length + atOnce)
      .map((endpoint) => new RawClient(endpoint));
    await Promise.all(wave.map(({ ready }) => ready));
    clients.push(...wave);
  }
  return clients;
}
