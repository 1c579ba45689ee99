import { channelsOf, type Id, type Snapshot, type User } from '@eludris/todel';
import type * as Revolt from 'stoat-api';
import { channelOf } from './channels';
import type { RevoltEvent } from './events';
import type { Facts } from './facts';
import { toUlid } from './ids';
import { emojiOf, memberOf, serverOf } from './servers';
import { usersOf } from './users';

/** A marker under a sphere's own ID is for its posts. */
export const unreadsOf = ({ user, spheres, unreads }: Snapshot): Revolt.ChannelUnread[] =>
  unreads
    .filter(
      ({ channel_id, last_read_id }) =>
        last_read_id > 0 && !spheres.some(({ id }) => id === channel_id),
    )
    .map(({ channel_id, last_read_id }) => ({
      _id: { channel: toUlid(channel_id), user: toUlid(user.id) },
      last_id: toUlid(last_read_id),
    }));

/** As in Revolt, it lists no member but the user, and the users whom they have a tie with. */
export function readyOf(facts: Facts, snapshot: Snapshot): RevoltEvent {
  const { user, spheres, conversations, relationships, unreads } = snapshot;
  const lastIn = new Map<Id, Id>(unreads.map((each) => [each.channel_id, each.last_message_id]));
  const partners = conversations.flatMap((each): User[] =>
    each.type === 'GROUP' ? each.members : [each.owner, each.recipient],
  );
  return {
    type: 'Ready',
    users: usersOf(facts, [user, ...relationships.map((each) => each.user), ...partners]),
    servers: spheres.map((sphere) => serverOf(facts, sphere)),
    channels: [...spheres.flatMap(channelsOf), ...conversations].map((channel) =>
      channelOf(facts, channel, lastIn.get(channel.id)),
    ),
    members: spheres.flatMap(({ members }) => members.map((member) => memberOf(facts, member))),
    emojis: spheres.flatMap(({ emojis }) => emojis.map((emoji) => emojiOf(facts, emoji))),
    channel_unreads: unreadsOf(snapshot),
    // stoat.js walks these without looking whether they are there.
    voice_states: [],
    policy_changes: [],
  };
}
