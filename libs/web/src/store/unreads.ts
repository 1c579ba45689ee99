import {
  callsMember,
  firstIdAt,
  levelIn,
  mentionsIn,
  type Comment,
  type Id,
  type Post,
  type Message,
  type NotificationLevel,
  type Unread,
} from '@eludris/client';
import type { Tally } from './instances';
import { memberOf, type Place } from './lookup';
import { client, state } from './session';

/** The channel whose newest messages are on screen. It shows no mark while its marker catches up. */
export const reading: { channelId?: Id } = {};

/** The menu asks after each of hundreds of channels. */
let index: Map<Id, Unread> | undefined;
client.on('payload', () => (index = undefined));

export const markerOf = (channelId: Id): Unread | undefined =>
  (index ??= new Map(state().unreads.map((each) => [each.channel_id, each]))).get(channelId);

export const levelAt = ({ channel, sphere }: Place): NotificationLevel =>
  levelIn(state().notification_levels, channel.id, sphere);

/** The ID that the unread messages start at. What was said before they joined is not among them. */
export function firstUnread({ channel, sphere }: Place): Id | undefined {
  const { last_read_id = 0, last_message_id = 0 } = markerOf(channel.id) ?? {};
  const joinedAt = memberOf(sphere, state().user.id)?.joined_at;
  const first = Math.max(last_read_id + 1, joinedAt ? firstIdAt(joinedAt) : 0);
  return first <= last_message_id ? first : undefined;
}

/** A muted channel adds nothing. A group's news counts as one. */
export function tallyOf(places: Place[]): Tally {
  const tally = { isUnread: false, count: 0 };
  for (const place of places) {
    const { id, type } = place.channel;
    const level = id === reading.channelId || !firstUnread(place) ? 'NOTHING' : levelAt(place);
    if (level === 'NOTHING') continue;
    tally.isUnread = true;
    tally.count += markerOf(id)?.mention_count || Number(type === 'GROUP' && level === 'ALL');
  }
  return tally;
}

const requestCount = (): number =>
  state().relationships.filter(({ status }) => status === 'INCOMING').length;

export function withRequests({ isUnread, count }: Tally): Tally {
  return { isUnread, count: count + requestCount() };
}

/** By name, by a reply, by a role or as everyone. */
export function callsMe(message: Message | Post | Comment, { sphere }: Place): boolean {
  const { id } = state().user;
  return (
    message.author.id !== id &&
    (('reference' in message && message.reference?.author.id === id) ||
      ('replies_to' in message && message.replies_to === id) ||
      callsMember(message, memberOf(sphere, id)?.roles ?? []) ||
      mentionsIn(message.content ?? '').includes(id))
  );
}

/** Should this fail, the channel stays unread, which is harmless. */
export function markRead(channelId: Id, messageId: Id): void {
  if (client.state && messageId > (markerOf(channelId)?.last_read_id ?? 0))
    client.api.markRead({ channelId, messageId }).catch(() => undefined);
}
