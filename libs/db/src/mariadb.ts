import { waitForServer, type Logger } from '@eludris/config';
import { ApiError, errorCode, outcomeUnknown, storageFull, unavailable } from '@eludris/todel';
import { createConnection } from 'mysql2';
import { createPool, type Pool, type ResultSetHeader } from 'mysql2/promise';
import type { Backend, Connection } from './driver';
import { Watchdog } from './watchdog';

const POOL_SIZE = 10;
const CONNECT_TIMEOUT_MS = 10_000;

/** MariaDB's numbers for: too many connections, shutting down, lock timeout, interrupted, killed. */
const OUTAGE_NUMBERS = new Set([1040, 1053, 1205, 1317, 1927]);
const DISK_FULL_NUMBERS = new Set([1021, 1114]);

/**
 * The server's defaults must not matter. The driver escapes values with backslashes, so
 * NO_BACKSLASH_ESCAPES in particular would turn users' text into SQL.
 */
const SESSION_SETUP = [
  "set names utf8mb4, autocommit = 1, sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION'",
  // A process that hangs in mid-write must not keep all other writers waiting.
  'set idle_write_transaction_timeout = 10',
  'set session transaction isolation level repeatable read',
];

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

  return {
    async run(sql, parameters) {
      try {
        // Closing the connection makes the server roll back whatever we had begun on it.
        const [result] = await watchdog.guard(
          () => connection.query(sql, [...parameters]),
          () => connection.destroy(),
        );
        return Array.isArray(result)
          ? { rows: result }
          : { rows: [], numAffectedRows: BigInt((result as ResultSetHeader).affectedRows) };
      } catch (error) {
        const fault = translate(error);
        const isInDoubt = sql === 'commit' && fault instanceof ApiError && fault.status === 503;
        throw isInDoubt ? outcomeUnknown('database', error) : fault;
      }
    },
    release: () => connection.release(),
  };
}

/** Resolves when the server says anything on a new connection, even a refusal. */
function probe(uri: string, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const connection = createConnection({ uri });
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

export async function openMariaDb(url: string, waitMs: number, log: Logger): Promise<Backend> {
  const uri = url.replace(/^mariadb:/i, 'mysql:');
  const watchdog = new Watchdog((signal) => probe(uri, signal));
  const pool = createPool({
    uri,
    charset: 'utf8mb4',
    // Numbers up to 2^53 arrive as numbers, and larger ones as exact strings.
    supportBigNumbers: true,
    connectionLimit: POOL_SIZE,
    connectTimeout: CONNECT_TIMEOUT_MS,
    enableKeepAlive: true,
    trace: false,
  });
  pool.pool.on('connection', (connection) => {
    for (const statement of SESSION_SETUP) {
      connection.query(statement, (error) => {
        if (error) connection.destroy();
      });
    }
  });

  const isTransient = (error: unknown): boolean =>
    translate(error) instanceof ApiError && errorCode(error) !== 'ER_HOST_NOT_PRIVILEGED';
  try {
    await waitForServer({ variable: 'DATABASE_URL', url, waitMs, log, isTransient }, async () => {
      await pool.query('select 1');
    });
  } catch (error) {
    await pool.end().catch(() => undefined);
    throw error;
  }

  return {
    engine: 'mariadb',
    beginWrite: 'begin',
    beginSnapshot: 'start transaction read only, with consistent snapshot',
    acquire: () => acquire(pool, watchdog),
    async close() {
      watchdog.close();
      await pool.end().catch(() => undefined);
    },
  };
}
