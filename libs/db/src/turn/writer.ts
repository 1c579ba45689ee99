import { setImmediate as nextTick } from 'node:timers/promises';
import type { Logger } from '@eludris/config';
import { ApiError } from '@eludris/todel';
import type { Backend } from '../driver';
import type { Queries } from '../tables';
import { interactiveTurn, type Interactive, type Work } from './interactive';
import type { Ledger } from './ledger';
import { applyNow, preparedTurn, type Prepared, type PreparedChange } from './prepared';

/** Runs `change` in a transaction. It must do nothing slow, as every other writer waits for it. */
export type Transact = <Result>(change: (work: Work) => Promise<Result>) => Promise<Result>;

/**
 * On the `first` attempt, a change may be prepared from what is remembered. `again` must read
 * afresh. The `last` runs inside the turn, where what it reads may yet be rolled back.
 */
export type Attempt = 'first' | 'again' | 'last';

/** Prepares a change and commits it, as often as it takes for its premises to hold. */
export type TransactPrepared = <Result>(
  prepare: (db: Queries, attempt: Attempt) => Promise<PreparedChange<Result>>,
) => Promise<Result>;

/** Hears of committed events, as the JSON of each `LoggedEvent`. */
export type Announce = (events: string[]) => void;

export interface Writer {
  transact: Transact;
  transactPrepared: TransactPrepared;
  /** Throws while this process cannot get its turn. */
  checkWrites: () => void;
  /** Whether this process has had no turn for a while. */
  isQuiet: () => boolean;
}

const MAX_WAITING = 20_000;
const STALLED_MS = 5000;
const QUIET_AFTER_MS = 30_000;

const tooBusy = (): ApiError =>
  new ApiError(503, { type: 'SERVER', info: 'Too many changes are waiting. Try again shortly' });

/**
 * Writers on all processes take turns, by locking the one `instance` row. So a check and the
 * write that depends on it cannot race, and IDs and events are numbered in the order of commits.
 * Changes that queue up meanwhile share the next turn, and its one flush to disk. The two kinds
 * of change alternate, so a message waits for at most one turn of the slower kind.
 */
export function createWriter(
  backend: Backend,
  db: Queries,
  announce: Announce,
  log: Logger,
): Writer {
  const prepared: Prepared[] = [];
  const interactive: Interactive[] = [];
  let turnStartedAt: number | undefined;
  let drainedAt = performance.now();

  function publish(ledger: Ledger | undefined): void {
    if (!ledger) return;
    const announcement = () => ledger.events.length > 0 && announce(ledger.events);
    for (const action of [announcement, ...ledger.outcomes]) {
      try {
        action();
      } catch (error) {
        log.error({ err: error }, 'What was to follow a commit failed');
      }
    }
  }

  async function drain(): Promise<void> {
    for (let wasPrepared = false; prepared.length + interactive.length > 0;) {
      turnStartedAt = performance.now();
      // Lets in the requests that have arrived. With SQLite, a turn itself never does.
      await nextTick();
      wasPrepared = prepared.length > 0 && (!wasPrepared || interactive.length === 0);
      publish(
        await (wasPrepared
          ? preparedTurn(backend, db, prepared)
          : interactiveTurn(backend, interactive)),
      );
    }
    turnStartedAt = undefined;
    drainedAt = performance.now();
  }

  function enqueue<Waiting>(queue: Waiting[], waiting: Waiting): void {
    if (queue.length >= MAX_WAITING) throw tooBusy();
    queue.push(waiting);
    if (turnStartedAt === undefined) void drain();
  }

  const transact: Transact = (change) =>
    new Promise((resolve, reject) => enqueue(interactive, { change, resolve, reject }));

  const tryToCommit = <Result>(change: PreparedChange<Result>) =>
    new Promise<{ result: Result } | undefined>((settle, reject) =>
      enqueue(prepared, {
        change,
        resolve: (result: Result) => settle({ result }),
        reject,
        retry: () => settle(undefined),
      }),
    );

  return {
    transact,
    async transactPrepared(prepare) {
      for (const attempt of ['first', 'again', 'again'] as const) {
        const committed = await tryToCommit(await prepare(db, attempt));
        if (committed) return committed.result;
      }
      return transact(async (work) =>
        applyNow(backend.engine, work, await prepare(work.db, 'last')),
      );
    },
    checkWrites() {
      if (performance.now() - (turnStartedAt ?? Infinity) > STALLED_MS)
        throw new Error('Another process is holding up all writes to the database');
    },
    isQuiet: () => performance.now() - drainedAt > QUIET_AFTER_MS,
  };
}
