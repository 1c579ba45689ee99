/** Whom a message may call. */
import { admits, loadHeldRoles } from '@eludris/chat';
import { lastEvent, type Premise, type Queries } from '@eludris/db';
import {
  DELETED_USER_ID,
  hasPermission,
  peopleIn,
  type Audience,
  type Id,
  type Message,
  type PermissionMember,
} from '@eludris/todel';
import type { Clearance } from './early-checks';

/** What the author may not call stays plain text, and the message is sent all the same. */
export function broadMentionsFor(
  { permissions, inSphere }: Clearance,
  written: { everyone: boolean; roles: Id[] },
): Pick<Message, 'everyone' | 'role_mentions'> {
  const roles = hasPermission(permissions, 'MentionRoles')
    ? written.roles.filter((id) => inSphere?.sphere.roles.some((role) => role.id === id))
    : [];
  return {
    ...(written.everyone && hasPermission(permissions, 'MentionEveryone') && { everyone: true }),
    ...(roles.length > 0 && { role_mentions: roles }),
  };
}

/** Those among some users who are in a sphere and see the channel that has this audience. */
export async function viewersAmong(
  db: Queries,
  sphereId: Id,
  { viewers: gate }: Audience,
  userIds: Id[],
): Promise<PermissionMember[]> {
  return (await loadHeldRoles(db, sphereId, { userIds })).filter(
    ({ user, roles }) =>
      !gate || ('sight' in gate && admits(gate.sight, new Set([user.id, ...roles]))),
  );
}

/** Those among some users who have blocked any of `authorIds`. */
export async function blockersAmong(db: Queries, userIds: Id[], authorIds: Id[]): Promise<Id[]> {
  const rows = await db
    .selectFrom('relationships')
    .select('user_id')
    .where('user_id', 'in', [-1, ...userIds])
    .where('other_id', 'in', authorIds)
    .where('status', '=', 'BLOCKED')
    .execute();
  return rows.map(({ user_id }) => user_id);
}

/** Those among some users who see a channel and have not blocked its author, and what that rests on. */
export async function reachableAmong(
  db: Queries,
  { audience, shownChannel: channel, author, personId }: Clearance,
  userIds: Id[],
): Promise<{ reached: PermissionMember[]; premises: Premise[] }> {
  const present = ('owner' in channel ? peopleIn(channel) : [])
    .filter(({ id }) => id !== DELETED_USER_ID && userIds.includes(id))
    .map((user) => ({ user, roles: [] }));
  // A DM's clearance has looked at blocks already.
  if (userIds.length === 0 || channel.type === 'DIRECT') return { reached: present, premises: [] };

  const premise = { subjects: userIds, seq: await lastEvent(db) };
  const viewers =
    'owner' in channel ? present : await viewersAmong(db, channel.sphere_id, audience, userIds);
  const blockers = await blockersAmong(db, userIds, [author.id, personId]);
  return {
    reached: viewers.filter(({ user }) => !blockers.includes(user.id)),
    premises: [premise],
  };
}
