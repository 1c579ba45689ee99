import {
  channelsOf,
  hasPermission,
  peopleIn,
  permissionsOf,
  readsPosts,
  senderName,
  shownName,
  type Channel,
  type Conversation,
  type Emoji,
  type Id,
  type Member,
  type MentionNamer,
  type Permission,
  type QuotedMessage,
  type Sphere,
  type SphereChannel,
  type User,
} from '@eludris/client';
import { client, host, state } from './session';

/** A channel, with its sphere if it has one. */
export interface Place {
  channel: Channel;
  sphere?: Sphere;
}

const ROLELESS = { user: { id: -1 }, roles: [] };

/** Posts have a sphere's own permissions and count as unread under its ID, as if in a channel with that ID. */
export const forumOf = (id: Id): Place => ({
  channel: { type: 'TEXT', id, sphere_id: id, category_id: id, name: 'Posts', position: 0 },
  sphere: state().spheres.find((sphere) => sphere.id === id),
});

export const isForum = ({ channel }: Place): boolean =>
  'sphere_id' in channel && channel.sphere_id === channel.id;

export const forumIn = (sphere: Sphere): Place | undefined =>
  readsPosts(sphere, memberOf(sphere, state().user.id) ?? ROLELESS)
    ? forumOf(sphere.id)
    : undefined;

/** Without a sphere, the conversations. */
export function placesIn(sphere?: Sphere): Place[] {
  const channels = sphere ? channelsOf(sphere) : state().conversations;
  const [forum, others] = [
    sphere && forumIn(sphere),
    channels.map((channel) => ({ channel, sphere })),
  ];
  return forum ? [forum, ...others] : others;
}

export const allPlaces = (): Place[] => [...placesIn(), ...state().spheres.flatMap(placesIn)];

export const findPlace = (id: Id): Place | undefined =>
  allPlaces().find(({ channel }) => channel.id === id);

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
  shownName(user, memberOf(sphere, user.id)?.nickname);

/** Without a visitor's home. */
export const bareUsernameOf = ({ username }: User): string => username.replace(/@.*/, '');

/** Without a visitor's home. It must be followed by `Badges`, which shows that. */
export const bareNameOf = (user: User, sphere?: Sphere): string =>
  memberOf(sphere, user.id)?.nickname ?? user.display_name ?? bareUsernameOf(user);

/** What they are called from the user's home. */
export const handleOf = ({ handle, username }: User): string =>
  handle ?? (host ? `${username}@${host}` : username);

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
  if (name === 'MentionEveryone' || name === 'MentionRoles') return false;
  return (
    name !== 'ManageMessages' || (channel.type === 'GROUP' && channel.owner.id === state().user.id)
  );
}

/** Whether someone who walks in off the street could not read here. */
export function isPrivate({ channel, sphere }: Place): boolean {
  if (isConversation(channel) || !sphere || sphere.private) return true;
  return !hasPermission(permissionsOf(sphere, ROLELESS, channel), 'ReadMessageHistory');
}

export const isEncrypted = ({ channel }: Place): boolean =>
  client.encryption.isEncrypted(channel.id);

export const isUnopened = ({ encryption }: Pick<QuotedMessage, 'encryption'>): boolean =>
  !!encryption && encryption.status !== 'opened' && encryption.status !== 'plain';

/** Whether it is hidden from a member who has no role. */
export const isLocked = ({ channel, sphere }: Place): boolean =>
  !!sphere && !isConversation(channel) && permissionsOf(sphere, ROLELESS, channel) === 0;

/** A block covers the person's bots. */
export const isBlocked = ({ id, owner_id }: User): boolean =>
  state().relationships.some(
    ({ user, status }) => status === 'BLOCKED' && (user.id === id || user.id === owner_id),
  );

export const authorName = (message: QuotedMessage, place: Place): string =>
  senderName(message, nameOf(userAt(place, message.author.id) ?? message.author, place.sphere));

/** What a mention stands for, if the user can know. */
export const namerAt =
  (place: Place): MentionNamer =>
  (type, id) => {
    if (type === 'role') return place.sphere?.roles.find((role) => role.id === id)?.name;
    const [user, other] = type === 'user' ? [userAt(place, id)] : [undefined, findPlace(id)];
    return user ? nameOf(user, place.sphere) : other && channelName(other.channel);
  };

/** A conversation has none of its own, and takes those of all the user's spheres. */
export const emojisAt = ({ sphere }: Place): Emoji[] =>
  sphere?.emojis ?? state().spheres.flatMap(({ emojis }) => emojis);
