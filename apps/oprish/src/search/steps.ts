import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database, Queries } from '@eludris/db';
import { ApiError } from '@eludris/todel';
import pLimit from 'p-limit';

/** One short read, for which a search waits its turn. */
export type Step = <Result>(read: (db: Queries) => Promise<Result>) => Promise<Result>;

const TIME_LIMIT_MS = 10_000;

/** All of a process's searches share this many connections, and leave it the others. */
const inLane = pLimit(2);

export const searchUnavailable = (info: string): ApiError =>
  new ApiError(503, { type: 'SERVER', info });

/** Runs one search in steps, between which it holds no connection and others are served. */
export class Steps {
  private deadline = performance.now() + TIME_LIMIT_MS;

  constructor(private readonly database: Database) {}

  get leftMs(): number {
    return this.deadline - performance.now();
  }

  /** For a single query. */
  readonly query: Step = (read) => this.run(() => read(this.database.db));

  readonly snapshot: Step = (read) => this.run(() => this.database.snapshot(read));

  /** Call it after giving results, as the time that a client takes to read them does not count. */
  restartClock(): void {
    this.deadline = performance.now() + TIME_LIMIT_MS;
  }

  private run<Result>(work: () => Promise<Result>): Promise<Result> {
    return inLane(async () => {
      if (this.leftMs < 0)
        throw searchUnavailable('This search takes too long. Add a word or a filter, or try later');
      const result = await work();
      // SQLite answers at once, so nothing else would give the event loop a turn.
      if (this.database.engine === 'sqlite') await nextTurn();
      return result;
    });
  }
}
