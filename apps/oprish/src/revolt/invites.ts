/** An invite here leads to a sphere, and shows none of its channels. Where Revolt names one, the sphere stands in. */
import { serverOf, toUlid } from '@eludris/revolt';
import { invalid, type Channel, type Id, type Invite, type Sphere } from '@eludris/todel';
import { bridged, renamed } from './bridge';
import { LAZY, withChannels } from './servers';

const inviteOf = ({ code, sphere_id, creator_id }: Invite, channelId: Id = sphere_id) => ({
  type: 'Server',
  _id: code,
  server: toUlid(sphere_id),
  creator: toUlid(creator_id),
  channel: toUlid(channelId),
});

export const inviteRoutes = [
  bridged('POST /channels/:channelId/invites', {
    as: 'createInvite',
    async answer(bridge) {
      const channel = await bridge.look<Channel>('getChannel');
      if (!('sphere_id' in channel)) throw invalid('target', 'Only a server has invites');
      return inviteOf(
        await bridge.call('createInvite', { params: { sphere: channel.sphere_id } }),
        channel.id,
      );
    },
  }),
  bridged('GET /servers/:sphere/invites', {
    as: 'getInvites',
    answer: async (bridge) =>
      (await bridge.call<Invite[]>('getInvites')).map((each) => inviteOf(each)),
  }),
  bridged('GET /invites/:code', {
    as: 'getInvite',
    isOpen: true,
    async answer(bridge) {
      const sphere = await bridge.call<Sphere>('getInvite');
      const {
        _id: id,
        name,
        icon,
        banner,
        flags,
      } = await bridge.show((facts) => serverOf(facts, sphere));
      return {
        ...{ type: 'Server', code: bridge.params.code, member_count: sphere.member_count },
        ...{
          server_id: id,
          server_name: name,
          server_icon: icon,
          server_banner: banner,
          server_flags: flags,
        },
        ...{ channel_id: id, channel_name: name, user_name: name },
      };
    },
  }),
  bridged('POST /invites/:code', {
    as: 'acceptInvite',
    answer: async (bridge) => ({
      type: 'Server',
      ...(await withChannels(bridge, await bridge.call('acceptInvite', LAZY))),
    }),
  }),
  renamed('DELETE /invites/:code', 'deleteInvite'),
];
