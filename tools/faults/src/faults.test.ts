import { describeWith } from '@eludris/testing';
import { RESYNC, violationsIn } from './checker';
import { runFaults } from './scenario';

// For a long run: FAULT_ROUNDS=20 FAULT_SEED=7 npm test -- tools/faults/src/faults
const rounds = Number(process.env.FAULT_ROUNDS ?? 1);
const seed = Number(process.env.FAULT_SEED ?? 7160);

describeWith(['mariadbd', 'redis-server'], 'faults', () => {
  it(
    `lose, repeat and reorder nothing (seed ${seed})`,
    async () => {
      const outcome = await runFaults({ seed, rounds });
      process.stderr.write(`${JSON.stringify(outcome)}\n`);
      expect(outcome.violations).toEqual([]);
      expect(outcome.refused).toBeGreaterThan(0);
    },
    (rounds + 1) * 120_000,
  );

  it('are caught by the checker when replay is turned off', async () => {
    const { violations } = await runFaults({
      seed,
      rounds: 3,
      faults: ['cutSockets'],
      takesReplay: false,
    });
    expect(violations).toContainEqual(expect.stringMatching(/missed m\d+ without being told/));
  });
});

it.each([
  [{}, undefined],
  [{ listeners: [['a', RESYNC, 'c']] }, undefined],
  [{ listeners: [['a', 'c']] }, 'missed b'],
  [{ listeners: [['a', 'b']] }, 'missed c'],
  [{ listeners: [['a', 'b', RESYNC, 'b', 'c']] }, 'twice'],
  [{ listeners: [['a', 'x']] }, 'not stored'],
  [{ acknowledged: ['x'] }, 'acknowledged and is not stored'],
  [{ refused: ['b'] }, 'refused and is stored'],
  [{ stored: ['a', 'a'], listeners: [] }, 'stored twice'],
])('judges record %# rightly', (record, violation) => {
  const sound = {
    stored: ['a', 'b', 'c'],
    acknowledged: ['a'],
    refused: ['z'],
    listeners: [['a', 'b', 'c']],
  };
  expect(violationsIn({ ...sound, ...record })).toEqual(
    violation ? [expect.stringContaining(violation)] : [],
  );
});
