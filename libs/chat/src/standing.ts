/** Where someone stands in a sphere or a channel. What does not exist for them gives nothing. */
import type { Queries, RowOf } from '@eludris/db';
import {
  DEFAULT_PERMISSIONS,
  permissionBits,
  permissionsOf,
  rankOf,
  READ_ONLY_PERMISSIONS,
  union,
  type Audience,
  type Id,
  type PermissionMember,
} from '@eludris/todel';
import { presentSphereChannel } from './channels';
import { parseRoleIds, ROLE_IDS, TIMEOUT_UNTIL } from './members';
import { mayWriteTo } from './reach';
import { audienceOf, rolesOf, type SphereWithRoles } from './sight';
import { OUTSIDER } from './spheres';

export interface SphereAccess {
  sphere: SphereWithRoles;
  member: PermissionMember;
  isMember: boolean;
  permissions: number;
  rank: number;
}

export interface ChannelAccess {
  channel: RowOf<'channels'>;
  /** Missing in a conversation. */
  inSphere: SphereAccess | undefined;
  isMember: boolean;
  permissions: number;
}

export const isId = (reference: string | number): boolean => /^\d+$/.test(`${reference}`);

/** Too large an ID must find nothing, and must not reach SQL as `Infinity`. */
export const toId = (reference: string | number): Id =>
  Math.min(Number(reference), Number.MAX_SAFE_INTEGER);

interface MemberRow {
  user_id: Id | null;
  role_ids: string | null;
  timeout_until: number | null;
}

const memberIn = ({
  user_id: id,
  role_ids,
  timeout_until,
}: MemberRow): PermissionMember | undefined =>
  id === null
    ? undefined
    : { user: { id }, roles: parseRoleIds(role_ids), timeout_until: timeout_until ?? undefined };

export async function findMember(
  db: Queries,
  sphere_id: Id,
  user_id: Id,
): Promise<PermissionMember | undefined> {
  const row = await db
    .selectFrom('members')
    .select(['user_id', ROLE_IDS, TIMEOUT_UNTIL])
    .where((eb) => eb.and({ sphere_id, user_id }))
    .executeTakeFirst();
  return row && memberIn(row);
}

export const standingOf = (
  sphere: SphereWithRoles,
  member: PermissionMember | undefined,
): SphereAccess => ({
  sphere,
  member: member ?? OUTSIDER,
  isMember: member !== undefined,
  permissions: member ? permissionsOf(sphere, member) : 0,
  rank: rankOf(sphere, member ?? OUTSIDER),
});

/** Also for a private sphere, which the caller must then hide from someone who is no member. */
export async function standingIn(
  db: Queries,
  reference: string | number,
  userId: Id | undefined,
): Promise<SphereAccess | undefined> {
  const row = await db
    .selectFrom('spheres')
    .leftJoin('members', (join) =>
      join.onRef('sphere_id', '=', 'spheres.id').on('user_id', '=', userId ?? -1),
    )
    .selectAll('spheres')
    .select(['user_id', ROLE_IDS, TIMEOUT_UNTIL])
    .where('spheres.deleted_at', 'is', null)
    .where((eb) =>
      isId(reference)
        ? eb('id', '=', toId(reference))
        : eb('slug', '=', `${reference}`.toLowerCase()),
    )
    .executeTakeFirst();
  if (!row) return undefined;

  const { user_id, role_ids, timeout_until, ...sphere } = row;
  return standingOf({ ...sphere, roles: await rolesOf(db, [sphere.id]) }, memberIn(row));
}

export const isHidden = ({ sphere, isMember }: SphereAccess): boolean =>
  sphere.private === 1 && !isMember;

export async function sphereAccess(
  db: Queries,
  reference: string | number,
  userId: Id | undefined,
): Promise<SphereAccess | undefined> {
  const access = await standingIn(db, reference, userId);
  return access && !isHidden(access) ? access : undefined;
}

const BRIDGE_PERMISSIONS = union(DEFAULT_PERMISSIONS, permissionBits('Masquerade'));

const GROUP_OWNER_PERMISSIONS = union(
  DEFAULT_PERMISSIONS,
  permissionBits('ManageChannel', 'ManageMessages', 'KickMembers'),
);

export async function conversationPermissions(
  db: Queries,
  channel: RowOf<'channels'>,
  userId: Id,
): Promise<number> {
  const rows = await db
    .selectFrom('participants')
    .innerJoin('users', 'users.id', 'participants.user_id')
    .select(['user_id', 'bot_owner_id'])
    .where('channel_id', '=', channel.id)
    .execute();
  const own = rows.find(({ user_id }) => user_id === userId);
  if (!own) return 0;
  // There are no roles here. Anyone in a group can add a bot, so only its owner's may bridge.
  const bridging = (isAllowed: boolean): number =>
    isAllowed && own.bot_owner_id !== null ? BRIDGE_PERMISSIONS : DEFAULT_PERMISSIONS;
  if (channel.type === 'GROUP')
    return channel.owner_id === userId
      ? union(bridging(true), GROUP_OWNER_PERMISSIONS)
      : bridging(own.bot_owner_id === channel.owner_id);
  const other = rows.find(({ user_id }) => user_id !== userId);
  return other && (await mayWriteTo(db, userId, other.user_id))
    ? bridging(true)
    : READ_ONLY_PERMISSIONS;
}

export const permissionsInChannel = (
  { sphere, member }: SphereAccess,
  channel: RowOf<'channels'>,
): number => permissionsOf(sphere, member, presentSphereChannel(channel));

export function accessInSphere(
  inSphere: SphereAccess,
  channel: RowOf<'channels'>,
): ChannelAccess | undefined {
  const { isMember } = inSphere;
  const permissions = isHidden(inSphere) ? 0 : permissionsInChannel(inSphere, channel);
  return permissions === 0
    ? undefined
    : { channel, inSphere, isMember, permissions: isMember ? permissions : 0 };
}

export async function channelAccess(
  db: Queries,
  channelId: Id,
  userId: Id | undefined,
): Promise<ChannelAccess | undefined> {
  const channel = await db
    .selectFrom('channels')
    .selectAll()
    .where('id', '=', channelId)
    .executeTakeFirst();
  if (!channel) return undefined;
  if (channel.sphere_id === null) {
    const permissions = await conversationPermissions(db, channel, userId ?? -1);
    return permissions === 0
      ? undefined
      : { channel, inSphere: undefined, isMember: true, permissions };
  }
  const inSphere = await standingIn(db, channel.sphere_id, userId);
  return inSphere && accessInSphere(inSphere, channel);
}

/** All who hear of what happens in a channel. */
export const audienceIn = (
  access: ChannelAccess | (SphereAccess & Pick<ChannelAccess, 'channel'>),
): Audience =>
  audienceOf(access.channel, 'sphere' in access ? access.sphere : access.inSphere?.sphere);
