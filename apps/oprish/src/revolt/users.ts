import { channelOf, editedFile, profileOf, userOf } from '@eludris/revolt';
import { invalid, Maybe, type Conversation, type Relationship, type User } from '@eludris/todel';
import Type from 'typebox';
import { bridged, type Bridge } from './bridge';
import { defaultAvatar } from './default-avatar';
import { edited, hasChanges, MaybeText, Removals } from './fields';

const STATUS_TYPES = {
  Online: 'ONLINE',
  Idle: 'IDLE',
  Focus: 'BUSY',
  Busy: 'BUSY',
  Invisible: 'OFFLINE',
};

const UserEdit = Type.Object({
  display_name: MaybeText,
  avatar: MaybeText,
  status: Maybe(
    Type.Object({
      text: MaybeText,
      presence: Maybe(Type.Enum(Object.keys(STATUS_TYPES) as (keyof typeof STATUS_TYPES)[])),
    }),
  ),
  profile: Maybe(Type.Object({ content: MaybeText, background: MaybeText })),
  remove: Removals,
});

const shown = (bridge: Bridge, user: User) => bridge.show((facts) => userOf(facts, user));

const relating = (line: Parameters<typeof bridged>[0], as: string) =>
  bridged(line, {
    as,
    answer: async (bridge) => shown(bridge, (await bridge.call<Relationship>(as)).user),
  });

export const userRoutes = [
  bridged('GET /users/dms', {
    as: 'getConversations',
    async answer(bridge) {
      const channels = await bridge.call<Conversation[]>('getConversations');
      return bridge.show((facts) => channels.map((channel) => channelOf(facts, channel)));
    },
  }),
  bridged('GET /users/:user', {
    as: 'getUser',
    answer: async (bridge) => shown(bridge, await bridge.call<User>('getUser')),
  }),
  bridged('PATCH /users/:user', {
    as: 'editProfile',
    body: UserEdit,
    async answer(bridge, { body: { display_name, avatar, status, profile, remove } }) {
      if (!['@me', bridge.userId].includes(bridge.params.user ?? ''))
        throw invalid('target', 'You can edit only yourself');
      const removes = (name: string) => remove?.includes(name);
      const presence = status?.presence ?? (removes('StatusPresence') ? 'Online' : undefined);
      const body = {
        display_name: edited(display_name, removes('DisplayName')),
        avatar: editedFile(avatar, removes('Avatar')),
        status: edited(status?.text, removes('StatusText')),
        status_type: presence && STATUS_TYPES[presence],
        bio: edited(profile?.content, removes('ProfileContent')),
        banner: editedFile(profile?.background, removes('ProfileBackground')),
      };
      const user = hasChanges(body)
        ? bridge.call<User>('editProfile', { body })
        : bridge.look<User>('getUser');
      return shown(bridge, await user);
    },
  }),
  bridged('GET /users/:user/profile', {
    as: 'getUser',
    async answer(bridge) {
      const user = await bridge.call<User>('getUser');
      return bridge.show((facts) => profileOf(facts, user));
    },
  }),
  bridged('GET /users/:user/default_avatar', {
    as: 'getAvatar',
    isOpen: 'always',
    answer({ params, request: { raw } }) {
      const headers = {
        'Content-Type': 'image/png',
        'Cache-Control': 'max-age=31536000, immutable',
      };
      raw.response.writeHead(200, headers).end(defaultAvatar(`${params.user ?? ''}`));
      return Promise.resolve();
    },
  }),
  bridged('GET /users/:user/dm', {
    as: 'openDirectChannel',
    async answer(bridge) {
      const channel = await bridge.call<Conversation>('openDirectChannel');
      return bridge.show((facts) => channelOf(facts, channel));
    },
  }),
  bridged('POST /users/friend', {
    as: 'addFriend',
    body: Type.Object({ username: Type.String({ maxLength: 300 }) }),
    async answer(bridge, { body }) {
      const params = { user: body.username.replace(/#\d{4}$/, '') };
      return shown(bridge, (await bridge.call<Relationship>('addFriend', { params })).user);
    },
  }),
  relating('PUT /users/:user/friend', 'addFriend'),
  relating('DELETE /users/:user/friend', 'removeFriend'),
  relating('PUT /users/:user/block', 'blockUser'),
  relating('DELETE /users/:user/block', 'unblockUser'),
];
