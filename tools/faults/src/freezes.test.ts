import { describeWith } from '@eludris/testing';
import { runFreezes } from './freeze';
import { ROUNDS } from './plan';

describeWith(['mariadbd', 'redis-server'], 'a process that freezes in its turn', () => {
  // Side by side, as most of them wait for MariaDB to give up on the frozen connection.
  it.concurrent.each([
    ['message', 'locked'],
    ['message', 'sending'],
    ['message', 'committed'],
    ['ban', 'locked'],
    ['ban', 'written'],
    ['ban', 'committed'],
  ])(
    'stops no other writer and loses nothing, with a %s at the point "%s"',
    async (kind, point) => {
      expect(await runFreezes(kind, point, ROUNDS)).toEqual([]);
    },
    120_000 + ROUNDS * 30_000,
  );
});
