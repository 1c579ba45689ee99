/** What the server and its clients must agree on about posts. */
import {
  hasPermission,
  permissionsOf,
  type PermissionMember,
  type PermissionSphere,
} from './permissions';

export const MAX_COMMENT_DEPTH = 10;
export const MAX_POLL_OPTIONS = 10;
export const MAX_POST_TAGS = 5;

export const hasPosts = ({ type }: { type: string }): boolean => type !== 'CHAT';

/** Posts take the sphere's own permissions, as a channel without overrides does. */
export const readsPosts = (
  sphere: PermissionSphere & { type: string },
  member: PermissionMember,
): boolean =>
  hasPosts(sphere) && hasPermission(permissionsOf(sphere, member, {}), 'ReadMessageHistory');
