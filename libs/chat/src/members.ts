import type { Queries } from '@eludris/db';
import { timeOfId, type Id, type Member } from '@eludris/todel';
import { sql } from 'kysely';
import { IS_ONLINE, PROFILE_COLUMNS, publicUser } from './users';

/** These two are for a query on `members`. */
export const ROLE_IDS = sql<string | null>`(select group_concat(role_id) from member_roles held
  where held.sphere_id = members.sphere_id and held.user_id = members.user_id
  and (select deleted_at from roles where roles.id = held.role_id) is null)`.as('role_ids');

export const TIMEOUT_UNTIL = sql<number | null>`(select timeout_until from timeouts
  where timeouts.sphere_id = members.sphere_id and timeouts.user_id = members.user_id)`.as(
  'timeout_until',
);

export const parseRoleIds = (list: string | null): Id[] =>
  (list?.split(',') ?? []).map(Number).sort((a, b) => a - b);

/** Everyone, or only some users, in the order of joining. Or a page in the order of user IDs. */
export type MemberSelection = { userIds?: Id[] } | { after: Id; limit: number };

export interface Membership {
  joinId: Id;
  member: Member;
}

export async function loadMemberships(
  db: Queries,
  sphereIds: Id[],
  selection: MemberSelection = {},
): Promise<Membership[]> {
  if (sphereIds.length === 0) return [];
  let query = db
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'members.user_id')
    .selectAll('members')
    .select([...PROFILE_COLUMNS, IS_ONLINE, ROLE_IDS, TIMEOUT_UNTIL])
    .where('members.sphere_id', 'in', sphereIds);
  if ('limit' in selection)
    query = query.where('user_id', '>', selection.after).orderBy('user_id').limit(selection.limit);
  else if (selection.userIds) query = query.where('user_id', 'in', selection.userIds);

  const rows = await query.execute();
  // Sorted here, as the database would copy every row to a temporary table for it.
  if (!('limit' in selection)) rows.sort((a, b) => a.join_id - b.join_id);
  return rows.map((row) => ({
    joinId: row.join_id,
    member: {
      user: publicUser(row),
      sphere_id: row.sphere_id,
      roles: parseRoleIds(row.role_ids),
      joined_at: timeOfId(row.join_id),
      timeout_until: row.timeout_until ?? undefined,
      nickname: row.nickname ?? undefined,
      sphere_avatar: row.sphere_avatar ?? undefined,
      sphere_banner: row.sphere_banner ?? undefined,
      sphere_bio: row.sphere_bio ?? undefined,
      sphere_status: row.sphere_status ?? undefined,
    },
  }));
}

export const loadMembers = async (
  db: Queries,
  sphereIds: Id[],
  selection?: MemberSelection,
): Promise<Member[]> =>
  (await loadMemberships(db, sphereIds, selection)).map(({ member }) => member);

/** The roles of some members: all that is needed to tell what they may do. */
export async function loadHeldRoles(
  db: Queries,
  sphereId: Id,
  selection: Required<MemberSelection>,
): Promise<{ user: { id: Id }; roles: Id[] }[]> {
  const members = db
    .selectFrom('members')
    .select(['user_id', ROLE_IDS])
    .where('sphere_id', '=', sphereId);
  const rows = await (
    'limit' in selection
      ? members.where('user_id', '>', selection.after).orderBy('user_id').limit(selection.limit)
      : members.where('user_id', 'in', [-1, ...selection.userIds])
  ).execute();
  return rows.map(({ user_id: id, role_ids }) => ({ user: { id }, roles: parseRoleIds(role_ids) }));
}
