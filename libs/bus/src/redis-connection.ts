import { waitForServer, type Logger } from '@eludris/config';
import { errorMessage, unavailable } from '@eludris/todel';
import { Redis } from 'ioredis';

export const COMMAND_TIMEOUT_MS = 2000;
const RECONNECT_MS = 250;
const PING_INTERVAL_MS = 1000;

const isRefusal = (error: unknown): boolean =>
  /^(WRONGPASS|NOAUTH|NOPERM|DENIED|ERR)/.test(errorMessage(error));

/** A connection that fails fast while the server is away, and comes back by itself. */
export async function connectRedis(
  url: string,
  waitMs: number,
  log: Logger,
  pingIntervalMs = PING_INTERVAL_MS,
): Promise<Redis> {
  let established = false;
  let lastError: unknown;
  const redis = new Redis(url, {
    // RESP2 is what KeyDB, Valkey and Redis all have in common.
    protocol: 2,
    lazyConnect: true,
    connectTimeout: COMMAND_TIMEOUT_MS,
    commandTimeout: COMMAND_TIMEOUT_MS,
    // A command that we have reported as failed must not be sent later.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    autoResubscribe: false,
    disconnectTimeout: 100,
    retryStrategy: () => (established ? RECONNECT_MS : null),
  });
  redis.on('error', (error) => (lastError = error));

  const isTransient = (error: unknown): boolean => !isRefusal(error);
  await waitForServer({ variable: 'REDIS_URL', url, waitMs, log, isTransient }, async () => {
    // `connect` only ever says "Connection is closed". The cause comes as an event.
    await redis.connect().catch((error: unknown) => {
      throw lastError ?? error;
    });
  });
  established = true;

  // A network that drops packets breaks a connection without closing it.
  const watchdog = setInterval(() => {
    if (redis.status !== 'ready') return;
    const { stream } = redis;
    const { bytesRead } = stream;
    // If it was this process that stood still, the answer is waiting to be read.
    redis
      .ping()
      .catch(() => setImmediate(() => stream.bytesRead === bytesRead && stream.destroy()));
  }, pingIntervalMs).unref();
  redis.once('end', () => clearInterval(watchdog));
  return redis;
}

export function asOutage(error: unknown): never {
  throw unavailable('event bus (KeyDB)', error);
}
