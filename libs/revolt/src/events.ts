/** Each of our events as Revolt's. One that is not listed has no form there. */
import type { GatewayEvent, Id } from '@eludris/todel';
import { channelOf, overridesOf } from './channels';
import { embedOf, textEmbedOf } from './embeds';
import type { Facts } from './facts';
import { fileOf } from './files';
import { toUlid } from './ids';
import { emojiIdOf, isReadable, newMessageOf } from './messages';
import {
  emojiOf,
  flagsOf,
  memberKeyOf,
  memberOf,
  roleOf,
  serverChannelsOf,
  serverOf,
  timeOf,
} from './servers';
import { textOf } from './text';
import { presenceOf, profileOf, relationshipOf, userOf } from './users';

export type RevoltEvent = { type: string } & Record<string, unknown>;

type Op = GatewayEvent['op'];
type DataOf<Name extends Op> =
  Extract<GatewayEvent, { op: Name }> extends { d: infer Data } ? Data : never;

/** `toId` is the user, for an event that is for one user alone. */
type Translate<Data> = (d: Data, facts: Facts, toId: Id) => RevoltEvent | undefined;

const DELETED_FLAG = 2;

/** Names the fields that are null. Nothing, if there is no change that Revolt has a word for. */
function update(
  event: RevoltEvent,
  data: object,
  clearable: Record<string, unknown> = {},
): RevoltEvent | undefined {
  const clear = Object.keys(clearable).filter((name) => clearable[name] === null);
  const set = Object.entries(data).filter(([, value]) => value !== undefined && value !== null);
  return set.length + clear.length > 0
    ? { ...event, data: Object.fromEntries(set), clear }
    : undefined;
}

const inMessage = ({ message_id, channel_id }: DataOf<'MESSAGE_DELETE'>) => ({
  id: toUlid(message_id),
  channel: toUlid(channel_id),
});

const converterIn = (facts: Facts, channelId: Id) => (text: string) =>
  textOf(facts, text, () => facts.channels.get(channelId)?.sphere_id);

const reaction =
  (type: string): Translate<DataOf<'MESSAGE_REACT'>> =>
  ({ message_id, channel_id, user_id, emoji }) => ({
    type,
    id: toUlid(message_id),
    channel_id: toUlid(channel_id),
    user_id: toUlid(user_id),
    emoji_id: emojiIdOf(emoji),
  });

const about = (type: string, id: Id, userId: Id): RevoltEvent => ({
  type,
  id: toUlid(id),
  user: toUlid(userId),
});

const memberJoin: Translate<DataOf<'SPHERE_MEMBER_JOIN'>> = (member, facts) => ({
  ...about('ServerMemberJoin', member.sphere_id, member.user.id),
  member: memberOf(facts, member),
});

const roleUpdate: Translate<DataOf<'ROLE_UPDATE'>> = ({ sphere_id, role }) => ({
  type: 'ServerRoleUpdate',
  id: toUlid(sphere_id),
  role_id: toUlid(role.id),
  // revolt.js and stoat.js do not read `clear` here.
  data: { ...roleOf(role), colour: role.colour ?? null },
  clear: role.colour ? [] : ['Colour'],
});

const channelDelete: Translate<DataOf<'CHANNEL_DELETE'>> = ({ channel_id }) => ({
  type: 'ChannelDelete',
  id: toUlid(channel_id),
});

