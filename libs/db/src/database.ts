import { SetupError, type Deployment, type Logger } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import { sql } from 'kysely';
import type { Connection } from 'mysql2/promise';
import { queriesOn, type Backend, type Engine } from './driver';
import { migrate } from './migrate';
import type { Queries, Tables } from './tables';
import { createWriter, type Announce, type Writer } from './turn/writer';

/** A database as it is, whatever its schema. */
export interface DatabaseConnection {
  engine: Engine;
  /** For reading. Every write takes a turn. */
  db: Queries;
  /** Runs several reads that all see the same moment, without holding up writers. */
  snapshot: <Result>(read: (db: Queries) => Promise<Result>) => Promise<Result>;
  /** Throws when the database does not answer. */
  check: () => Promise<void>;
  close: () => Promise<void>;
}

export interface Database extends DatabaseConnection, Writer {
  instanceId: number;
  tokenSecret: string;
  /** On SQLite, gets what has been deleted out of the files. `atAnySize` is for before serving. */
  wipeDeleted: (options?: { atAnySize: boolean }) => Promise<void>;
}

type Location = Pick<Deployment, 'databaseUrl' | 'dataFolder' | 'startupWaitMs'>;

async function openBackend(location: Location, log: Logger): Promise<Backend> {
  const { databaseUrl, dataFolder, startupWaitMs } = location;
  return databaseUrl === undefined
    ? (await import('./sqlite')).openSqlite(dataFolder, log)
    : (await import('./mariadb')).openMariaDb(databaseUrl, startupWaitMs, log);
}

function connectionTo(backend: Backend): DatabaseConnection {
  const db = queriesOn<Tables>(backend);
  return {
    engine: backend.engine,
    db,
    snapshot: (read) => db.transaction().setAccessMode('read only').execute(read),
    check: async () => void (await sql`select 1`.execute(db)),
    close: () => backend.close(),
  };
}

/** A plain connection to someone else's MariaDB or MySQL. `source` says where its URL was given. */
export async function connectForeign(url: string, source: string): Promise<Connection> {
  const [{ readMariaDbUrl }, { greetServer }] = await Promise.all([
    import('./mariadb-url'),
    import('./mariadb-greeting'),
  ]);
  return (await greetServer(readMariaDbUrl(url, source))).connection;
}

/** Connects to MariaDB when it is configured, and else opens SQLite. */
export const connectDatabase = async (
  location: Location,
  log: Logger,
): Promise<DatabaseConnection> => connectionTo(await openBackend(location, log));

/**
 * Connects, and brings the schema up to date. Without `announce`, gateways still find new events
 * in the database, a moment later.
 */
export async function openDatabase(
  location: Location,
  log: Logger,
  announce: Announce = () => undefined,
): Promise<Database> {
  const backend = await openBackend(location, log);
  const connection = connectionTo(backend);
  const { db, engine } = connection;
  try {
    await migrate(db, engine);
    await backend.wipeOlder?.().catch((error: unknown) => {
      log.warn(
        { err: error },
        'Could not clear deleted text out of the database file. The next start tries again',
      );
    });
    const instance = await db.selectFrom('instance').selectAll().executeTakeFirstOrThrow();
    return {
      ...connection,
      instanceId: instance.id,
      tokenSecret: instance.token_secret,
      wipeDeleted: async (options) => backend.wipeDeleted?.(options),
      ...createWriter(backend, db, announce, log),
    };
  } catch (error) {
    await connection.close();
    if (error instanceof SetupError) throw error;
    throw new SetupError(`Cannot prepare the database: ${errorMessage(error)}`);
  }
}
