/** Each permission's bit. They go past 32 bits, so JavaScript's bit operators need BigInt. */
export const PERMISSIONS = {
  ManageChannel: 2 ** 0,
  ManageServer: 2 ** 1,
  ManagePermissions: 2 ** 2,
  ManageRole: 2 ** 3,
  ManageCustomisation: 2 ** 4,
  KickMembers: 2 ** 6,
  BanMembers: 2 ** 7,
  TimeoutMembers: 2 ** 8,
  AssignRoles: 2 ** 9,
  ChangeNickname: 2 ** 10,
  ManageNicknames: 2 ** 11,
  ChangeAvatar: 2 ** 12,
  RemoveAvatars: 2 ** 13,
  ViewChannel: 2 ** 20,
  ReadMessageHistory: 2 ** 21,
  SendMessage: 2 ** 22,
  ManageMessages: 2 ** 23,
  ManageWebhooks: 2 ** 24,
  InviteOthers: 2 ** 25,
  SendEmbeds: 2 ** 26,
  UploadFiles: 2 ** 27,
  Masquerade: 2 ** 28,
  React: 2 ** 29,
  Connect: 2 ** 30,
  Speak: 2 ** 31,
  Video: 2 ** 32,
  MuteMembers: 2 ** 33,
  DeafenMembers: 2 ** 34,
  MoveMembers: 2 ** 35,

  MentionEveryone: 2 ** 37,
  MentionRoles: 2 ** 38,
};
export type Permission = keyof typeof PERMISSIONS;

export const permissionBits = (...names: Permission[]): number =>
  [...new Set(names)].reduce((bits, name) => bits + PERMISSIONS[name], 0);

export const hasPermission = (bits: number, name: Permission): boolean =>
  Math.floor(bits / PERMISSIONS[name]) % 2 === 1;

export const ALL_PERMISSIONS = permissionBits(...(Object.keys(PERMISSIONS) as Permission[]));

/** What any member may do in a sphere that has not said otherwise. */
export const DEFAULT_PERMISSIONS = permissionBits(
  'ChangeNickname',
  'ChangeAvatar',
  'ViewChannel',
  'ReadMessageHistory',
  'SendMessage',
  'InviteOthers',
  'SendEmbeds',
  'UploadFiles',
  'React',
  'Connect',
  'Speak',
  'Video',
);

const combine = (a: number, b: number, operate: (a: bigint, b: bigint) => bigint): number =>
  Number(operate(BigInt(a), BigInt(b)));

export const union = (a: number, b: number): number => combine(a, b, (x, y) => x | y);
export const without = (a: number, b: number): number => combine(a, b, (x, y) => x & ~y);

export const permissionNames = (bits: number): Permission[] =>
  (Object.keys(PERMISSIONS) as Permission[]).filter((name) => hasPermission(bits, name));

export const READ_ONLY_PERMISSIONS = permissionBits('ViewChannel', 'ReadMessageHistory');

interface Rule {
  allow: number;
  deny: number;
}

/** The parts of a Sphere, a Member and a Channel that decide on permissions. */
export interface PermissionSphere {
  owner_id: number;
  default_permissions: number;
  roles: (Rule & { id: number; rank: number })[];
}
export interface PermissionMember {
  user: { id: number };
  roles: number[];
  timeout_until?: number;
}
export interface PermissionChannel {
  overrides?: (Rule & { role_id: number | 'default' })[];
}

/**
 * What a member may do in a sphere, or in one of its channels. It starts from the sphere's
 * defaults, then applies the member's roles from the lowest rank to the highest, then the
 * channel's overrides in the same order. Each step allows first and denies second.
 */
export function permissionsOf(
  sphere: PermissionSphere,
  member: PermissionMember,
  channel?: PermissionChannel,
  now = Date.now(),
): number {
  if (member.user.id === sphere.owner_id) return ALL_PERMISSIONS;

  // Rank 0 is the highest. Among equals, the older role has the last word.
  const roles = sphere.roles
    .filter(({ id }) => member.roles.includes(id))
    .sort((a, b) => b.rank - a.rank || b.id - a.id);
  const overrides = ['default', ...roles.map(({ id }) => id)].flatMap(
    (id) => channel?.overrides?.find(({ role_id }) => role_id === id) ?? [],
  );
  const bits = [...roles, ...overrides].reduce(
    (held, { allow, deny }) => without(union(held, allow), deny),
    sphere.default_permissions,
  );

  if (channel && !hasPermission(bits, 'ViewChannel')) return 0;
  const isTimedOut = (member.timeout_until ?? 0) > now;
  return isTimedOut ? combine(bits, READ_ONLY_PERMISSIONS, (x, y) => x & y) : bits;
}

/** Lower is higher. One may act only on members and roles whose rank is a greater number. */
export const rankOf = (sphere: PermissionSphere, member: PermissionMember): number =>
  member.user.id === sphere.owner_id
    ? -1
    : Math.min(
        ...sphere.roles.filter(({ id }) => member.roles.includes(id)).map(({ rank }) => rank),
      );

/** Whether a channel has its own say on who sees it. In an encrypted sphere it then has its own keys. */
export const isRestricted = ({ overrides = [] }: PermissionChannel): boolean =>
  overrides.some(({ allow, deny }) => hasPermission(union(allow, deny), 'ViewChannel'));
