import { describeWith } from '@eludris/testing';
import { ROUNDS as rounds, SEED as seed } from './plan';
import { runFaults } from './scenario';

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
