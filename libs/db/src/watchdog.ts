import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const SUSPICION_MS = 250;
const PROBE_TIMEOUT_MS = 1500;
const RETRY_MS = 200;

/**
 * Tells a server that has stopped answering from a query that is merely slow. A deadline on each
 * query could not. When calls have waited a while, it asks the server on a separate connection,
 * and if nothing at all answers, it fails them, and every new one until the server is back.
 */
export class Watchdog {
  private readonly pending = new Set<(error: Error) => void>();
  private answers = 0;
  private isDown = false;
  private isWatching = false;
  private isClosed = false;

  /** `probe` must give up when its signal aborts. */
  constructor(private readonly probe: (signal: AbortSignal) => Promise<void>) {}

  /** `abandon` is called when we stop waiting for a call that has begun. */
  guard<Result>(call: () => Promise<Result>, abandon: () => void): Promise<Result> {
    return new Promise((resolve, reject) => {
      const fail = (error: Error): void => {
        abandon();
        reject(error);
      };
      if (this.isDown) return fail(new Error('The server does not answer'));
      this.pending.add(fail);
      if (!this.isWatching) void this.watch();
      void call()
        .then((result) => {
          this.answers++;
          resolve(result);
        }, reject)
        .finally(() => this.pending.delete(fail));
    });
  }

  close(): void {
    this.isClosed = true;
  }

  private async watch(): Promise<void> {
    this.isWatching = true;
    while (!this.isClosed && (this.isDown || this.pending.size > 0)) {
      const before = this.answers;
      await sleep(this.isDown ? RETRY_MS : SUSPICION_MS, undefined, { ref: false });
      if (!this.isDown && (this.answers !== before || this.pending.size === 0)) continue;

      const isAlive = await this.probe(AbortSignal.timeout(PROBE_TIMEOUT_MS)).then(
        () => true,
        () => false,
      );
      // If it was this process that stood still, its answers are waiting to be read.
      await nextTurn();
      this.isDown = !isAlive && this.answers === before;
      if (!this.isDown) continue;
      for (const fail of this.pending) fail(new Error('The server stopped answering'));
      this.pending.clear();
    }
    this.isWatching = false;
  }
}
