import {
  channelsOf,
  hasPermission,
  peopleIn,
  permissionsOf,
  type Channel,
  type Conversation,
  type Id,
  type Member,
  type Permission,
  type Sphere,
  type SphereChannel,
  type User,
} from '@eludris/client';
import { client, state } from './session';

/** A channel, with its sphere if it has one. */
export interface Place {
  channel: Channel;
  sphere?: Sphere;
}

export function findPlace(id: Id): Place | undefined {
  const { spheres, conversations } = state();
  const places: Place[] = [
    ...conversations.map((channel) => ({ channel })),
    ...spheres.flatMap((sphere) => channelsOf(sphere).map((channel) => ({ channel, sphere }))),
  ];
  return places.find(({ channel }) => channel.id === id);
}

export const isConversation = (channel: Channel): channel is Conversation => 'owner' in channel;

/** A page asks after hundreds of members, in a sphere that may have thousands. */
let indexes = new WeakMap<Member[], { byId: Map<Id, Member>; users: User[] }>();
for (const op of ['SPHERE_MEMBER_JOIN', 'SPHERE_MEMBER_LEAVE'] as const)
  client.on(op, () => (indexes = new WeakMap()));

function indexOf({ members }: Sphere) {
  const index = indexes.get(members) ?? {
    byId: new Map(members.map((member) => [member.user.id, member])),
    users: members.map(({ user }) => user),
  };
  indexes.set(members, index);
  return index;
}

export const memberOf = (sphere: Sphere | undefined, id: Id): Member | undefined =>
  sphere && indexOf(sphere).byId.get(id);

export const peopleAt = ({ channel, sphere }: Place): readonly User[] =>
  isConversation(channel) ? peopleIn(channel) : sphere ? indexOf(sphere).users : [];

export const userAt = (place: Place, id: Id): User | undefined =>
  place.sphere ? memberOf(place.sphere, id)?.user : peopleAt(place).find((user) => user.id === id);

export const nameOf = (user: User, sphere?: Sphere): string =>
  memberOf(sphere, user.id)?.nickname ?? user.display_name ?? user.username;

/** Outside a sphere, only one's own presence and that of friends is heard. */
export const isFollowed = ({ id }: User): boolean =>
  id === state().user.id ||
  state().relationships.some(({ user, status }) => user.id === id && status === 'FRIEND');

export const sphereName = ({ name, slug }: Sphere): string => name ?? slug;

export function channelName(channel: Channel): string {
  if (channel.type !== 'DIRECT') return channel.name;
  return nameOf(channel.owner.id === state().user.id ? channel.recipient : channel.owner);
}

export function mayInSphere(sphere: Sphere, name: Permission, channel?: SphereChannel): boolean {
  const member = memberOf(sphere, state().user.id);
  return member !== undefined && hasPermission(permissionsOf(sphere, member, channel), name);
}

export function may({ channel, sphere }: Place, name: Permission): boolean {
  if (!isConversation(channel)) return sphere !== undefined && mayInSphere(sphere, name, channel);
  return (
    name !== 'ManageMessages' || (channel.type === 'GROUP' && channel.owner.id === state().user.id)
  );
}

/** Whether someone who walks in off the street could not read here. */
export function isPrivate({ channel, sphere }: Place): boolean {
  if (isConversation(channel) || !sphere || sphere.private) return true;
  return !hasPermission(
    permissionsOf(sphere, { user: { id: -1 }, roles: [] }, channel),
    'ReadMessageHistory',
  );
}

/** The channel whose newest messages are on screen. It shows no mark while its marker catches up. */
export const reading: { channelId?: Id } = {};

export function unreadIn(channels: { id: Id }[]): { isUnread: boolean; mentions: number } {
  const unreads = state().unreads.filter(({ channel_id }) =>
    channels.some(({ id }) => id === channel_id),
  );
  return {
    isUnread: unreads.some(({ last_message_id, last_read_id }) => last_message_id > last_read_id),
    mentions: unreads.reduce((sum, { mention_count }) => sum + mention_count, 0),
  };
}
