/** Removes a banned user's recent messages: the newest with the ban, and the rest in batches. */
import { messagesBy, type Engine, type Queries, type RowOf, type Work } from '@eludris/db';
import { firstIdAt, type Id } from '@eludris/todel';
import { removeMessages } from '../messages/removal';

type Purge = RowOf<'message_purges'>;

/** One step looks at this many of their messages, which may be in any sphere, and removes at most a few. */
const LOOKED_AT = 500;
const REMOVED = 50;

export const findPurge = (db: Queries, userId?: Id): Promise<Purge | undefined> =>
  db
    .selectFrom('message_purges')
    .selectAll()
    .$if(userId !== undefined, (purges) => purges.where('user_id', '=', userId ?? 0))
    .limit(1)
    .executeTakeFirst();

/** Takes one step of any purge, or of one user's. Tells whether there was one. */
export async function continuePurge(work: Work, engine: Engine, userId?: Id): Promise<boolean> {
  const { db } = work;
  const purge = await findPurge(db, userId);
  if (!purge) return false;
  const { user_id, sphere_id, from_id, before_id } = purge;
  const seen = await messagesBy(db, engine, user_id, {
    after: from_id - 1,
    before: before_id,
    limit: LOOKED_AT,
  });
  const channels = await db
    .selectFrom('channels')
    .select('id')
    .where('sphere_id', '=', sphere_id)
    .execute();
  const inSphere = new Set([sphere_id, ...channels.map(({ id }) => id)]);
  const doomed = seen.filter(({ channel_id }) => inSphere.has(channel_id)).slice(0, REMOVED);
  await removeMessages(work, doomed);

  const reached = doomed[REMOVED - 1] ?? seen[LOOKED_AT - 1];
  if (reached)
    await db
      .replaceInto('message_purges')
      .values({ ...purge, before_id: reached.id })
      .execute();
  else
    await db
      .deleteFrom('message_purges')
      .where((eb) => eb.and({ user_id, sphere_id }))
      .execute();
  return true;
}

export async function startPurges(
  work: Work,
  engine: Engine,
  { sphere_id, userIds, seconds }: { sphere_id: Id; userIds: Id[]; seconds: number },
): Promise<void> {
  const { db } = work;
  const before_id = work.newId();
  for (const user_id of userIds) {
    const earlier = await db
      .selectFrom('message_purges')
      .select('from_id')
      .where((eb) => eb.and({ user_id, sphere_id }))
      .executeTakeFirst();
    const from_id = Math.min(firstIdAt(Date.now() - seconds * 1000), earlier?.from_id ?? Infinity);
    await db
      .replaceInto('message_purges')
      .values({ user_id, sphere_id, from_id, before_id })
      .execute();
  }
  await continuePurge(work, engine, userIds[0]);
}
