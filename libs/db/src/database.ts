import { SetupError, type Deployment, type Logger } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import { sql } from 'kysely';
import { queriesOn, type Backend, type Engine } from './driver';
import { migrate } from './migrate';
import type { Queries, Tables } from './tables';
import { createTransact, type Transact } from './transact';

export interface Database {
  engine: Engine;
  instanceId: number;
  /** For reading. Every write goes through `transact`. */
  db: Queries;
  transact: Transact;
  /** Throws when the database does not answer. */
  check: () => Promise<void>;
  close: () => Promise<void>;
}

type Location = Pick<Deployment, 'databaseUrl' | 'dataFolder' | 'startupWaitMs'>;

async function openBackend(location: Location, log: Logger): Promise<Backend> {
  const { databaseUrl, dataFolder, startupWaitMs } = location;
  return databaseUrl === undefined
    ? (await import('./sqlite')).openSqlite(dataFolder)
    : (await import('./mariadb')).openMariaDb(databaseUrl, startupWaitMs, log);
}

/** Connects to MariaDB when it is configured, else opens SQLite, and brings the schema up to date. */
export async function openDatabase(location: Location, log: Logger): Promise<Database> {
  const backend = await openBackend(location, log);
  const { engine } = backend;
  const db = queriesOn<Tables>(backend);
  try {
    await migrate(db, engine);
    const instance = await db.selectFrom('instance').select('id').executeTakeFirstOrThrow();
    return {
      engine,
      instanceId: instance.id,
      db,
      transact: createTransact(db, engine),
      check: async () => void (await sql`select 1`.execute(db)),
      close: () => backend.close(),
    };
  } catch (error) {
    await backend.close();
    if (error instanceof SetupError) throw error;
    throw new SetupError(`Cannot prepare the database: ${errorMessage(error)}`);
  }
}
