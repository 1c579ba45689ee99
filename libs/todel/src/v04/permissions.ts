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
  // Reserved for voice: they can be set, and nothing reads them yet.
  Connect: 2 ** 30,
  Speak: 2 ** 31,
  Video: 2 ** 32,
  MuteMembers: 2 ** 33,
  DeafenMembers: 2 ** 34,
  MoveMembers: 2 ** 35,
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
  'Masquerade',
  'React',
);
