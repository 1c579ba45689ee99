/** Asks every process for an answer, which it leaves in a list. It has a channel of its own, so that Effis hears no events. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Transport } from './bus';
import { asOutage } from './redis-connection';

/** Longer than a health check may take. */
const PATIENCE_MS = 3500;
const POLL_MS = 25;
/** Little depends on this connection, and pings are much of what an idle process costs. */
const PING_INTERVAL_MS = 15_000;

const ignore = (): void => undefined;

export function redisRollCall(
  redis: Redis,
  connect: (pingIntervalMs: number) => Promise<Redis>,
): Pick<Transport, 'answerRollCalls' | 'callRoll'> {
  const channel = `eludris:${redis.options.db ?? 0}:roll_call`;
  const listOf = (call: string): string => `roll_call:${call}`;
  return {
    async answerRollCalls(answer) {
      const listener = await connect(PING_INTERVAL_MS);
      const reply = async (list: string) =>
        redis
          .multi()
          .rpush(list, await answer())
          .pexpire(list, 2 * PATIENCE_MS)
          .exec();
      const subscribe = () => listener.subscribe(channel).catch(ignore);
      listener.on(
        'message',
        (_channel: string, call: string) => void reply(listOf(call)).catch(ignore),
      );
      listener.on('ready', () => void subscribe());
      await subscribe();
      return () => listener.disconnect();
    },
    async callRoll() {
      const call = randomUUID();
      const asked = await redis.publish(channel, call).catch(asOutage);
      for (const deadline = performance.now() + PATIENCE_MS; ; await sleep(POLL_MS)) {
        const answers = await redis.lrange(listOf(call), 0, -1).catch(asOutage);
        if (answers.length >= asked || performance.now() > deadline) return answers;
      }
    },
  };
}
