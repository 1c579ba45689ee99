import type { Queries, RowOf } from '@eludris/db';
import type { Id, Status, User } from '@eludris/todel';
import { sql, type SqlBool } from 'kysely';

/** The columns that anyone may see. */
export const PROFILE_COLUMNS = [
  'users.id',
  'users.username',
  'users.display_name',
  'users.status_type',
  'users.status_text',
  'users.bio',
  'users.avatar',
  'users.banner',
  'users.bot_owner_id',
] as const;

export const IS_ONLINE = sql<SqlBool>`exists (select 1 from presences where user_id = users.id)`.as(
  'online',
);

type ProfileColumn = (typeof PROFILE_COLUMNS)[number] extends `users.${infer Name}` ? Name : never;
export type Profile = Pick<RowOf<'users'>, ProfileColumn> & { online: SqlBool };
export type Account = RowOf<'users'> & { online: SqlBool };

export const findAccount = (
  db: Queries,
  column: 'id' | 'username' | 'email',
  value: Id | string,
): Promise<Account | undefined> =>
  db.selectFrom('users').selectAll().select(IS_ONLINE).where(column, '=', value).executeTakeFirst();

export async function loadPublicUsers(db: Queries, ids: Id[]): Promise<Map<Id, User>> {
  if (ids.length === 0) return new Map();
  const rows = await db
    .selectFrom('users')
    .select([...PROFILE_COLUMNS, IS_ONLINE])
    .where('id', 'in', [...new Set(ids)])
    .execute();
  return new Map(rows.map((row) => [row.id, publicUser(row)]));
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
  social_credit: 0,
  status: publicStatus(user),
  bio: user.bio ?? undefined,
  avatar: user.avatar ?? undefined,
  banner: user.banner ?? undefined,
  badges: 0,
  permissions: 0,
  ...(user.bot_owner_id !== null && { bot: true, owner_id: user.bot_owner_id }),
});

export const privateUser = (user: Account): User => ({
  ...publicUser(user),
  status: storedStatus(user),
  email: user.email ?? undefined,
  verified: user.verified === 1,
});

/** The audience of a user's presence and profile: they, and all who share something with them. */
export async function circleOf(db: Queries, userId: Id): Promise<Id[]> {
  const shared = await db
    .selectFrom('members')
    .select('sphere_id as id')
    .where('user_id', '=', userId)
    .unionAll(
      db.selectFrom('participants').select('channel_id as id').where('user_id', '=', userId),
    )
    .unionAll(
      db
        .selectFrom('relationships')
        .select('other_id as id')
        .where('user_id', '=', userId)
        .where('status', '=', 'FRIEND'),
    )
    .execute();
  return [userId, ...shared.map(({ id }) => id)];
}
