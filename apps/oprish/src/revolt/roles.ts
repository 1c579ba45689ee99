import { readColour, requireId, roleOf, toUlid } from '@eludris/revolt';
import { invalid, Maybe, notFound, type Role } from '@eludris/todel';
import Type from 'typebox';
import { bridged, renamed, type Bridge } from './bridge';
import {
  Bits,
  edited,
  hasChanges,
  knownBits,
  MaybeText,
  OverrideBody,
  readRule,
  Removals,
  Texts,
} from './fields';
import { shownServer, sphereIn } from './servers';

const ROLE = '/servers/:sphere/roles/:roleId';

async function roleIn(bridge: Bridge): Promise<Role> {
  const role = (await sphereIn(bridge)).roles.find(({ id }) => id === bridge.params.roleId);
  if (!role) throw notFound();
  return role;
}

function requireColour(typed: string): string {
  const colour = readColour(typed);
  if (!colour) throw invalid('colour', 'colour must be one colour: a name, a hex value or rgb()');
  return colour;
}

/** The ranks that are in use change hands, so that a role which stays in its place is not touched. */
async function rank(bridge: Bridge, ulids: string[]): Promise<void> {
  const [{ roles }, ids] = [await sphereIn(bridge), ulids.map(requireId)];
  if (ids.length !== roles.length || roles.some(({ id }) => !ids.includes(id)))
    throw invalid('ranks', "ranks must name each of the server's roles once");
  const inUse = roles.map((role) => role.rank).sort((a, b) => a - b);
  let next = -1;
  for (const [at, roleId] of ids.entries()) {
    next = Math.max(next + 1, inUse[at] ?? 0);
    if (roles.find(({ id }) => id === roleId)?.rank !== next)
      await bridge.call('editRole', { params: { roleId }, body: { rank: next } });
  }
}

export const roleRoutes = [
  bridged('POST /servers/:sphere/roles', {
    as: 'createRole',
    body: Type.Object({ name: Type.String() }),
    async answer(bridge, { body: { name } }) {
      const role = await bridge.call<Role>('createRole', { body: { name } });
      return { id: toUlid(role.id), role: roleOf(role) };
    },
  }),
  bridged('PATCH /servers/:sphere/roles/ranks', {
    as: 'editRole',
    body: Type.Object({ ranks: Texts(100) }),
    answer: (bridge, { body }) => rank(bridge, body.ranks).then(() => shownServer(bridge)),
  }),
  bridged(`GET ${ROLE}`, {
    as: 'getSphere',
    answer: async (bridge) => roleOf(await roleIn(bridge)),
  }),
  bridged(`PATCH ${ROLE}`, {
    as: 'editRole',
    body: Type.Object({
      name: MaybeText,
      colour: MaybeText,
      rank: Maybe(Type.Integer()),
      remove: Removals,
    }),
    async answer(bridge, { body: wanted }) {
      const colour = edited(wanted.colour, wanted.remove?.includes('Colour'));
      const body = {
        name: wanted.name ?? undefined,
        colour: colour && requireColour(colour),
        rank: wanted.rank ?? undefined,
      };
      return roleOf(
        await (hasChanges(body) ? bridge.call<Role>('editRole', { body }) : roleIn(bridge)),
      );
    },
  }),
  renamed(`DELETE ${ROLE}`, 'deleteRole'),
  bridged('PUT /servers/:sphere/permissions/default', {
    as: 'editSphere',
    body: Type.Object({ permissions: Bits }),
    async answer(bridge, { body }) {
      await bridge.call('editSphere', {
        body: { default_permissions: knownBits(body.permissions) },
      });
      return shownServer(bridge);
    },
  }),
  bridged('PUT /servers/:sphere/permissions/:roleId', {
    as: 'editRole',
    body: OverrideBody,
    async answer(bridge, { body }) {
      await bridge.call('editRole', { body: readRule(body) });
      return shownServer(bridge);
    },
  }),
];
