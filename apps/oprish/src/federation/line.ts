/** One job that talks to one peer, for as long as it is wanted. A failure pauses it, and no other. */
import { setTimeout as sleep } from 'node:timers/promises';
import { findPeer, isMet, requireAllowed, type Peer, type PeerReply } from '@eludris/federation';
import { errorMessage, type Id } from '@eludris/todel';
import type { Tools } from './tools';

const RETRY_MS = { first: 250, longest: 5000 };
const MAX_QUOTA_WAIT_MS = 10_000;

export class Line {
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;
  private isWoken = false;
  private onWake: (() => void) | undefined;
  private failures = 0;

  constructor(
    private readonly tools: Tools,
    readonly peerId: Id,
    private readonly purpose: string,
  ) {}

  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  /** Runs a job until it returns, and again after each failure. A run of failures is logged once. */
  start(job: () => Promise<void>): void {
    const keepTrying = async (): Promise<void> => {
      while (!this.signal.aborted) {
        try {
          return await job();
        } catch (error) {
          await this.pauseAfter(error);
        }
      }
    };
    this.running = keepTrying();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    await this.running;
  }

  wake(): void {
    this.isWoken = true;
    this.onWake?.();
  }

  /** Until it is woken, which may have happened since the last sleep. Like all waits, it throws after `stop`. */
  async sleep(atMostMs?: number): Promise<void> {
    this.signal.throwIfAborted();
    let timer: NodeJS.Timeout | undefined;
    if (!this.isWoken)
      await new Promise<void>((resolve) => {
        this.onWake = resolve;
        if (atMostMs !== undefined) timer = setTimeout(resolve, atMostMs);
      });
    clearTimeout(timer);
    this.isWoken = false;
    this.signal.throwIfAborted();
  }

  rest(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.signal });
  }

  /** Read before each request, so that a block stops the very next one. */
  async peer(): Promise<Peer> {
    const peer = await findPeer(this.tools.database.db, 'id', this.peerId);
    this.signal.throwIfAborted();
    if (!isMet(peer)) throw new Error('It has no key');
    requireAllowed(this.tools.config.federation, peer);
    return peer;
  }

  /** Waits out the peer's quotas. */
  async post(path: string, json: unknown): Promise<{ peer: Peer; reply: PeerReply }> {
    for (;;) {
      const peer = await this.peer();
      const reply = await this.tools.peering.call(peer, {
        kind: 'link',
        method: 'POST',
        path,
        json,
        signal: this.signal,
      });
      if (reply.status < 300) this.failures = 0;
      if (reply.status !== 429) return { peer, reply };
      const asked = Number((reply.body as { retry_after?: unknown } | undefined)?.retry_after) || 0;
      await this.rest(Math.min(Math.max(asked, RETRY_MS.first), MAX_QUOTA_WAIT_MS));
    }
  }

  private async pauseAfter(error: unknown): Promise<void> {
    if (this.signal.aborted) return;
    if (this.failures === 0)
      this.tools.log.warn(
        `${this.purpose} failed, and will be tried again: ${errorMessage(error)}`,
      );
    await this.rest(Math.min(RETRY_MS.longest, RETRY_MS.first * 2 ** this.failures++)).catch(
      () => undefined,
    );
  }
}