const TRANSLATIONS: { [Name in Op]?: Translate<DataOf<Name>> } = {
  MESSAGE_CREATE: (message, facts) =>
    isReadable(message) ? { type: 'Message', ...newMessageOf(facts, message) } : undefined,
  MESSAGE_UPDATE(d, facts) {
    const { content, embeds, attachments } = d.data;
    if (!isReadable(d.data)) return undefined;
    const convert = converterIn(facts, d.channel_id);
    // New content drops the previews, and new ones follow.
    const kept = embeds ?? (content === undefined ? undefined : facts.ownEmbeds.get(d.message_id));
    return update(
      { type: 'MessageUpdate', ...inMessage(d) },
      {
        content: content === undefined ? undefined : convert(content ?? ''),
        embeds: kept?.flatMap((embed) => ('content' in embed ? textEmbedOf(embed, convert) : [])),
        attachments: attachments?.flatMap(
          (each) => fileOf(facts, each.file_id, each.spoiler) ?? [],
        ),
        edited: timeOf(d.edited_at),
      },
    );
  },
  MESSAGE_EMBED_POPULATE: (d, facts) => ({
    type: 'MessageAppend',
    ...inMessage(d),
    append: { embeds: d.embeds.map((embed) => embedOf(embed, converterIn(facts, d.channel_id))) },
  }),
  MESSAGE_DELETE: (d) => ({ type: 'MessageDelete', ...inMessage(d) }),
  MESSAGE_PIN: (d) => update({ type: 'MessageUpdate', ...inMessage(d) }, { pinned: true }),
  MESSAGE_UNPIN: (d) =>
    update({ type: 'MessageUpdate', ...inMessage(d) }, { pinned: false }, { Pinned: null }),
  MESSAGE_REACT: reaction('MessageReact'),
  MESSAGE_REACTION_DELETE: reaction('MessageUnreact'),
  MESSAGE_REACTION_CLEAR: (d) =>
    update({ type: 'MessageUpdate', ...inMessage(d) }, { reactions: {} }),
  MESSAGE_EMOJI_CLEAR: ({ message_id, channel_id, emoji }) => ({
    type: 'MessageRemoveReaction',
    id: toUlid(message_id),
    channel_id: toUlid(channel_id),
    emoji_id: /^\d+$/.test(emoji) ? toUlid(Number(emoji)) : emoji,
  }),

  CHANNEL_CREATE: (channel, facts) => ({ type: 'ChannelCreate', ...channelOf(facts, channel) }),
  SPHERE_CHANNEL_CREATE: ({ channel }, facts) => ({
    type: 'ChannelCreate',
    ...channelOf(facts, channel),
  }),
  CHANNEL_UPDATE(group, facts) {
    if (group.type !== 'GROUP') return undefined;
    const { id, name, owner, topic = null, icon = null } = group;
    return update(
      { type: 'ChannelUpdate', id: toUlid(id) },
      { name, owner: toUlid(owner.id), description: topic, icon: fileOf(facts, icon) },
      { Description: topic, Icon: icon },
    );
  },
  SPHERE_CHANNEL_UPDATE({ channel_id, data: { name, topic, overrides } }) {
    const rules = overrides === undefined ? undefined : overridesOf(overrides ?? []);
    return update(
      { type: 'ChannelUpdate', id: toUlid(channel_id) },
      { name, description: topic, ...rules },
      { Description: topic, DefaultPermissions: rules && (rules.default_permissions ?? null) },
    );
  },
  CHANNEL_DELETE: channelDelete,
  SPHERE_CHANNEL_DELETE: channelDelete,
  GROUP_MEMBER_JOIN: (d) => about('ChannelGroupJoin', d.channel_id, d.user.id),
  GROUP_MEMBER_LEAVE: (d) => about('ChannelGroupLeave', d.channel_id, d.user_id),
  TYPING_START: (d) => about('ChannelStartTyping', d.channel_id, d.user_id),
  TYPING_STOP: (d) => about('ChannelStopTyping', d.channel_id, d.user_id),
  READ_MARKER_UPDATE: ({ channel_id, last_read_id }, facts, toId) =>
    facts.channels.get(channel_id)?.type === 'FORUM'
      ? undefined
      : { ...about('ChannelAck', channel_id, toId), message_id: toUlid(last_read_id) },

  SPHERE_JOIN(sphere, facts, toId) {
    const server = serverOf(facts, sphere);
    const created = {
      ...{ type: 'ServerCreate', ...server },
      // Revolt's manual has the server's own fields here, and its libraries read these.
      ...{ id: server._id, server, channels: serverChannelsOf(facts, sphere), voice_states: [] },
      emojis: sphere.emojis.map((emoji) => emojiOf(facts, emoji)),
    };
    const own = sphere.members.filter(({ user }) => user.id === toId);
    return { type: 'Bulk', v: [created, ...own.map((member) => memberJoin(member, facts, toId))] };
  },
  SPHERE_UPDATE: ({ sphere_id, data }, facts) =>
    update(
      { type: 'ServerUpdate', id: toUlid(sphere_id) },
      {
        name: data.name,
        description: data.description,
        icon: fileOf(facts, data.icon),
        banner: fileOf(facts, data.banner),
        owner: data.owner_id && toUlid(data.owner_id),
        default_permissions: data.default_permissions,
        discoverable: typeof data.private === 'boolean' ? !data.private : undefined,
        flags: data.badges === undefined ? undefined : flagsOf({ badges: data.badges }),
      },
      { Description: data.description, Icon: data.icon, Banner: data.banner },
    ),
  SPHERE_LEAVE: ({ sphere_id, deleted }, _facts, toId) =>
    deleted
      ? { type: 'ServerDelete', id: toUlid(sphere_id) }
      : about('ServerMemberLeave', sphere_id, toId),
  SPHERE_MEMBER_JOIN: memberJoin,
  SPHERE_MEMBER_UPDATE: ({ sphere_id, user_id, data }, facts) =>
    update(
      { type: 'ServerMemberUpdate', id: memberKeyOf(sphere_id, user_id) },
      {
        nickname: data.nickname,
        avatar: fileOf(facts, data.sphere_avatar),
        roles: data.roles?.map(toUlid),
        timeout: data.timeout_until && timeOf(data.timeout_until),
      },
      { Nickname: data.nickname, Avatar: data.sphere_avatar, Timeout: data.timeout_until },
    ),
  SPHERE_MEMBER_LEAVE: (d) => about('ServerMemberLeave', d.sphere_id, d.user_id),
  ROLE_CREATE: roleUpdate,
  ROLE_UPDATE: roleUpdate,
  ROLE_DELETE: (d) => ({
    type: 'ServerRoleDelete',
    id: toUlid(d.sphere_id),
    role_id: toUlid(d.role_id),
  }),
  EMOJI_CREATE: ({ emoji }, facts) => ({ type: 'EmojiCreate', ...emojiOf(facts, emoji) }),
  EMOJI_DELETE: ({ emoji_id }) => ({ type: 'EmojiDelete', id: toUlid(emoji_id) }),

  USER_UPDATE(user, facts) {
    const { _id: id, relationship, ...data } = userOf(facts, user);
    const { avatar = null, display_name = null, bio = null, banner = null, status } = user;
    return update(
      { type: 'UserUpdate', id },
      { ...data, profile: profileOf(facts, user) },
      {
        ...{ Avatar: avatar, DisplayName: display_name, StatusText: status.text ?? null },
        ...{ ProfileContent: bio, ProfileBackground: banner },
      },
    );
  },
  PRESENCE_UPDATE: ({ user_id, status }) =>
    update({ type: 'UserUpdate', id: toUlid(user_id) }, presenceOf(status), {
      StatusText: status.text ?? null,
    }),
  RELATIONSHIP_UPDATE: ({ user, status }, facts, toId) => ({
    type: 'UserRelationship',
    id: toUlid(toId),
    user: { ...userOf(facts, user), relationship: relationshipOf(status) },
    status: relationshipOf(status),
  }),
  USER_DELETE: ({ user_id }) => ({
    type: 'UserPlatformWipe',
    user_id: toUlid(user_id),
    flags: DELETED_FLAG,
  }),
};

export function translateEvent(
  facts: Facts,
  event: GatewayEvent,
  toId: Id,
): RevoltEvent | undefined {
  const translate = TRANSLATIONS[event.op] as Translate<unknown> | undefined;
  return 'd' in event ? translate?.(event.d, facts, toId) : undefined;
}
