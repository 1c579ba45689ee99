import type { Logger } from '@eludris/config';
import pLimit, { type LimitFunction } from 'p-limit';

const MAX_WAITING = 500;

/** Work that no request waits for. A failure is logged, and undoes nothing. */
export class Background {
  private readonly inTurn: LimitFunction;
  private readonly unfinished = new Set<Promise<void>>();

  constructor(
    private readonly name: string,
    atOnce: number,
    private readonly log: Logger,
  ) {
    this.inTurn = pLimit(atOnce);
  }

  run(job: () => Promise<void>): void {
    if (this.unfinished.size >= MAX_WAITING)
      return this.log.warn(`${this.name} skipped: too many are waiting`);
    const running = this.inTurn(job)
      .catch((error: unknown) => this.log.warn({ err: error }, `${this.name} failed`))
      .finally(() => this.unfinished.delete(running));
    this.unfinished.add(running);
  }

  async finished(): Promise<void> {
    await Promise.all(this.unfinished);
  }
}
