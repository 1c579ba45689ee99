/** Decisions in a sphere that depend on more than a route's path. */
import {
  permissionsInChannel,
  personBehind,
  presentSphereChannel,
  type SphereAccess,
} from '@eludris/chat';
import { countRows, type Queries, type RowOf } from '@eludris/db';
import {
  forbidden,
  hasPermission,
  invalid,
  type Id,
  type MemberEdit,
  type Override,
  type Permission,
  type PermissionRule,
} from '@eludris/todel';
import { NO_RULE, requireMayRewrite, requireOutranks, requirePermission } from './rules';
import { findRole, type MemberAccess } from './sphere-guards';

export function requireMayEditSphere(
  access: SphereAccess,
  { default_permissions, ...appearance }: { default_permissions?: number },
): void {
  if (Object.keys(appearance).length > 0) requirePermission(access, 'ManageServer');
  if (default_permissions === undefined) return;
  requirePermission(access, 'ManagePermissions');
  requireMayRewrite(
    access,
    { allow: access.sphere.default_permissions, deny: 0 },
    { allow: default_permissions, deny: 0 },
    'default_permissions',
  );
}

export async function requireNotBanned(db: Queries, sphere_id: Id, user_id: Id): Promise<void> {
  if ((await countRows(db, 'bans', { sphere_id, user_id })) > 0)
    throw forbidden('You are banned from this sphere');
  const owner = await personBehind(db, user_id);
  if (owner !== user_id && (await countRows(db, 'bans', { sphere_id, user_id: owner })) > 0)
    throw forbidden("This bot's owner is banned from this sphere");
}

export function requireMaySeeTimeout(access: MemberAccess): void {
  if (!access.isSelf) requirePermission(access, 'TimeoutMembers');
}

export function requireRemovable({ sphere, user }: MemberAccess): void {
  if (user.id === sphere.owner_id)
    throw forbidden('The owner cannot leave without handing the sphere over');
}

function permissionFor(field: string, isSelf: boolean): Permission {
  const isPicture = field === 'sphere_avatar' || field === 'sphere_banner';
  if (isSelf) return isPicture ? 'ChangeAvatar' : 'ChangeNickname';
  return isPicture ? 'RemoveAvatars' : 'ManageNicknames';
}

export function requireMayEditMember(access: MemberAccess, changes: MemberEdit): void {
  for (const field of Object.keys(changes))
    requirePermission(access, permissionFor(field, access.isSelf));
  const { nickname, ...personal } = changes;
  if (!access.isSelf && Object.values(personal).some((value) => value !== null)) {
    throw invalid('body', "Of someone else's profile, all but the nickname can only be cleared");
  }
}

export const seesAllInvites = ({ permissions }: SphereAccess): boolean =>
  hasPermission(permissions, 'ManageServer');

export function requireMayRevoke(
  access: SphereAccess & { invite: RowOf<'invites'> },
  userId: Id,
): void {
  if (access.invite.code === access.sphere.namespace)
    throw forbidden("A namespace ends only with the sphere's verification");
  if (access.invite.creator_id !== userId) requirePermission(access, 'ManageServer');
}

export const requireMayCreateRole = (access: SphereAccess, rule: PermissionRule): void =>
  requireMayRewrite(access, NO_RULE, rule);

export function requireMayEditRole(
  access: SphereAccess & { role: RowOf<'roles'> },
  edited: PermissionRule & { rank: number },
): void {
  requireOutranks(access, edited);
  requireMayRewrite(access, access.role, edited);
}

export const requireMayAssign = (access: SphereAccess & { role: RowOf<'roles'> }): void =>
  requireMayRewrite(access, NO_RULE, { allow: access.role.allow, deny: 0 });

/** Without a channel, it is for one that is being made. */
export function requireMayOverride(
  access: SphereAccess & { channel?: RowOf<'channels'> },
  { role_id, ...rule }: Override,
): void {
  requirePermission(access, 'ManagePermissions');
  if (role_id !== 'default') findRole(access, role_id);
  const overrides = access.channel && presentSphereChannel(access.channel).overrides;
  requireMayRewrite(access, overrides?.find((each) => each.role_id === role_id) ?? NO_RULE, rule);
}

/** The channels of a sphere in which a member holds a permission. */
export async function channelsWith(
  db: Queries,
  access: SphereAccess,
  permission: Permission,
): Promise<RowOf<'channels'>[]> {
  if (!access.isMember) return [];
  const channels = await db
    .selectFrom('channels')
    .selectAll()
    .where('sphere_id', '=', access.sphere.id)
    .execute();
  return channels.filter((channel) =>
    hasPermission(permissionsInChannel(access, channel), permission),
  );
}

/** The channels whose audit entries someone may read. The owner reads all, deleted channels' too. */
export async function auditedChannels(db: Queries, access: SphereAccess): Promise<Id[] | 'all'> {
  if (access.member.user.id === access.sphere.owner_id) return 'all';
  return (await channelsWith(db, access, 'ViewChannel')).map(({ id }) => id);
}
