import { channelOf, editedFile, requireId, usersOf } from '@eludris/revolt';
import { invalid, Maybe, type Channel } from '@eludris/todel';
import Type from 'typebox';
import { bridged, renamed, type Bridge } from './bridge';
import {
  edited,
  hasChanges,
  MaybeText,
  OverrideBody,
  readRule,
  refuseFields,
  Removals,
  Texts,
} from './fields';

const shown = (bridge: Bridge, channel: Channel) =>
  bridge.show((facts) => channelOf(facts, channel));

const ChannelEdit = Type.Object({
  name: MaybeText,
  description: MaybeText,
  icon: MaybeText,
  remove: Removals,
});

export const channelRoutes = [
  bridged('POST /servers/:sphere/channels', {
    as: 'createChannel',
    body: Type.Object({
      type: Maybe(Type.Enum(['Text', 'Voice'])),
      name: Type.String(),
      description: MaybeText,
      voice: Maybe(Type.Object({})),
    }),
    async answer(bridge, { body: { type, name, description, voice } }) {
      const body = {
        name,
        type: type === 'Voice' || voice ? 'VOICE' : 'TEXT',
        topic: edited(description),
      };
      return shown(bridge, await bridge.call('createChannel', { body }));
    },
  }),
  bridged('POST /channels/create', {
    as: 'createGroup',
    body: Type.Object({
      name: Type.String(),
      description: MaybeText,
      icon: MaybeText,
      users: Maybe(Texts(100)),
    }),
    async answer(bridge, { body: { name, description, icon, users } }) {
      const body = {
        name,
        topic: edited(description),
        icon: editedFile(icon),
        members: users?.map(requireId),
      };
      return shown(bridge, await bridge.call('createGroup', { body }));
    },
  }),
  bridged('GET /channels/:channelId', {
    as: 'getChannel',
    answer: async (bridge) => shown(bridge, await bridge.call('getChannel')),
  }),
  bridged('PATCH /channels/:channelId', {
    as: 'editChannel',
    body: ChannelEdit,
    async answer(bridge, { body: wanted }) {
      const { name, description, icon, remove } = wanted;
      let channel = await bridge.look<Channel>('getChannel');
      const body = {
        name: name ?? undefined,
        topic: edited(description, remove?.includes('Description')),
      };
      refuseFields(wanted, 'owner', ...('sphere_id' in channel ? ['icon'] : []));
      if (!('sphere_id' in channel)) {
        const all = { ...body, icon: editedFile(icon, remove?.includes('Icon')) };
        return shown(
          bridge,
          hasChanges(all) ? await bridge.call('editGroup', { body: all }) : channel,
        );
      }
      const params = { sphereId: channel.sphere_id, role: 'default' };
      if (hasChanges(body)) channel = await bridge.call('editChannel', { params, body });
      if (remove?.includes('DefaultPermissions'))
        channel = await bridge.call('setChannelPermissions', {
          params,
          body: { allow: 0, deny: 0 },
        });
      return shown(bridge, channel);
    },
  }),
  bridged('DELETE /channels/:channelId', {
    as: 'deleteChannel',
    async answer(bridge) {
      const channel = await bridge.look<Channel>('getChannel');
      if ('sphere_id' in channel)
        await bridge.call('deleteChannel', { params: { sphereId: channel.sphere_id } });
      else await bridge.call('closeConversation');
    },
  }),
  bridged('PUT /channels/:channelId/permissions/:role', {
    as: 'setChannelPermissions',
    body: OverrideBody,
    answer: async (bridge, { body }) =>
      shown(bridge, await bridge.call('setChannelPermissions', { body: readRule(body) })),
  }),
  bridged('GET /channels/:channelId/members', {
    as: 'getChannel',
    async answer(bridge) {
      const channel = await bridge.call<Channel>('getChannel');
      if (channel.type !== 'GROUP') throw invalid('target', 'This is only for groups');
      return bridge.show((facts) => usersOf(facts, channel.members));
    },
  }),
  renamed('PUT /channels/:channelId/recipients/:user', 'addGroupMember'),
  renamed('DELETE /channels/:channelId/recipients/:user', 'removeGroupMember'),
];
