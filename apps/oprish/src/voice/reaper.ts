import { randomInt } from 'node:crypto';
import type { Database } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { seatsIn, vacate } from './seats';
import type { ServerLink } from './server-link';

export const REAP_INTERVAL_MS = 4000;
const MISSED_BEATS_BEFORE_DEAD = 3;

/**
 * Gives a job that ends the calls on a server which no Oprish can reach, and whose clients have not
 * come back to another. Each process vouches for those that it reaches. None reads a clock.
 */
export function ghostReaper(
  { db, transact }: Database,
  links: ServerLink[],
): (calls: [channelId: Id, server: string][]) => Promise<void> {
  let seen = new Map<string, { beat: number | undefined; missed: number }>();
  return async (calls) => {
    const names = [...new Set(calls.map(([, server]) => server))];
    if (names.length === 0) return seen.clear();
    const reached = names.filter((name) => links.some((link) => link.name === name && link.client));
    await transact(async (work) => {
      const used = work.db.selectFrom('voice_seats').select('server');
      await work.db.deleteFrom('voice_servers').where('name', 'not in', used).execute();
      for (const name of reached)
        await work.db
          .replaceInto('voice_servers')
          .values({ name, beat: randomInt(2 ** 40) })
          .execute();
    });
    const beats = await db.selectFrom('voice_servers').selectAll().execute();
    seen = new Map(
      names.map((name) => {
        const [beat, last] = [beats.find((each) => each.name === name)?.beat, seen.get(name)];
        return [name, { beat, missed: last && last.beat === beat ? last.missed + 1 : 0 }];
      }),
    );
    for (const [channelId, server] of calls) {
      if ((seen.get(server)?.missed ?? 0) < MISSED_BEATS_BEFORE_DEAD) continue;
      await transact(async (work) =>
        vacate(
          work,
          (await seatsIn(work.db, channelId)).filter((seat) => seat.server === server),
        ),
      );
    }
  };
}
