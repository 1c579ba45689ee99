import type { Queries, RowOf } from '@eludris/db';
import {
  hasPermission,
  type Audience,
  type Id,
  type Permission,
  type PermissionChannel,
  type PermissionRule,
  type PermissionSphere,
  type Ruling,
} from '@eludris/todel';
import { presentSphereChannel, sphereIdOf } from './channels';

/**
 * Who holds one permission in a sphere or a channel, timeouts aside. It is `permissionsOf` read
 * backwards: the last step that names the permission has the say.
 */
export function rulingOn(
  permission: Permission,
  sphere: PermissionSphere,
  channel?: PermissionChannel,
): Ruling {
  const roles = sphere.roles.toSorted((a, b) => a.rank - b.rank || a.id - b.id);
  const overrides = new Map(channel?.overrides?.map((rule) => [rule.role_id, rule]));
  const verdictOf = (rule: PermissionRule | undefined): boolean | undefined => {
    if (rule && hasPermission(rule.deny, permission)) return false;
    return (rule && hasPermission(rule.allow, permission)) || undefined;
  };

  const rules: Ruling['rules'] = [[sphere.owner_id, true]];
  const consider = (id: Id, verdict: boolean | undefined) =>
    verdict !== undefined && rules.push([id, verdict]);
  for (const { id } of roles) consider(id, verdictOf(overrides.get(id)));
  const forEveryone = verdictOf(overrides.get('default'));
  if (forEveryone === undefined) for (const role of roles) consider(role.id, verdictOf(role));

  const otherwise = forEveryone ?? hasPermission(sphere.default_permissions, permission);
  return {
    rules: rules.slice(0, rules.findLastIndex(([, verdict]) => verdict !== otherwise) + 1),
    otherwise,
  };
}

export const sightOf = (sphere: PermissionSphere, channel: PermissionChannel): Ruling =>
  rulingOn('ViewChannel', sphere, channel);

/** `ids` are a member's own, and those of their roles. */
export function admits({ rules, otherwise }: Ruling, ids: ReadonlySet<Id>): boolean {
  for (const [id, verdict] of rules) if (ids.has(id)) return verdict;
  return otherwise;
}

export const admitsAll = ({ rules, otherwise }: Ruling): boolean => otherwise && rules.length === 0;

/** All who can see a channel. `sphere` must have all its roles. */
export function audienceOf(
  channel: RowOf<'channels'>,
  sphere: PermissionSphere | undefined,
): Audience {
  const sphere_id = sphereIdOf(channel);
  if (sphere_id === null) return { to: [channel.id] };
  if (!sphere) return { to: [] };
  const sight = sightOf(sphere, presentSphereChannel(channel));
  return admitsAll(sight) ? { to: [sphere_id] } : { to: [], viewers: { sphere_id, sight } };
}

export const rolesOf = (db: Queries, sphereIds: Id[]): Promise<RowOf<'roles'>[]> =>
  db
    .selectFrom('roles')
    .selectAll()
    .where('sphere_id', 'in', sphereIds)
    .where('deleted_at', 'is', null)
    .orderBy('id')
    .execute();

export type SphereWithRoles = RowOf<'spheres'> & { roles: RowOf<'roles'>[] };

export async function findSphereWithRoles(
  db: Queries,
  id: Id | null,
): Promise<SphereWithRoles | undefined> {
  if (id === null) return undefined;
  const sphere = await db
    .selectFrom('spheres')
    .selectAll()
    .where('id', '=', id)
    .where('deleted_at', 'is', null)
    .executeTakeFirst();
  return sphere && { ...sphere, roles: await rolesOf(db, [id]) };
}

export async function loadAudience(db: Queries, channelId: Id): Promise<Audience> {
  const channel = await db
    .selectFrom('channels')
    .selectAll()
    .where('id', '=', channelId)
    .executeTakeFirst();
  return channel
    ? audienceOf(channel, await findSphereWithRoles(db, sphereIdOf(channel)))
    : { to: [] };
}
