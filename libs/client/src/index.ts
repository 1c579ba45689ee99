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
  homeOf,
  inlinesOf,
  isAdmin,
  isBridge,
  isRestricted,
  lengthOf,
  levelIn,
  MAX_COMMENT_DEPTH,
  MAX_POLL_OPTIONS,
  MAX_SUBSCRIBED_SPHERES,
  mentionsIn,
  messageNotice,
  normaliseEmoji,
  noticeFrom,
  parseMarkdown,
  peopleIn,
  permissionBits,
  permissionNames,
  PERMISSIONS,
  permissionsOf,
  plainText,
  postNotice,
  rankOf,
  readHandle,
  readsPosts,
  requestNotice,
  senderName,
  shownName,
  timeOfId,
} from '@eludris/todel';
export { Client } from './client';
export type { Call, Commands, Handler, OptionSpec, Reply } from './commands';
export type * from './encryption/types';
export { EludrisError, EncryptionError } from './errors';
export type { ExternalClient } from './external';
export type { GatewayStatus } from './gateway';
export type { ClientOptions, InstanceClient } from './instance-client';
export { Lobby } from './lobby';
export type { Api } from './operations';
export { userIdIn } from './tokens';
export type { UploadOptions } from './upload';
export type { CallEnding, CallOptions, CallStatus, VoiceCall } from './voice/call';
