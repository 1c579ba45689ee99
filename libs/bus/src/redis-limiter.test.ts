import { describeWith, onCleanUp, startRedis } from '@eludris/testing';
import fc from 'fast-check';
import { Redis } from 'ioredis';
import { MemoryLimiter } from './memory-limiter';
import { RedisLimiter } from './redis-limiter';

describeWith(['redis-server'], 'the shared limiter', () => {
  it('counts as the one in memory does, however the charges are batched', async () => {
    const redis = new Redis((await startRedis()).url, { protocol: 2 });
    onCleanUp(() => redis.disconnect());
    const limiters = [new RedisLimiter(redis), new MemoryLimiter()];
    const limit = { limit: 5, reset_after: 3600, file_size_limit: 10 };
    const charge = fc.record({
      key: fc.constantFrom('a', 'b'),
      cost: fc.constantFrom(
        { requests: 1 },
        { bytes: 4 },
        { bytes: -3 },
        { bytes: -1, window: 1 },
        { requests: 2, grantedForMs: 1000 },
      ),
    });
    let round = 0;

    async function usagesIn(limiter, batches) {
      const usages = [];
      for (const batch of batches) {
        const charges = batch.map(({ key, cost }) => limiter.charge(key + round, limit, cost));
        usages.push(...(await Promise.all(charges)));
      }
      return usages.map(({ refused, requests, bytes }) => [refused, requests, bytes]);
    }
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(charge, { maxLength: 30, size: 'max' })),
        async (batches) => {
          round++;
          const [shared, local] = await Promise.all(
            limiters.map((each) => usagesIn(each, batches)),
          );
          expect(shared).toEqual(local);
        },
      ),
    );
  });
});
