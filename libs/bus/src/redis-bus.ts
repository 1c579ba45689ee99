import type { Logger } from '@eludris/config';
import { outcomeUnknown } from '@eludris/todel';
import type { Redis } from 'ioredis';
import type { Listener, Transport } from './bus';
import type { BusEvent } from './events';
import { redisNonces } from './nonces';
import { asOutage, connectRedis } from './redis-connection';
import { RedisLimiter } from './redis-limiter';
import { redisRollCall } from './redis-roll-call';

const PUBLISH_ONCE = `
if redis.call('SET', KEYS[1], '', 'NX', 'EX', ARGV[1]) then redis.call('PUBLISH', ARGV[2], ARGV[3]) end`;

async function listen(redis: Redis, channel: string, listener: Listener, log: Logger) {
  let subscribed = true;
  redis.on('message', (_channel: string, message: string) => {
    try {
      listener.onEvent(JSON.parse(message) as BusEvent);
    } catch (error) {
      log.error({ err: error }, `Ignored a message on ${channel} that is not an event`);
    }
  });
  redis.on('close', () => {
    if (!subscribed) return;
    subscribed = false;
    log.warn('Lost the subscription to KeyDB');
    listener.onLost();
  });
  redis.on('ready', () => {
    const { stream } = redis;
    redis.subscribe(channel).then(
      () => {
        subscribed = true;
        log.info('Subscribed to KeyDB again');
        listener.onRestored();
      },
      () => stream.destroy(),
    );
  });
  await redis.subscribe(channel);
  return () => {
    subscribed = false;
    redis.disconnect();
  };
}

export async function openRedisBus(url: string, waitMs: number, log: Logger): Promise<Transport> {
  const redis = await connectRedis(url, waitMs, log);
  // Channels span all of a server's numbered databases, and each may belong to another instance.
  const channel = `eludris:${redis.options.db ?? 0}:events`;
  return {
    limiter: new RedisLimiter(redis),
    spendNonce: (era, nonce) => redisNonces(redis)(era, nonce).catch(asOutage),
    async publish(json, once) {
      const wasConnected = redis.status === 'ready' && redis.stream.writable;
      const sent = once
        ? redis.eval(PUBLISH_ONCE, 1, `sent:${once.key}`, once.seconds, channel, json)
        : redis.publish(channel, json);
      await sent.catch((error: unknown) => {
        // A command that has left us may yet be run by a server that was only paused.
        throw wasConnected ? outcomeUnknown('event bus (KeyDB)', error) : asOutage(error);
      });
    },
    subscribe: async (listener) =>
      listen(await connectRedis(url, waitMs, log), channel, listener, log),
    ...redisRollCall(redis, (pingIntervalMs) => connectRedis(url, waitMs, log, pingIntervalMs)),
    check: async () => void (await redis.ping().catch(asOutage)),
    close: () => redis.disconnect(),
  };
}
