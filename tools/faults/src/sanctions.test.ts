import { describeWith } from '@eludris/testing';
import { startCluster } from './cluster';
import { pickerFor, ROUNDS, SEED } from './plan';
import { raceWith } from './race';
import { SANCTIONS } from './sanctions';

describeWith(['mariadbd', 'redis-server'], 'sanctions that race with sends', () => {
  const pick = pickerFor(SEED);
  let cluster;
  beforeAll(async () => {
    cluster = await startCluster();
  });

  it.each(Object.keys(SANCTIONS))(
    `let nothing past %s, on either process (seed ${SEED})`,
    async (name) => {
      for (let round = 0; round < ROUNDS; round++)
        expect(await raceWith(cluster, SANCTIONS[name], pick)).toEqual([]);
    },
    90_000 + ROUNDS * 10_000,
  );

  it('are caught by the checker when they have no effect', async () => {
    const toothless = {
      op: 'SPHERE_UPDATE',
      blinds: true,
      impose: ({ owner, sphere }) => owner.patch(sphere, { name: 'Renamed' }),
    };
    expect(await raceWith(cluster, toothless, pick)).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/stored a0-\d+, sent after/),
        expect.stringMatching(/stored a1-\d+, sent after/),
        expect.stringMatching(/listener 1 heard owner/),
      ]),
    );
  });
});
