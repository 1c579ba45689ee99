/** Decisions in a channel or a conversation that depend on more than a route's path. */
import { channelAccess, type ChannelAccess } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import {
  forbidden,
  hasPermission,
  notFound,
  READ_ONLY_PERMISSIONS,
  without,
  type Component,
  type Id,
  type User,
  type MessageCreate,
  type MessageEdit,
} from '@eludris/todel';
import { seesPostsOf } from './post-guards';
import { requirePermission } from './rules';

export function requireMayInclude(
  access: ChannelAccess,
  parts: MessageCreate | (MessageEdit & { reference?: never; _disguise?: never }),
): void {
  if (parts.attachments?.length) requirePermission(access, 'UploadFiles');
  if (parts.embeds?.length) requirePermission(access, 'SendEmbeds');
  // A webhook has no name but its disguise.
  if (parts._disguise && !('webhook' in access)) requirePermission(access, 'Masquerade');
  // A reply quotes its target.
  if (parts.reference) requirePermission(access, 'ReadMessageHistory');
}

export const mayPreviewLinks = ({ permissions }: ChannelAccess): boolean =>
  hasPermission(permissions, 'SendEmbeds');

/** One can report only what one can see, so that a report reveals nothing. */
export async function reportableMessage(
  db: Queries,
  id: Id,
  userId: Id,
): Promise<RowOf<'messages'>> {
  const message = await db
    .selectFrom('messages')
    .selectAll()
    .where('id', '=', id)
    .executeTakeFirst();
  if (!message) throw notFound();
  const access = await channelAccess(db, message.channel_id, userId);
  const isSeen = access
    ? hasPermission(access.permissions, 'ViewChannel')
    : await seesPostsOf(db, message.channel_id, userId);
  if (!isSeen) throw notFound();
  return message;
}

export function requireMayRemoveFromGroup(access: ChannelAccess, actorId: Id, userId: Id): void {
  if (userId !== actorId) requirePermission(access, 'KickMembers');
}

/** Those who keep order in a channel need not wait. */
export const slowModeFor = ({ channel, permissions }: ChannelAccess): number =>
  hasPermission(permissions, 'ManageMessages') || hasPermission(permissions, 'ManageChannel')
    ? 0
    : channel.slow_mode;

/** An author may clear their own message, but not while they can only read. */
export function requireMayClearReactions({ permissions }: ChannelAccess): void {
  if (without(permissions, READ_ONLY_PERMISSIONS) === 0)
    throw forbidden('You can only read here at the moment');
}

export function requireMayRemoveReaction(access: ChannelAccess, actorId: Id, userId: Id): void {
  if (userId !== actorId) requirePermission(access, 'ManageMessages');
}

/** Nobody else would hear of a press. */
export function requireMayOffer({ bot }: User, components: Component[] | null | undefined): void {
  if (components?.length && !bot) throw forbidden('Only a bot can put components on a message');
}
