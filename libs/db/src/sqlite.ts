import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '@eludris/config';
import { errorCode, errorMessage, storageFull, unavailable } from '@eludris/todel';
import Sqlite from 'better-sqlite3';
import type { QueryResult } from 'kysely';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { Backend } from './driver';

const BUSY_TIMEOUT_MS = 10_000;
const BUSY_RETRY_MS = 5;

/** Waits out another process's lock. SQLite's own wait would block the event loop. */
async function whenUnlocked<Result>(action: () => Result): Promise<Result> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      return action();
    } catch (error) {
      const code = errorCode(error);
      if (code === 'SQLITE_FULL' || code === 'SQLITE_IOERR_SHMSIZE') throw storageFull(error);
      if (!code?.startsWith('SQLITE_BUSY')) throw error;
      if (Date.now() > deadline) throw unavailable('database', error);
      await sleep(BUSY_RETRY_MS);
    }
  }
}

async function openFile(dataFolder: string): Promise<Sqlite.Database> {
  const path = join(dataFolder, 'eludris.db');
  try {
    mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
    const file = new Sqlite(path, { timeout: 0 });
    await whenUnlocked(() => {
      file.pragma('journal_mode = WAL');
      // With less, a power cut could undo a write that we have acknowledged.
      file.pragma('synchronous = FULL');
      file.pragma('foreign_keys = ON');
    });
    return file;
  } catch (error) {
    throw new SetupError(`Cannot open ${path} (ELUDRIS_DATA): ${errorMessage(error)}`);
  }
}

export async function openSqlite(dataFolder: string): Promise<Backend> {
  const file = await openFile(dataFolder);
  const statements = new LRUCache<string, Sqlite.Statement>({
    max: 300,
    memoMethod: (sql) => file.prepare(sql),
  });

  const runNow = (sql: string, parameters: readonly unknown[]): QueryResult<unknown> => {
    const statement = statements.memo(sql);
    return statement.reader
      ? { rows: statement.all(parameters) }
      : { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
  };
  const run = (sql: string, parameters: readonly unknown[]) =>
    whenUnlocked(() => runNow(sql, parameters));

  // There is one connection, and its users take turns.
  const inTurn = pLimit(1);
  return {
    engine: 'sqlite',
    beginWrite: 'begin immediate',
    beginSnapshot: 'begin',
    acquire: () =>
      new Promise((lend) => {
        void inTurn(() => new Promise<void>((release) => lend({ run, release })));
      }),
    close: () => inTurn(() => void file.close()),
  };
}
