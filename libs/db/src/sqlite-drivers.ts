/** Node's own SQLite needs no install script, which newer npm skips. Older Node needs the package. */
import { dirname } from 'node:path';
import { SetupError } from '@eludris/config';
import { errorCode } from '@eludris/todel';
import type { QueryResult } from 'kysely';

export type RunStatement = (parameters: readonly unknown[]) => QueryResult<unknown>;

/** It never waits for a lock. Its errors have a `code` such as `SQLITE_BUSY`. A blob may be no Buffer. */
export interface SqliteFile {
  prepare(sql: string): RunStatement;
  close(): void;
}

type OpenFile = (path: string) => SqliteFile;

interface BuiltInStatement {
  columns(): unknown[];
  all(...parameters: unknown[]): unknown[];
  run(...parameters: unknown[]): { changes: number };
}

interface BuiltIn {
  DatabaseSync: new (path: string) => { prepare(sql: string): BuiltInStatement; close(): void };
}

const CODES: Record<number, string | undefined> = {
  5: 'SQLITE_BUSY',
  13: 'SQLITE_FULL',
  4874: 'SQLITE_IOERR_SHMSIZE',
};

function withCodes<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { errcode = 0 } = error as { errcode?: number };
    // The low byte is the general code.
    const code = CODES[errcode] ?? CODES[errcode & 0xff];
    throw code ? Object.assign(error as Error, { code }) : error;
  }
}

/** Before Node 24, it lacks what we need, or cuts text short at a NUL. */
function isSound({ DatabaseSync }: BuiltIn): boolean {
  const scratch = new DatabaseSync(':memory:');
  const echo = scratch.prepare('select ? as text');
  const isWhole = 'columns' in echo && (echo.all('a\0b') as { text: string }[])[0]?.text === 'a\0b';
  scratch.close();
  return isWhole;
}

function builtInDriver(): OpenFile | undefined {
  // Some versions announce the module as an experiment, which is nothing for an operator to act on.
  const emitWarning = process.emitWarning.bind(process);
  process.emitWarning = () => undefined;
  const sqlite = process.getBuiltinModule('node:sqlite') as BuiltIn | undefined;
  process.emitWarning = emitWarning;
  if (!sqlite || !isSound(sqlite)) return undefined;

  return (path) => {
    const file = new sqlite.DatabaseSync(path);
    return {
      prepare(sql) {
        const statement = withCodes(() => file.prepare(sql));
        const run: RunStatement =
          statement.columns().length > 0
            ? (parameters) => ({ rows: statement.all(...parameters) })
            : (parameters) => ({
                rows: [],
                numAffectedRows: BigInt(statement.run(...parameters).changes),
              });
        return (parameters) => withCodes(() => run(parameters));
      },
      close: () => file.close(),
    };
  };
}

function missingDriver(error: unknown): SetupError {
  const fix =
    errorCode(error) === 'ERR_MODULE_NOT_FOUND'
      ? 'install Python, make and a C++ compiler, and then Eludris again, without --omit=optional'
      : `run "npm rebuild better-sqlite3" in ${dirname(import.meta.dirname)}`;
  return new SetupError(
    `Node ${process.version} needs the SQLite driver better-sqlite3, which is not built for it. ` +
      `Use the newest LTS of Node, which needs no driver, or ${fix}.`,
  );
}

async function packagedDriver(): Promise<OpenFile> {
  try {
    const { default: Sqlite } = await import('better-sqlite3');
    // Only now does it look for its compiled part.
    new Sqlite(':memory:').close();
    return (path) => {
      const file = new Sqlite(path, { timeout: 0 });
      return {
        prepare(sql) {
          const statement = file.prepare(sql);
          return statement.reader
            ? (parameters) => ({ rows: statement.all(parameters) })
            : (parameters) => ({
                rows: [],
                numAffectedRows: BigInt(statement.run(parameters).changes),
              });
        },
        close: () => void file.close(),
      };
    };
  } catch (error) {
    throw missingDriver(error);
  }
}

export const loadSqliteDriver = async (): Promise<OpenFile> => builtInDriver() ?? packagedDriver();
