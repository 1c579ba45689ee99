import fc from 'fast-check';
import { ELUDRIS_EPOCH, nextId, parseId, timeOfId, toFullId, toShortId } from './ids';

const runs = { seed: 7159, numRuns: 500 };
const shortId = fc.integer({ min: 65_536, max: Number.MAX_SAFE_INTEGER });
const instanceId = fc.integer({ min: 0, max: 2 ** 48 - 1 });
const time = fc.integer({ min: (ELUDRIS_EPOCH + 1) * 1000, max: Date.UTC(3000, 0) });

it('lays an ID out as seconds, instance and sequence', () => {
  const id = nextId(nextId(0, 1_650_000_005_999), 1_650_000_005_000);
  expect(id).toBe(5 * 65_536 + 1);
  expect(toFullId(id, 0xabcdef012345).toString(16)).toBe('5abcdef0123450001');
});

it('converts between the two forms without loss, and reads both', () => {
  fc.assert(
    fc.property(shortId, instanceId, (id, instance) => {
      const full = toFullId(id, instance);
      expect(full).toBeLessThan(2n ** 128n);
      expect(toShortId(full)).toBe(id);
      expect(parseId(`${full}`, instance)).toBe(id);
      expect(parseId(`${id}`, instance)).toBe(id);
    }),
    runs,
  );
});

it('orders both forms alike', () => {
  fc.assert(
    fc.property(shortId, shortId, instanceId, (a, b, instance) => {
      expect(toFullId(a, instance) < toFullId(b, instance)).toBe(a < b);
    }),
    runs,
  );
});

it("does not take another instance's ID for its own", () => {
  fc.assert(
    fc.property(shortId, instanceId, instanceId, (id, ours, theirs) => {
      fc.pre(ours !== theirs);
      expect(parseId(`${toFullId(id, theirs)}`, ours)).toBeUndefined();
    }),
    runs,
  );
});

it.each(['', '-1', '1.5', '1e3', ' 1', '0x10', '9'.repeat(39), '1'.repeat(40)])(
  'reads no ID in %j',
  (text) => expect(parseId(text, 1)).toBeUndefined(),
);

it('only ever grows, however the clock jumps', () => {
  fc.assert(
    fc.property(fc.array(time, { minLength: 2 }), (times) => {
      let last = 0;
      for (const now of times.flatMap((each) => [each, each])) {
        const id = nextId(last, now);
        expect(id).toBeGreaterThan(last);
        expect(Number.isSafeInteger(id)).toBe(true);
        last = id;
      }
    }),
    runs,
  );
});

it('borrows from the next second past 65,536 IDs, then follows the clock again', () => {
  const now = Date.UTC(2030, 0);
  const ids = [nextId(0, now)];
  while (ids.length < 70_000) ids.push(nextId(ids.at(-1), now));
  expect(new Set(ids.map((id) => toFullId(id, 9))).size).toBe(70_000);
  expect([ids[65_535], ids[65_536]].map(timeOfId)).toEqual([now, now + 1000]);
  expect(timeOfId(nextId(ids.at(-1), now + 5000))).toBe(now + 5000);
});
