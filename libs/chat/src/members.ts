import type { Queries } from '@eludris/db';
import { timeOfId, type Id, type Member } from '@eludris/todel';
import { sql } from 'kysely';
import { IS_ONLINE, PROFILE_COLUMNS, publicUser } from './users';

/** These two are for a query on `members`. */
export const ROLE_IDS = sql<string | null>`(select group_concat(role_id) from member_roles held
  where held.sphere_id = members.sphere_id and held.user_id = members.user_id)`.as('role_ids');

export const TIMEOUT_UNTIL = sql<number | null>`(select timeout_until from timeouts
  where timeouts.sphere_id = members.sphere_id and timeouts.user_id = members.user_id)`.as(
  'timeout_until',
);

export const parseRoleIds = (list: string | null): Id[] =>
  (list?.split(',') ?? []).map(Number).sort((a, b) => a - b);

type Selection = { userId?: Id } | { after: Id; limit: number };

/** All members of some spheres in the order of joining, one of them, or a page in the order of IDs. */
export async function loadMembers(
  db: Queries,
  sphereIds: Id[],
  selection: Selection = {},
): Promise<Member[]> {
  let query = db
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'members.user_id')
    .selectAll('members')
    .select([...PROFILE_COLUMNS, IS_ONLINE, ROLE_IDS, TIMEOUT_UNTIL])
    .where('members.sphere_id', 'in', sphereIds);
  if ('limit' in selection)
    query = query.where('user_id', '>', selection.after).orderBy('user_id').limit(selection.limit);
  else if (selection.userId !== undefined) query = query.where('user_id', '=', selection.userId);

  const rows = await query.execute();
  // Sorted here, as the database would copy every row to a temporary table for it.
  if (!('limit' in selection)) rows.sort((a, b) => a.join_id - b.join_id);
  return rows.map((row) => ({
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
  }));
}
