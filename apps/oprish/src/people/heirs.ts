/** Who takes over a sphere or a group when its owner goes. */
import type { Queries, Tables } from '@eludris/db';
import type { Id } from '@eludris/todel';
import type { Expression, ExpressionBuilder, SqlBool } from 'kysely';

/** A person of this instance who can log in. A bot would hand it to its owner, who may be an outsider. */
const mayOwn = (eb: ExpressionBuilder<Tables, 'users'>): Expression<SqlBool> =>
  eb.and([
    eb('users.bot_owner_id', 'is', null),
    eb('users.id', 'not in', eb.selectFrom('visitors').select('visitors.user_id')),
    eb('users.disabled', '=', 0),
    eb('users.deleted_at', 'is', null),
  ]);

/**
 * The longest-standing member who may own it. A report must not be a way to get a sphere, so its
 * reporters are passed over. Those in timeout or with an unconfirmed address come last.
 */
export async function heirToSphere(db: Queries, sphereId: Id): Promise<Id | undefined> {
  const candidates = db
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'members.user_id')
    .select('users.id')
    .where('members.sphere_id', '=', sphereId)
    .where(mayOwn)
    .where(
      'users.id',
      'not in',
      db.selectFrom('reports').select('reporter_id').where('target_id', '=', sphereId),
    )
    .orderBy('join_id')
    .limit(1);
  const inTimeout = db
    .selectFrom('timeouts')
    .select('user_id')
    .where('sphere_id', '=', sphereId)
    .where('timeout_until', '>', Date.now());
  const preferred = candidates.where('erase_at', 'is', null).where('users.id', 'not in', inTimeout);
  return ((await preferred.executeTakeFirst()) ?? (await candidates.executeTakeFirst()))?.id;
}

/** The longest-standing member who may own it. */
export async function heirToGroup(db: Queries, channelId: Id): Promise<Id | undefined> {
  const heir = await db
    .selectFrom('participants')
    .innerJoin('users', 'users.id', 'participants.user_id')
    .select('users.id')
    .where('channel_id', '=', channelId)
    .where(mayOwn)
    .orderBy('join_id')
    .executeTakeFirst();
  return heir?.id;
}
