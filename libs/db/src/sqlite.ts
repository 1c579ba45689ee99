import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTick, setTimeout as sleep } from 'node:timers/promises';
import {
  makePrivate,
  PRIVATE_FILE,
  PRIVATE_FOLDER,
  SetupError,
  type Logger,
} from '@eludris/config';
import { errorCode, errorMessage, storageFull, unavailable } from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { sqlitePath, type Backend, type Connection } from './driver';
import { loadSqliteDriver, type RunStatement, type SqliteFile } from './sqlite-drivers';
import { wipingOn } from './sqlite-wiping';

const BUSY_TIMEOUT_MS = 10_000;
const BUSY_RETRY_MS = 5;

/** Queries run on the event loop. After this long, whatever else is waiting for it goes first. */
const SLICE_MS = 5;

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

const cannotOpen = (path: string, error: unknown): SetupError =>
  new SetupError(`Cannot open ${path} (ELUDRIS_DATA): ${errorMessage(error)}`);

/** SQLite would make a file that anyone can read. Those that it adds later get the same mode. */
function preparePrivateFile(dataFolder: string, log: Logger): string {
  const path = sqlitePath(dataFolder);
  try {
    mkdirSync(dataFolder, { recursive: true, mode: PRIVATE_FOLDER });
    // Closing a file that is in use would drop this process's locks on it.
    if (!existsSync(path)) writeFileSync(path, '', { flag: 'a', mode: PRIVATE_FILE });
    for (const suffix of ['', '-wal', '-shm', '-journal'])
      makePrivate(realpathSync(path) + suffix, (message) => log.warn(message));
    return path;
  } catch (error) {
    throw cannotOpen(path, error);
  }
}

async function openFile(open: (path: string) => SqliteFile, path: string): Promise<SqliteFile> {
  try {
    const file = open(path);
    await whenUnlocked(() => {
      file.prepare('pragma journal_mode = WAL')([]);
      // With less, a power cut could undo a write that we have acknowledged.
      file.prepare('pragma synchronous = FULL')([]);
      file.prepare('pragma foreign_keys = ON')([]);
      // Or erased text would stay readable in the file's free space.
      file.prepare('pragma secure_delete = ON')([]);
    });
    return file;
  } catch (error) {
    throw cannotOpen(path, error);
  }
}

/** One connection, whose users take turns. */
function connectionTo(file: SqliteFile): Pick<Backend, 'acquire' | 'close'> {
  const statements = new LRUCache<string, RunStatement>({
    max: 300,
    memoMethod: (sql) => file.prepare(sql),
  });

  const run: Connection['run'] = (sql, parameters) =>
    whenUnlocked(() => statements.memo(sql)(parameters));
  const runAll: Connection['runAll'] = async (all) => {
    const results = [];
    for (const { sql, parameters } of all) results.push((await run(sql, parameters)).rows);
    return results;
  };

  let sliceEnd: number | undefined;
  async function shareEventLoop(): Promise<void> {
    if (performance.now() > (sliceEnd ?? Infinity)) await nextTick();
    if (sliceEnd !== undefined) return;
    sliceEnd = performance.now() + SLICE_MS;
    setImmediate(() => (sliceEnd = undefined));
  }

  const inTurn = pLimit(1);
  return {
    acquire: () =>
      new Promise((lend) => {
        void inTurn(async () => {
          await shareEventLoop();
          await new Promise<void>((release) => lend({ run, runAll, release }));
        });
      }),
    close: () => inTurn(() => file.close()),
  };
}

export async function openSqlite(dataFolder: string, log: Logger): Promise<Backend> {
  const open = await loadSqliteDriver();
  const path = preparePrivateFile(dataFolder, log);
  const reader = connectionTo(await openFile(open, path));
  const writer = connectionTo(await openFile(open, path));
  return {
    ...wipingOn(() => writer.acquire()),
    engine: 'sqlite',
    beginWrite: 'begin immediate',
    beginSnapshot: 'begin',
    acquire: () => reader.acquire(),
    acquireWriter: () => writer.acquire(),
    close: async () => void (await Promise.all([reader.close(), writer.close()])),
  };
}
