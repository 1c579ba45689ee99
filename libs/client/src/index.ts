export type * from '@eludris/todel';
export {
  allMentionsIn,
  callNotice,
  callsMember,
  categoriesOf,
  channelsOf,
  defaultLevel,
  escapeMarkdown,
  firstIdAt,
  formatBytes,
  hasBadge,
  hasPermission,
  hasPosts,
  inlinesOf,
  isAdmin,
  isRestricted,
  lengthOf,
  levelIn,
  MAX_COMMENT_DEPTH,
  MAX_POLL_OPTIONS,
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
  postNotice,
  rankOf,
  readsPosts,
  requestNotice,
  timeOfId,
} from '@eludris/todel';
export { Client, type ClientOptions } from './client';
export type { Call, Commands, Handler, OptionSpec, Reply } from './commands';
export type * from './encryption/types';
export { EludrisError, EncryptionError } from './errors';
export type { GatewayStatus } from './gateway';
export { Lobby } from './lobby';
export type { Api } from './operations';
export type { UploadOptions } from './upload';
export type { CallEnding, CallOptions, CallStatus, VoiceCall } from './voice/call';
