import { setTimeout as sleep } from 'node:timers/promises';
import type { HttpClient } from '@eludris/testing';
import type { ServerPayload } from '@eludris/todel';
import { WebSocket } from 'ws';
import { RESYNC, type Heard } from './checker';

export type Pick = <Item>(items: Item[]) => Item;

const RETRY_MS = 50;

/** Stays on the gateway as a careful client would: it reconnects to any process, and resumes. */
export class Listener {
  readonly heard: Heard[] = [];
  cursor: string | undefined;
  private socket: WebSocket | undefined;
  private isStopped = false;

  /** Without `takesReplay` it behaves as if the gateway had answered RESUMED and replayed nothing. */
  constructor(
    private readonly urls: string[],
    private readonly token: string,
    private readonly pick: Pick,
    private readonly takesReplay: boolean,
  ) {
    this.connect();
  }

  cut(): void {
    this.socket?.terminate();
  }

  stop(): void {
    this.isStopped = true;
    this.cut();
  }

  private connect(): void {
    if (this.isStopped) return;
    const { token, cursor: s } = this;
    const socket = (this.socket = new WebSocket(this.pick(this.urls)));
    let isReplaying = s !== undefined;
    socket.on('open', () =>
      socket.send(
        JSON.stringify(s ? { op: 'RESUME', d: { token, s } } : { op: 'AUTHENTICATE', d: token }),
      ),
    );
    socket.on('message', (data: Buffer) => {
      const payload = JSON.parse(data.toString()) as ServerPayload;
      this.cursor = payload.s ?? this.cursor;
      if (payload.op === 'RESYNC') this.heard.push(RESYNC);
      if (payload.op === 'RESYNC' || payload.op === 'RESUMED') isReplaying = false;
      if (payload.op === 'MESSAGE_CREATE' && (this.takesReplay || !isReplaying))
        this.heard.push(payload.d.content ?? '');
    });
    socket
      .on('error', () => undefined)
      .on('close', () => setTimeout(() => this.connect(), 4 * RETRY_MS));
  }
}

/** Sends without pause through any Oprish, and retries with the same key until it knows the outcome. */
export class Senders {
  readonly acknowledged: string[] = [];
  readonly refused: string[] = [];
  readonly surprises: string[] = [];
  failures = 0;
  private count = 0;
  private isStopped = false;
  private readonly running: Promise<unknown>;

  constructor(
    private readonly servers: HttpClient[],
    private readonly path: string,
    private readonly pick: Pick,
    atOnce: number,
  ) {
    this.running = Promise.all(Array.from({ length: atOnce }, () => this.sendUntilStopped()));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.running;
  }

  async send(content: string): Promise<void> {
    for (let attempt = 1; attempt === 1 || !this.isStopped; attempt++) {
      const reply = this.pick(this.servers).post(
        this.path,
        { content },
        { 'idempotency-key': content },
      );
      const { status } = await reply.catch(() => ({ status: 0 }));
      if (status === 200) return void this.acknowledged.push(content);
      this.failures++;
      if (![0, 503, 504].includes(status))
        this.surprises.push(`${content} was answered with ${status}`);
      if (status === 503 && attempt === 1) return void this.refused.push(content);
      await sleep(RETRY_MS);
    }
  }

  private async sendUntilStopped(): Promise<void> {
    while (!this.isStopped) {
      await this.send(`m${++this.count}`);
      await sleep(RETRY_MS / 5);
    }
  }
}
