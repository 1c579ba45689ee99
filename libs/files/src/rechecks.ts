import { setImmediate as nextRound } from 'node:timers/promises';
import { lastEvent, type Queries } from '@eludris/db';

type Answer = (isAllowed: boolean) => void;

/** Answers whether something is still allowed, as the database has it after the asking. */
export type Recheck = (answer: Answer) => void;

interface Check {
  isAllowed: () => Promise<boolean>;
  /** The last event at the time when it passed. */
  passedAt?: number;
}

/**
 * Repeats checks cheaply, for files that are served from memory and can be locked. Access changes
 * only with an event. So all who wait share one look at the last event's number, and a check runs
 * again only if that has moved.
 */
export class Rechecks {
  private readonly waiting: [Check, Answer][] = [];
  private isRunning = false;

  constructor(private readonly db: Queries) {}

  of(isAllowed: Check['isAllowed']): Recheck {
    const check = { isAllowed };
    return (answer) => {
      this.waiting.push([check, answer]);
      if (!this.isRunning) void this.run();
    };
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    while (this.waiting.length > 0) {
      await nextRound();
      const batch = this.waiting.splice(0);
      // While the database is away, nothing passes.
      const seq = await this.renew(new Set(batch.map(([check]) => check))).catch(() => NaN);
      for (const [check, answer] of batch) answer(check.passedAt === seq);
    }
    this.isRunning = false;
  }

  private async renew(checks: Set<Check>): Promise<number> {
    const seq = await lastEvent(this.db);
    const outdated = [...checks].filter(({ passedAt }) => passedAt !== seq);
    await Promise.all(
      outdated.map(async (check) => {
        if (await check.isAllowed()) check.passedAt = seq;
      }),
    );
    return seq;
  }
}
