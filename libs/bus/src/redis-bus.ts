import type { Logger } from '@eludris/config';
import type { Redis } from 'ioredis';
import type { Bus, Listener } from './bus';
import type { BusEvent } from './events';
import { asOutage, connectRedis } from './redis-connection';
import { RedisLimiter } from './redis-limiter';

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

export async function openRedisBus(url: string, waitMs: number, log: Logger): Promise<Bus> {
  const redis = await connectRedis(url, waitMs, log);
  // Channels span all of a server's numbered databases, and each may belong to another instance.
  const channel = `eludris:${redis.options.db ?? 0}:events`;
  return {
    limiter: new RedisLimiter(redis),
    publish: async (event) =>
      void (await redis.publish(channel, JSON.stringify(event)).catch(asOutage)),
    subscribe: async (listener) =>
      listen(await connectRedis(url, waitMs, log), channel, listener, log),
    check: async () => void (await redis.ping().catch(asOutage)),
    close: () => redis.disconnect(),
  };
}
