import { once } from 'node:events';
import { WebSocket, type ClientOptions } from 'ws';
import { onCleanUp } from './cleanup';
import { checkPayload } from './contract';
import { Changes } from './waiting';

export interface Payload {
  op: string;
  d?: unknown;
  s?: string;
}

export class GatewayClient {
  /** Every payload so far, in order. */
  readonly received: Payload[] = [];
  private readonly taken = new Set<Payload>();
  private readonly changes = new Changes();
  private closeFrame: { code: number; reason: string } | undefined;

  private constructor(readonly socket: WebSocket) {
    socket.on('message', (data: Buffer) => {
      const payload = JSON.parse(data.toString()) as Payload;
      checkPayload(payload);
      this.received.push(payload);
      this.changes.notify();
    });
    socket.on('close', (code, reason) => {
      this.closeFrame = { code, reason: reason.toString() };
      this.changes.notify();
    });
    socket.on('error', () => undefined);
    onCleanUp(() => socket.terminate());
  }

  static async open(url: string, options?: ClientOptions): Promise<GatewayClient> {
    const client = new GatewayClient(new WebSocket(url, options));
    await once(client.socket, 'open');
    return client;
  }

  get ops(): string[] {
    return this.received.map(({ op }) => op);
  }

  send(op: string, d?: unknown): void {
    this.socket.send(JSON.stringify({ op, d }));
  }

  /** The data of the earliest payload with this op that has not been taken yet. */
  async next(op: string): Promise<unknown> {
    const payload = await this.changes.until(
      () => {
        const found = this.received.find((each) => each.op === op && !this.taken.has(each));
        if (!found && this.closeFrame) {
          throw new Error(`Closed before ${op}: ${JSON.stringify(this.closeFrame)}`);
        }
        if (found) this.taken.add(found);
        return found;
      },
      () => `${op}, after ${this.ops.slice(-20).join(', ')}`,
    );
    return payload.d;
  }

  /** The cursor to resume from. */
  get cursor(): string | undefined {
    return this.received.findLast(({ s }) => s !== undefined)?.s;
  }

  async take(op: string, count: number): Promise<unknown[]> {
    const data = [];
    while (data.length < count) data.push(await this.next(op));
    return data;
  }

  closed(): Promise<{ code: number; reason: string }> {
    return this.changes.until(
      () => this.closeFrame,
      () => 'the connection to close',
    );
  }
}
