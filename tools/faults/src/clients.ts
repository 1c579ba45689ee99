import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, ok, type HttpClient } from '@eludris/testing';
import type { Message, ServerPayload } from '@eludris/todel';
import { WebSocket } from 'ws';
import { RESYNC, type Heard } from './checker';
import type { Pick } from './plan';

const RETRY_MS = 50;

export const until = (condition: () => boolean, what: string): Promise<void> =>
  eventually(() => {
    if (!condition()) throw new Error(`Waited in vain for ${what}`);
  });

export async function historyOf(client: HttpClient, path: string): Promise<string[]> {
  const messages: Message[] = [];
  for (;;) {
    const page = await ok<Message[]>(
      client.get(`${path}?limit=200&before=${messages[0]?.id ?? 'null'}`),
    );
    if (page.length === 0) return messages.map(({ content }) => content ?? '');
    messages.unshift(...page);
  }
}

/** Stays on the gateway as a careful client would: it reconnects to any process, and resumes. */
export class Listener {
  readonly heard: Heard[] = [];
  cursor: string | undefined;
  private socket: WebSocket | undefined;
  /** The gateway has refused its token, so it stays away. */
  isLoggedOut = false;
  private isStopped = false;

  /** Without `takesReplay` it behaves as if the gateway had answered RESUMED and replayed nothing. */
  constructor(
    private readonly urls: string[],
    private readonly token: string,
    private readonly pick: Pick,
    private readonly takesReplay = true,
  ) {
    this.connect();
  }

  cut(): void {
    this.socket?.terminate();
  }

  stop(): void {
    this.isStopped = true;
    this.cut();
    this.socket = undefined;
  }

  /** After `stop`, comes back from where it left off. */
  resume(): void {
    this.isStopped = false;
    this.connect();
  }

  private connect(): void {
    if (this.isStopped || this.isLoggedOut) return;
    const { token, cursor: s } = this;
    const socket = (this.socket = new WebSocket(this.pick(this.urls)));
    let isReplaying = s !== undefined;
    socket.on('open', () =>
      socket.send(
        JSON.stringify(s ? { op: 'RESUME', d: { token, s } } : { op: 'AUTHENTICATE', d: token }),
      ),
    );
    socket.on('message', (data: Buffer) => {
      if (socket !== this.socket) return;
      const payload = JSON.parse(data.toString()) as ServerPayload;
      this.cursor = payload.s ?? this.cursor;
      if (payload.op === 'RESYNC' || payload.op === 'RESUMED') isReplaying = false;
      const event = payload.op === 'EXTERNAL' ? (payload.d.payload as ServerPayload) : payload;
      if (event.op === 'RESYNC') this.heard.push(RESYNC);
      if (event.op === 'MESSAGE_CREATE' && (this.takesReplay || !isReplaying))
        this.heard.push(event.d.content ?? '');
    });
    socket
      .on('error', () => undefined)
      .on('close', (_, reason) => {
        this.isLoggedOut ||= reason.toString() === 'Invalid credentials';
        setTimeout(() => socket === this.socket && this.connect(), 4 * RETRY_MS);
      });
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
    private readonly prefix = 'm',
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
      await this.send(`${this.prefix}${++this.count}`);
      await sleep(RETRY_MS / 5);
    }
  }
}
