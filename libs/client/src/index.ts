export type * from '@eludris/todel';
export {
  allMentionsIn,
  callsMember,
  categoriesOf,
  channelsOf,
  defaultLevel,
  escapeMarkdown,
  firstIdAt,
  formatBytes,
  hasPermission,
  inlinesOf,
  isAdmin,
  lengthOf,
  levelIn,
  MAX_SUBSCRIBED_SPHERES,
  mentionsIn,
  messageNotice,
  normaliseEmoji,
  parseMarkdown,
  peopleIn,
  permissionBits,
  permissionNames,
  PERMISSIONS,
  permissionsOf,
  plainText,
  rankOf,
  requestNotice,
  timeOfId,
} from '@eludris/todel';
export { Client, type ClientOptions } from './client';
export { EludrisError } from './errors';
export type { GatewayStatus } from './gateway';
export { Lobby } from './lobby';
export type { Api } from './operations';
export type { UploadOptions } from './upload';
