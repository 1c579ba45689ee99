import { describeWith, eventually, onCleanUp, startRedis } from '@eludris/testing';
import fc from 'fast-check';
import { Redis } from 'ioredis';
import { lenientLimiter } from './lenient-limiter';
import { RedisLimiter } from './redis-limiter';

describeWith(['redis-server'], 'counting on trust', () => {
  const limit = { limit: 30, reset_after: 3600 };
  let redis;
  let keys = 0;
  beforeAll(async () => {
    redis = new Redis((await startRedis()).url, { protocol: 2 });
    onCleanUp(() => redis.disconnect());
  });
  const startProcess = () => lenientLimiter(new RedisLimiter(redis));

  it.each([
    [1, 30],
    [2, 33],
    [3, 36],
  ])('admits the limit over %d processes, and at most %d', async (count, most) => {
    const request = fc.record({ at: fc.nat(count - 1), onTrust: fc.boolean() });
    const batches = fc.array(fc.array(request, { maxLength: 12 }), { maxLength: 40, size: 'max' });
    await fc.assert(
      fc.asyncProperty(batches, async (all) => {
        const [key, processes] = [`key-${++keys}`, Array.from({ length: count }, startProcess)];
        let admitted = 0;
        for (const batch of all) {
          const usages = await Promise.all(
            batch.map(async ({ at, onTrust }) =>
              onTrust
                ? processes[at].chargeOnTrust(key, limit)
                : processes[at].charge(key, limit, { requests: 1 }),
            ),
          );
          admitted += usages.filter(({ refused }) => !refused).length;
        }
        expect(admitted).toBeGreaterThanOrEqual(Math.min(all.flat().length, limit.limit));
        expect(admitted).toBeLessThanOrEqual(most);
      }),
    );
  });

  it('asks only after a tenth of the limit, and keeps the window that it has announced', async () => {
    const limiter = startProcess();
    const usages = [1, 2, 3].map(() => limiter.chargeOnTrust('window', limit));
    expect(usages.map(({ requests }) => requests)).toEqual([1, 2, 3]);
    await eventually(() => expect(Date.now() - usages[0].windowStart).toBeGreaterThan(200));
    expect(await redis.exists('window')).toBe(0);

    const asked = Date.now();
    const fourth = await limiter.chargeOnTrust('window', limit);
    expect([fourth.requests, await redis.hget('window', 'requests')]).toEqual([4, '4']);
    // It is later only by the time that the question took to arrive.
    expect(fourth.windowStart - usages[0].windowStart).toBeLessThan(Date.now() - asked + 50);
  });

  it('does not carry what it has granted into the next window', async () => {
    const [limiter, short] = [startProcess(), { limit: 30, reset_after: 1 }];
    const { windowStart } = await limiter.chargeOnTrust('short', short);
    await eventually(() => expect(Date.now() - windowStart).toBeGreaterThan(1010));
    expect(await limiter.charge('short', short, { requests: 1 })).toMatchObject({ requests: 1 });
  });
});
