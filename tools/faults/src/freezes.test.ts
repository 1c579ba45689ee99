import { describeWith } from '@eludris/testing';
import { runFreezes } from './freeze';
import { ROUNDS } from './plan';

describeWith(['mariadbd', 'redis-server'], 'a process that freezes in its turn', () => {
  // Side by side, as each waits for MariaDB to give up on the frozen connection.
  it.concurrent.each([
    ['message', 'locked'],
    ['message', 'sending'],
    ['ban', 'locked'],
    ['ban', 'written'],
  ])(
    'stops no other writer and loses nothing, with a %s at the point "%s" or just committed',
    async (kind, point) => {
      const points = Array(ROUNDS).fill([point, 'committed']).flat();
      expect(await runFreezes(kind, points)).toEqual([]);
    },
    120_000 + ROUNDS * 30_000,
  );
});
