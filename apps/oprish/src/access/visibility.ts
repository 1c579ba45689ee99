import { parseRoleIds, presentSphereChannel, ROLE_IDS } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import { PERMISSIONS, permissionsOf, without, type Id, type SphereChannel } from '@eludris/todel';
import { requireHolds } from './rules';

/** What one combination of roles may do: in the sphere, and in each channel that it can see. */
interface View {
  inSphere: number;
  byChannel: Map<Id, number>;
}

export interface Layout {
  channels: SphereChannel[];
  /** Members with the same roles share one object. */
  viewOf: Map<Id, View>;
}

/** Who sees what in a sphere: for all its members, or only for some. */
export async function loadLayout(db: Queries, sphereId: Id, only?: Id[]): Promise<Layout> {
  const sphere = {
    ...(await db
      .selectFrom('spheres')
      .select(['owner_id', 'default_permissions'])
      .where('id', '=', sphereId)
      .executeTakeFirstOrThrow()),
    roles: await db.selectFrom('roles').selectAll().where('sphere_id', '=', sphereId).execute(),
  };
  const rows = await db
    .selectFrom('channels')
    .selectAll()
    .where('sphere_id', '=', sphereId)
    .orderBy('position')
    .execute();
  const channels = rows.map(presentSphereChannel);
  const members = await db
    .selectFrom('members')
    .select(['user_id', ROLE_IDS])
    .where('sphere_id', '=', sphereId)
    .$if(only !== undefined, (query) => query.where('user_id', 'in', only ?? []))
    .execute();

  const views = new Map<string, View>();
  function viewFor(id: Id, roleIds: string | null): View {
    const key = id === sphere.owner_id ? 'owner' : (roleIds ?? '');
    const member = { user: { id }, roles: parseRoleIds(roleIds) };
    const view = views.get(key) ?? {
      inSphere: permissionsOf(sphere, member),
      byChannel: new Map(
        channels
          .map((channel) => [channel.id, permissionsOf(sphere, member, channel)] as const)
          .filter(([, bits]) => bits !== 0),
      ),
    };
    views.set(key, view);
    return view;
  }
  return {
    channels,
    viewOf: new Map(members.map(({ user_id, role_ids }) => [user_id, viewFor(user_id, role_ids)])),
  };
}

/** Members for whom a change had the same effect. */
export function cohortsOf(before: Layout, after: Layout): { users: Id[]; was: View; is: View }[] {
  const cohorts = new Map<View, Map<View, Id[]>>();
  for (const [user, is] of after.viewOf) {
    const was = before.viewOf.get(user) ?? is;
    const byOutcome = cohorts.get(was) ?? new Map<View, Id[]>();
    const users = byOutcome.get(is) ?? [];
    users.push(user);
    cohorts.set(was, byOutcome.set(is, users));
  }
  return [...cohorts].flatMap(([was, byOutcome]) =>
    [...byOutcome].map(([is, users]) => ({ users, was, is })),
  );
}

/** Whatever the route, be it a role, a rank or a deletion, nobody may gain what the actor lacks. */
function requireNoEscalation(actor: View, was: View, is: View, existed: Set<Id>): void {
  requireHolds({ permissions: actor.inSphere }, without(is.inSphere, was.inSphere));
  for (const [id, bits] of is.byChannel) {
    if (!existed.has(id)) continue;
    const [own, theirs] = [actor.byChannel.get(id), was.byChannel.get(id)];
    if (own === undefined && theirs === undefined)
      requireHolds({ permissions: 0 }, PERMISSIONS.ViewChannel);
    if (own !== undefined && theirs !== undefined)
      requireHolds({ permissions: own }, without(bits, theirs));
  }
}

/** Read markers and mentions must not outlive the sight of their channel. */
export async function forgetReading(db: Queries, users: Id[], channelIds: Id[]): Promise<void> {
  if (channelIds.length === 0) return;
  for (const table of ['read_markers', 'mentions'] as const) {
    await db
      .deleteFrom(table)
      .where('channel_id', 'in', channelIds)
      .where('user_id', 'in', users)
      .execute();
  }
}

/**
 * Runs a change to a sphere's channels or permissions, and tells each member which channels they
 * have gained and lost. The same events make the gateways start and stop delivering them.
 */
export async function changingVisibility<Result>(
  { db, emit }: Work,
  { sphere_id, actorId, only }: { sphere_id: Id; actorId?: Id; only?: Id[] },
  change: () => Promise<Result>,
): Promise<Result> {
  const affected = only && [...only, ...(actorId === undefined ? [] : [actorId])];
  const before = await loadLayout(db, sphere_id, affected);
  const result = await change();
  const after = await loadLayout(db, sphere_id, affected);
  const actor = actorId === undefined ? undefined : before.viewOf.get(actorId);
  const mayHaveHoles = [...before.channels, ...after.channels].some(({ overrides }) => overrides);

  for (const { users: to, was, is } of cohortsOf(before, after)) {
    if (actor) requireNoEscalation(actor, was, is, new Set(before.channels.map(({ id }) => id)));
    const lost = [...was.byChannel.keys()].filter((id) => !is.byChannel.has(id));
    await forgetReading(db, to, lost);
    for (const channel_id of lost)
      emit(
        { to, revoke: [channel_id] },
        { op: 'SPHERE_CHANNEL_DELETE', d: { sphere_id, channel_id } },
      );

    const visible = after.channels.filter(({ id }) => is.byChannel.has(id));
    for (const channel of visible.filter(({ id }) => !was.byChannel.has(id))) {
      emit({ to, grant: [channel.id] }, { op: 'SPHERE_CHANNEL_CREATE', d: { sphere_id, channel } });
    }
    const placed = (channels: SphereChannel[], view: View) =>
      channels
        .filter(({ id }) => view.byChannel.has(id))
        .map(({ id, position }) => ({ channel_id: id, position }));
    const positions = placed(visible, is);
    const hasMoved = JSON.stringify(positions) !== JSON.stringify(placed(before.channels, was));
    if (mayHaveHoles && (hasMoved || only === undefined) && positions.length > 0) {
      emit({ to }, { op: 'SPHERE_CHANNEL_POSITIONS', d: { sphere_id, positions } });
    }
  }
  return result;
}
