/** Runs changes to who sees which channel, and tells those concerned what they gain and lose. */
import {
  admitsAll,
  announceCalls,
  findSphereWithRoles,
  loadHeldRoles,
  presentSphereChannel,
  sightOf,
  type SphereAccess,
} from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import {
  permissionsOf,
  type Audience,
  type Id,
  type PermissionMember,
  type Ruling,
  type SphereChannel,
} from '@eludris/todel';
import { noteSphereDepartures } from './departures';
import { Cohorts, currentCohorts, requireNoEscalation, type Layout } from './escalation';
import { forgetReading, sweepReading } from './lost-sight';

const NOBODY: Ruling = { rules: [], otherwise: false };

async function loadLayout(db: Queries, sphereId: Id) {
  const sphere = await findSphereWithRoles(db, sphereId);
  if (!sphere) throw new Error(`Sphere ${sphereId} is gone`);
  const rows = await db
    .selectFrom('channels')
    .selectAll()
    .where('sphere_id', '=', sphereId)
    .orderBy('position')
    .execute();
  return { sphere, channels: rows.map(presentSphereChannel) };
}

const sightsIn = ({ sphere, channels }: Layout): Map<Id, Ruling> =>
  new Map(channels.map((channel) => [channel.id, sightOf(sphere, channel)]));

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

const positionsOf = (channels: SphereChannel[]) =>
  channels.map(({ id, position }) => ({ channel_id: id, position }));

/** Clients number the channels that they see, which is wrong once one among them is hidden. */
const mayHaveHoles = (...layouts: Layout[]): boolean =>
  layouts.some(({ channels }) => channels.some(({ overrides }) => overrides));

function announcePositions({ emit }: Work, sphere_id: Id, layout: Layout): void {
  const keys = [...sightsIn(layout).values()].map((sight) => JSON.stringify(sight));
  const distinct = [...new Set(keys)];
  const sights = distinct.map((key) => JSON.parse(key) as Ruling);
  emit(
    { to: [], viewers: { sphere_id, sights, sightOf: keys.map((key) => distinct.indexOf(key)) } },
    { op: 'SPHERE_CHANNEL_POSITIONS', d: { sphere_id, positions: positionsOf(layout.channels) } },
  );
}

/**
 * The events name their audiences by rule, and each gateway applies the rules to its own
 * connections. Tells whether anyone may have gained or lost a channel.
 */
async function announceSights(
  work: Work,
  before: Layout,
  after: Awaited<ReturnType<typeof loadLayout>>,
): Promise<boolean> {
  const { id: sphere_id } = after.sphere;
  const [was, is] = [sightsIn(before), sightsIn(after)];
  const lost = [...was].filter(
    ([id, sight]) => !isSame(sight, is.get(id)) && !admitsAll(is.get(id) ?? NOBODY),
  );
  const gained = after.channels.filter(
    ({ id }) => !isSame(was.get(id), is.get(id)) && !admitsAll(was.get(id) ?? NOBODY),
  );

  for (const [channel_id, sight] of lost) {
    work.emit(
      { to: [], viewers: { sphere_id, sight, unless: is.get(channel_id) } },
      { op: 'SPHERE_CHANNEL_DELETE', d: { sphere_id, channel_id } },
    );
  }
  const newcomersTo = (id: Id): Audience => ({
    to: [],
    viewers: { sphere_id, sight: is.get(id) ?? NOBODY, unless: was.get(id) },
  });
  for (const channel of gained)
    work.emit(newcomersTo(channel.id), { op: 'SPHERE_CHANNEL_CREATE', d: { sphere_id, channel } });
  await announceCalls(work, gained, newcomersTo);
  const narrowed = new Set(lost.map(([id]) => id));
  await sweepReading(
    work.db,
    after.sphere,
    after.channels.filter(({ id }) => narrowed.has(id)),
  );
  return lost.length + gained.length > 0;
}

/** For a change that adds, moves or removes channels. */
export async function changingChannels<Result>(
  work: Work,
  sphereId: Id,
  change: () => Promise<Result>,
): Promise<Result> {
  const before = await loadLayout(work.db, sphereId);
  const result = await change();
  const after = await loadLayout(work.db, sphereId);
  await announceSights(work, before, after);
  if (mayHaveHoles(before, after)) announcePositions(work, sphereId, after);
  return result;
}

/** For a change to roles, overrides or defaults. `survey` is from `surveyCohorts`. */
export async function changingPermissions<Result>(
  work: Work,
  { access, survey }: { access: SphereAccess; survey: Cohorts | undefined },
  change: () => Promise<Result>,
): Promise<Result> {
  const { id } = access.sphere;
  const cohorts = await currentCohorts(work.db, access, survey);
  const before = await loadLayout(work.db, id);
  await noteSphereDepartures(work.db, before.sphere);
  const result = await change();
  const after = await loadLayout(work.db, id);
  if (cohorts) requireNoEscalation(access.member, { ...before, cohorts }, { ...after, cohorts });
  if ((await announceSights(work, before, after)) && mayHaveHoles(before, after))
    announcePositions(work, id, after);
  return result;
}

const visibleTo = (member: PermissionMember, { sphere, channels }: Layout): SphereChannel[] =>
  channels.filter((channel) => permissionsOf(sphere, member, channel) !== 0);

/** For a change that concerns only these members: a role given or taken, or a new owner. */
export async function changingMembers(
  work: Work,
  { sphere_id, userIds, actor }: { sphere_id: Id; userIds: Id[]; actor?: PermissionMember },
  change: () => Promise<void>,
): Promise<void> {
  const { db, emit } = work;
  const look = async () => ({
    ...(await loadLayout(db, sphere_id)),
    members: await loadHeldRoles(db, sphere_id, { userIds }),
  });
  const before = await look();
  await noteSphereDepartures(db, before.sphere, userIds);
  await change();
  const after = await look();

  for (const is of after.members) {
    const was = before.members.find(({ user }) => user.id === is.user.id) ?? is;
    if (actor)
      requireNoEscalation(
        actor,
        { ...before, cohorts: new Cohorts().add([was]) },
        { ...after, cohorts: new Cohorts().add([is]) },
      );
    const to = [is.user.id];
    const [saw, sees] = [visibleTo(was, before), visibleTo(is, after)];
    const lacking = (some: SphereChannel[], others: SphereChannel[]) => {
      const ids = new Set(others.map(({ id }) => id));
      return some.filter(({ id }) => !ids.has(id));
    };
    const [lost, gained] = [lacking(saw, sees).map(({ id }) => id), lacking(sees, saw)];
    await forgetReading(db, to, lost);
    for (const channel_id of lost)
      emit({ to }, { op: 'SPHERE_CHANNEL_DELETE', d: { sphere_id, channel_id } });
    for (const channel of gained)
      emit({ to }, { op: 'SPHERE_CHANNEL_CREATE', d: { sphere_id, channel } });
    await announceCalls(work, gained, () => ({ to }));
    if (lost.length + gained.length > 0 && sees.length > 0 && mayHaveHoles(after))
      emit(
        { to },
        { op: 'SPHERE_CHANNEL_POSITIONS', d: { sphere_id, positions: positionsOf(sees) } },
      );
  }
}
