import { randomBytes } from 'node:crypto';
import { editedFile, serverChannelsOf, serverOf } from '@eludris/revolt';
import { Maybe, type Sphere } from '@eludris/todel';
import Type from 'typebox';
import { bridged, type Bridge } from './bridge';
import { Categories, replaceCategories } from './categories';
import { edited, hasChanges, MaybeFlag, MaybeText, refuseFields, Removals } from './fields';

export const LAZY = { query: { members: 'lazy' } };

export const sphereIn = (bridge: Bridge): Promise<Sphere> => bridge.look('getSphere', LAZY);

/** As it is now. */
export async function shownServer(bridge: Bridge): Promise<object> {
  const sphere = await sphereIn(bridge);
  return bridge.show((facts) => serverOf(facts, sphere));
}

export const withChannels = (bridge: Bridge, sphere: Sphere): Promise<object> =>
  bridge.show((facts) => ({
    server: serverOf(facts, sphere),
    channels: serverChannelsOf(facts, sphere),
  }));

const ServerEdit = Type.Object({
  name: MaybeText,
  description: MaybeText,
  icon: MaybeText,
  banner: MaybeText,
  categories: Maybe(Categories),
  discoverable: MaybeFlag,
  remove: Removals,
});

export const serverRoutes = [
  bridged('POST /servers/create', {
    as: 'postSphere',
    body: Type.Object({ name: Type.String(), description: MaybeText }),
    async answer(bridge, { body: { name, description } }) {
      const slug = `server-${randomBytes(8).toString('hex')}`;
      const body = { slug, type: 'CHAT', private: true, name, description: edited(description) };
      return withChannels(bridge, await bridge.call('postSphere', { body }));
    },
  }),
  bridged('GET /servers/:sphere', {
    as: 'getSphere',
    query: Type.Object({ include_channels: Type.Optional(Type.Boolean()) }),
    async answer(bridge, { query }) {
      const sphere = await sphereIn(bridge);
      return bridge.show((facts) => ({
        ...serverOf(facts, sphere),
        ...(query.include_channels && { channels: serverChannelsOf(facts, sphere) }),
      }));
    },
  }),
  bridged('PATCH /servers/:sphere', {
    as: 'editSphere',
    body: ServerEdit,
    async answer(bridge, { body: wanted }) {
      const { name, description, icon, banner, categories, discoverable, remove } = wanted;
      refuseFields(wanted, 'system_messages');
      const body = {
        name: name ?? undefined,
        description: edited(description, remove?.includes('Description')),
        icon: editedFile(icon, remove?.includes('Icon')),
        banner: editedFile(banner, remove?.includes('Banner')),
        private: typeof discoverable === 'boolean' ? !discoverable : undefined,
      };
      if (hasChanges(body)) await bridge.call('editSphere', { body });
      if (categories ?? remove?.includes('Categories'))
        await replaceCategories(bridge, await sphereIn(bridge), categories ?? []);
      return shownServer(bridge);
    },
  }),
  bridged('DELETE /servers/:sphere', {
    as: 'deleteMember',
    async answer(bridge) {
      const isOwner = (await sphereIn(bridge)).owner_id === bridge.userId;
      await bridge.call(isOwner ? 'removeSphere' : 'deleteMember', { params: { user: '@me' } });
    },
  }),
  bridged('PUT /servers/:sphere/ack', {
    as: 'markAllRead',
    async answer(bridge) {
      const body = { sphere_id: (await sphereIn(bridge)).id };
      while ((await bridge.call<{ remaining: number }>('markAllRead', { body })).remaining > 0);
    },
  }),
];
