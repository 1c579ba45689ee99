import type { Queries, RowOf } from '@eludris/db';
import type { Id, Status, User } from '@eludris/todel';
import { sql, type SqlBool } from 'kysely';
import { groupBy } from './group-by';

/** The columns that anyone may see. */
export const PROFILE_COLUMNS = [
  'users.id',
  'users.username',
  'users.handle',
  'users.display_name',
  'users.status_type',
  'users.status_text',
  'users.bio',
  'users.avatar',
  'users.banner',
  'users.bot_owner_id',
  'users.permissions',
  'users.badges',
  'users.social_credit',
] as const;

export const IS_ONLINE = sql<SqlBool>`exists (select 1 from presences where user_id = users.id)`.as(
  'online',
);

type ProfileColumn = (typeof PROFILE_COLUMNS)[number] extends `users.${infer Name}` ? Name : never;
export type Profile = Pick<RowOf<'users'>, ProfileColumn> & { online: SqlBool };
export type Account = RowOf<'users'> & { online: SqlBool };

export const findAccount = (
  db: Queries,
  column: 'id' | 'username' | 'handle' | 'email',
  value: Id | string,
): Promise<Account | undefined> =>
  db
    .selectFrom('users')
    .selectAll()
    .select(IS_ONLINE)
    .where(column, '=', value)
    .where('deleted_at', 'is', null)
    .executeTakeFirst();

export async function loadPublicUsers(db: Queries, ids: Id[]): Promise<Map<Id, User>> {
  if (ids.length === 0) return new Map();
  const rows = await db
    .selectFrom('users')
    .select([...PROFILE_COLUMNS, IS_ONLINE])
    .where('id', 'in', [...new Set(ids)])
    .where('deleted_at', 'is', null)
    .execute();
  return new Map(rows.map((row) => [row.id, publicUser(row)]));
}

/** A user and their bots: all the accounts that a sanction on them covers. */
export async function accountsOf(db: Queries, userId: Id): Promise<Id[]> {
  const bots = await db
    .selectFrom('users')
    .select('id')
    .where('bot_owner_id', '=', userId)
    .orderBy('id')
    .execute();
  return [userId, ...bots.map(({ id }) => id)];
}

/** Who answers for an account: a bot's owner, or else the user. */
export async function personBehind(db: Queries, userId: Id): Promise<Id> {
  const user = await db
    .selectFrom('users')
    .select('bot_owner_id')
    .where('id', '=', userId)
    .executeTakeFirst();
  return user?.bot_owner_id ?? userId;
}

const storedStatus = (user: Profile): Status => ({
  type: user.status_type,
  text: user.status_text ?? undefined,
});

/** Someone who chose OFFLINE must look exactly like someone who is away. */
export const publicStatus = (user: Profile): Status =>
  user.online && user.status_type !== 'OFFLINE' ? storedStatus(user) : { type: 'OFFLINE' };

export const publicUser = (user: Profile): User => ({
  id: user.id,
  username: user.username,
  display_name: user.display_name ?? undefined,
  social_credit: user.social_credit,
  status: publicStatus(user),
  bio: user.bio ?? undefined,
  avatar: user.avatar ?? undefined,
  banner: user.banner ?? undefined,
  badges: user.badges,
  permissions: user.permissions,
  ...(user.handle !== null && { handle: user.handle }),
  ...(user.bot_owner_id !== null && { bot: true, owner_id: user.bot_owner_id }),
});

export const privateUser = (user: Account): User => ({
  ...publicUser(user),
  status: storedStatus(user),
  email: user.email ?? undefined,
  verified: user.verified === 1,
  confirm_by: user.erase_at ?? undefined,
  dm_policy: user.dm_policy,
});

/** The audiences of users' presence and profiles: they, and all who share something with them. */
export async function circlesOf(db: Queries, userIds: Id[]): Promise<(userId: Id) => Id[]> {
  const shared = await db
    .selectFrom('members')
    .innerJoin('spheres', 'spheres.id', 'members.sphere_id')
    .select(['user_id', 'sphere_id as id'])
    .where('user_id', 'in', userIds)
    .where('deleted_at', 'is', null)
    .unionAll(
      db
        .selectFrom('participants')
        .select(['user_id', 'channel_id as id'])
        .where('user_id', 'in', userIds)
        .where('closed', '=', 0),
    )
    .unionAll(
      db
        .selectFrom('relationships')
        .select(['user_id', 'other_id as id'])
        .where('user_id', 'in', userIds)
        .where('status', '=', 'FRIEND'),
    )
    .execute();
  const sharedBy = groupBy(shared, (row) => row.user_id);
  return (userId) => [userId, ...sharedBy(userId).map(({ id }) => id)];
}

export const circleOf = async (db: Queries, userId: Id): Promise<Id[]> =>
  (await circlesOf(db, [userId]))(userId);
