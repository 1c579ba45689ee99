import type { Id } from '../../ids';
import type { ReadMarker, Unread } from '../community';
import type { Snapshot } from '../gateway';
import type { Message } from '../messages';
import { callsMember } from '../notices';
import type { NotificationLevel } from '../notifications';
import { hasId, isAbout, patch } from './lists';

const findUnread = ({ unreads }: Snapshot, id: Id): Unread | undefined =>
  unreads.find(({ channel_id }) => channel_id === id);

function unreadOf(state: Snapshot, channel_id: Id): Unread {
  const known = findUnread(state, channel_id);
  const unread = known ?? { channel_id, last_message_id: 0, last_read_id: 0, mention_count: 0 };
  if (!known) state.unreads.push(unread);
  return unread;
}

function setBroadMentions(unread: Unread, ids: Id[]): void {
  unread.mention_count += ids.length - (unread.broad_mention_ids?.length ?? 0);
  patch(unread, { broad_mention_ids: ids.length > 0 ? ids : null });
}

type Written = Pick<Message, 'id' | 'author' | 'everyone' | 'role_mentions'>;

/** The server sends nothing to each of those whom a broad mention calls. Each works it out. */
function isCalledBy(state: Snapshot, written: Written, sphereId: Id): boolean {
  const { author, everyone, role_mentions } = written;
  if (!everyone && !role_mentions) return false;
  const { id } = state.user;
  const member = state.spheres.find(hasId(sphereId))?.members.find(isAbout(id));
  const isBlocked = state.relationships.find(isAbout(author.id))?.status === 'BLOCKED';
  return author.id !== id && !isBlocked && callsMember(written, member?.roles ?? []);
}

/** Posts and comments count under their sphere's own ID. */
export function noteWritten(state: Snapshot, written: Written, channelId: Id, sphereId?: Id): void {
  const unread = unreadOf(state, channelId);
  unread.last_message_id = written.id;
  if (sphereId && isCalledBy(state, written, sphereId))
    setBroadMentions(unread, [...new Set(unread.broad_mention_ids).add(written.id)]);
}

export function noteDeletion(state: Snapshot, channelId: Id, messageId: Id): void {
  const unread = findUnread(state, channelId);
  if (unread?.broad_mention_ids)
    setBroadMentions(
      unread,
      unread.broad_mention_ids.filter((id) => id !== messageId),
    );
}

/** A marker does not know of the broad mentions that were stored in its own turn, so ours are kept. */
export function moveMarker(state: Snapshot, marker: ReadMarker): void {
  const unread = unreadOf(state, marker.channel_id);
  const ids = new Set([...(unread.broad_mention_ids ?? []), ...(marker.broad_mention_ids ?? [])]);
  patch(unread, { broad_mention_ids: null, ...marker });
  setBroadMentions(
    unread,
    [...ids].filter((id) => id > marker.last_read_id).sort((a, b) => a - b),
  );
}

export function forgetUnreads(state: Snapshot, ids: Id[]): void {
  state.unreads = state.unreads.filter(({ channel_id }) => !ids.includes(channel_id));
}

export function setLevels(state: Snapshot, ids: Id[], level: NotificationLevel | null): void {
  const levels = [
    ...(state.notification_levels ?? []).filter(({ target_id }) => !ids.includes(target_id)),
    ...(level ? ids.map((target_id) => ({ target_id, level })) : []),
  ].sort((a, b) => a.target_id - b.target_id);
  patch(state, { notification_levels: levels.length > 0 ? levels : null });
}
