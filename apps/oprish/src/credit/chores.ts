/** Credit that is too much work for a request. Each step tells whether there was one to take. */
import type { Database, Queries, RowOf } from '@eludris/db';
import { DELETED_USER_ID, firstIdAt, timeOfId, type Id } from '@eludris/todel';
import { creditActivity, payAward } from './ledger';

const HOUR_MS = 3_600_000;
const MESSAGES_PER_STEP = 1000;
const CHATTERS_PER_STEP = 10;
const PAID_PER_STEP = 100;

const creditedTo = async (db: Queries): Promise<Id> =>
  (await db.selectFrom('instance').select('credited_to').executeTakeFirstOrThrow()).credited_to;

/**
 * Each hour in which a person wrote earns a point. It is counted an hour later, which keeps it out
 * of sending, and passes over what a moderator has removed by then.
 */
export async function creditChatting({ db, transact }: Database): Promise<boolean> {
  const from = await creditedTo(db);
  const messages = await db
    .selectFrom('messages')
    .leftJoin('users', 'users.id', 'messages.author_id')
    .select(['messages.id', 'author_id', 'bot_owner_id', 'credited_hour'])
    .where('messages.id', '>', from)
    .where('messages.id', '<', firstIdAt(Date.now() - HOUR_MS))
    .orderBy('messages.id')
    .limit(MESSAGES_PER_STEP)
    .execute();
  const earned = new Map<string, { userId: Id; hour: number }>();
  let credited_to = from;
  for (const { id, author_id: userId, bot_owner_id, credited_hour } of messages) {
    if (earned.size === CHATTERS_PER_STEP) break;
    const hour = Math.floor(timeOfId(id) / HOUR_MS);
    if (userId > DELETED_USER_ID && bot_owner_id === null && hour > (credited_hour ?? Infinity))
      earned.set(`${userId} ${hour}`, { userId, hour });
    credited_to = id;
  }
  if (credited_to === from) return false;

  await transact(async (work) => {
    // Another process has been here first.
    if ((await creditedTo(work.db)) !== from) return;
    await work.db.updateTable('instance').set({ credited_to }).execute();
    for (const { userId, hour } of earned.values()) {
      const { numUpdatedRows } = await work.db
        .updateTable('users')
        .set({ credited_hour: hour })
        .where('id', '=', userId)
        .where('deleted_at', 'is', null)
        .executeTakeFirstOrThrow();
      if (numUpdatedRows > 0n) await creditActivity(work, userId, hour * HOUR_MS);
    }
  });
  return true;
}

/** The next who were there when the award was made. Bots take part in no event. */
function nextToPay(db: Queries, { id, sphere_id, after_user_id }: RowOf<'unpaid_awards'>) {
  if (sphere_id === null)
    return db
      .selectFrom('users')
      .select(['id', 'bot_owner_id'])
      .where('id', '>', after_user_id)
      .where('id', '<', id)
      .orderBy('id')
      .limit(PAID_PER_STEP)
      .execute();
  return db
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'members.user_id')
    .select(['id', 'bot_owner_id'])
    .where('sphere_id', '=', sphere_id)
    .where('user_id', '>', after_user_id)
    .where('join_id', '<', id)
    .orderBy('user_id')
    .limit(PAID_PER_STEP)
    .execute();
}

export async function payAwards({ db: pool, transact }: Database): Promise<boolean> {
  const oldest = (db: Queries) =>
    db.selectFrom('unpaid_awards').selectAll().orderBy('id').limit(1).executeTakeFirst();
  if (!(await oldest(pool))) return false;
  await transact(async (work) => {
    const { db } = work;
    const award = await oldest(db);
    if (!award) return;
    const users = await nextToPay(db, award);
    await payAward(
      work,
      award,
      users.filter((user) => user.bot_owner_id === null).map(({ id }) => id),
    );
    const after_user_id = users[PAID_PER_STEP - 1]?.id;
    if (after_user_id)
      await db
        .replaceInto('unpaid_awards')
        .values({ ...award, after_user_id })
        .execute();
    else await db.deleteFrom('unpaid_awards').where('id', '=', award.id).execute();
  });
  return true;
}
