export type * from '@eludris/todel';
export {
  categoriesOf,
  channelsOf,
  escapeMarkdown,
  formatBytes,
  hasPermission,
  inlinesOf,
  isAdmin,
  MAX_SUBSCRIBED_SPHERES,
  mentionsIn,
  normaliseEmoji,
  parseMarkdown,
  peopleIn,
  permissionBits,
  permissionNames,
  PERMISSIONS,
  permissionsOf,
  rankOf,
  timeOfId,
} from '@eludris/todel';
export { Client, type ClientOptions } from './client';
export { EludrisError } from './errors';
export type { GatewayStatus } from './gateway';
export { Lobby } from './lobby';
export type { Api } from './operations';
export type { UploadOptions } from './upload';
