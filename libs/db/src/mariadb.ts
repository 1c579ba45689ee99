import { SetupError, waitForServer, type Logger } from '@eludris/config';
import { ApiError, errorCode, outcomeUnknown, storageFull, unavailable } from '@eludris/todel';
import { createConnection, type ConnectionOptions } from 'mysql2';
import { createPool, type Pool, type PoolOptions, type ResultSetHeader } from 'mysql2/promise';
import { sizeOf, type Backend, type Connection, type Statement } from './driver';
import { CONNECT_TIMEOUT_MS, greetServer } from './mariadb-greeting';
import { readMariaDbUrl } from './mariadb-url';
import { Watchdog } from './watchdog';

const POOL_SIZE = 10;

/** MariaDB's numbers for: too many connections, shutting down, lock timeout, interrupted, killed. */
const OUTAGE_NUMBERS = new Set([1040, 1053, 1205, 1317, 1927]);
const DISK_FULL_NUMBERS = new Set([1021, 1114]);

/**
 * The server's defaults must not matter. The driver escapes values with backslashes, so
 * NO_BACKSLASH_ESCAPES in particular would turn users' text into SQL.
 */
const SESSION_SETUP = [
  "set names utf8mb4, autocommit = 1, sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION'",
  // A backup holds its snapshot for as long as it takes.
  'set idle_transaction_timeout = 0, idle_readonly_transaction_timeout = 0',
  'set session transaction isolation level repeatable read',
];

/**
 * A process that hangs in its turn must not keep all other writers waiting, wherever it hangs:
 * between statements, or half way through sending one or reading its answer. A restore lifts this.
 */
const WRITER_SETUP = `set idle_transaction_timeout = 10, idle_write_transaction_timeout = 0,
  net_read_timeout = 10, net_write_timeout = 10`;

/** Far below the 16 MB that MariaDB takes at once by default, even if every character is escaped. */
const ROUND_TRIP_SIZE = 1_500_000;

function inRoundTrips(statements: Statement[]): Statement[][] {
  const trips: Statement[][] = [];
  let size = Infinity;
  for (const statement of statements) {
    size += sizeOf(statement.parameters);
    if (size <= ROUND_TRIP_SIZE) trips.at(-1)?.push(statement);
    else {
      trips.push([statement]);
      size = sizeOf(statement.parameters);
    }
  }
  return trips;
}

function translate(error: unknown): unknown {
  const { errno = 0, sqlState } = error as { errno?: number; sqlState?: string };
  if (DISK_FULL_NUMBERS.has(errno)) return storageFull(error);
  // Only an answer from the server has an SQL state.
  const isOutage = sqlState === undefined || OUTAGE_NUMBERS.has(errno);
  return isOutage ? unavailable('database', error) : error;
}

async function acquire(pool: Pool, watchdog: Watchdog): Promise<Connection> {
  let isAbandoned = false;
  const connection = await watchdog
    .guard(
      async () => {
        const lent = await pool.getConnection();
        if (isAbandoned) lent.release();
        return lent;
      },
      () => (isAbandoned = true),
    )
    .catch((error: unknown) => {
      throw translate(error);
    });

  async function send(statements: Statement[]): Promise<unknown[]> {
    const text = statements.map(({ sql }) => sql).join(';');
    const values = statements.flatMap(({ parameters }) => parameters);
    try {
      // Closing the connection makes the server roll back whatever we had begun on it.
      const [result] = await watchdog.guard(
        () => connection.query(text, values),
        () => connection.destroy(),
      );
      return statements.length === 1 ? [result] : (result as unknown[]);
    } catch (error) {
      const fault = translate(error);
      const isInDoubt =
        statements.at(-1)?.sql === 'commit' && fault instanceof ApiError && fault.status === 503;
      throw isInDoubt ? outcomeUnknown('database', error) : fault;
    }
  }

  return {
    async run(sql, parameters) {
      const [result] = await send([{ sql, parameters }]);
      return Array.isArray(result)
        ? { rows: result }
        : { rows: [], numAffectedRows: BigInt((result as ResultSetHeader).affectedRows) };
    },
    async runAll(statements) {
      const results = [];
      for (const trip of inRoundTrips(statements)) results.push(...(await send(trip)));
      return results.map((result) => (Array.isArray(result) ? (result as unknown[]) : []));
    },
    release: () => connection.release(),
  };
}

/** Resolves when the server says anything on a new connection, even a refusal. */
function probe(options: ConnectionOptions, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const connection = createConnection({ ...options });
    const settle = (error?: Error | null): void => {
      if (error && !('sqlState' in error)) reject(error);
      else resolve();
    };
    signal.addEventListener('abort', () => {
      connection.destroy();
      reject(new Error('No answer'));
    });
    connection.on('error', settle).ping((error) => {
      settle(error);
      if (!error) connection.end();
    });
  });
}

function openPool(options: PoolOptions, setUp: string[]): Pool {
  const pool = createPool({
    charset: 'utf8mb4',
    // Numbers up to 2^53 arrive as numbers, and larger ones as exact strings.
    supportBigNumbers: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    enableKeepAlive: true,
    trace: false,
    ...options,
  });
  pool.pool.on('connection', (connection) => {
    for (const statement of setUp) {
      connection.query(statement, (error) => {
        if (error) connection.destroy();
      });
    }
  });
  return pool;
}

/** Waiting cures neither a server's refusal nor a fault in TLS. */
const isTransient = (error: unknown): boolean =>
  !(error instanceof SetupError) &&
  translate(error) instanceof ApiError &&
  !/^(ER_HOST_NOT_PRIVILEGED|HANDSHAKE_(NO_)?SSL_)/.test(errorCode(error) ?? '');

/** Waits for the server, and gives the options that reach it. */
async function findServer(url: string, waitMs: number, log: Logger): Promise<ConnectionOptions> {
  const address = readMariaDbUrl(url, 'DATABASE_URL');
  let working = address.options;
  await waitForServer({ variable: 'DATABASE_URL', url, waitMs, log, isTransient }, async () => {
    const { connection, options } = await greetServer(address);
    const [rows] = await connection
      .query('select version() as version')
      .finally(() => connection.end());
    const version = (rows as { version: string }[])[0]?.version ?? '';
    if (!/mariadb/i.test(version))
      throw new SetupError(
        `Eludris needs MariaDB, and this server is MySQL ${version}. Its SQL differs.`,
      );
    working = options;
  });
  return working;
}

export async function openMariaDb(url: string, waitMs: number, log: Logger): Promise<Backend> {
  const options = await findServer(url, waitMs, log);
  const watchdog = new Watchdog((signal) => probe(options, signal));
  const pool = openPool({ ...options, connectionLimit: POOL_SIZE }, SESSION_SETUP);
  const writer = openPool({ ...options, connectionLimit: 1, multipleStatements: true }, [
    ...SESSION_SETUP,
    WRITER_SETUP,
  ]);

  return {
    engine: 'mariadb',
    beginWrite: 'begin',
    beginSnapshot: 'start transaction read only, with consistent snapshot',
    acquire: () => acquire(pool, watchdog),
    acquireWriter: () => acquire(writer, watchdog),
    async close() {
      watchdog.close();
      await Promise.allSettled([pool.end(), writer.end()]);
    },
  };
}
