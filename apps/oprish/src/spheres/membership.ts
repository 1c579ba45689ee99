import { loadSpheres, topicsOfSphere, type Viewer } from '@eludris/chat';
import { countRows, type Queries, type RowOf, type Work } from '@eludris/db';
import { invalid, type Id, type Sphere } from '@eludris/todel';
import { forgetReading, loadLayout, requireNotBanned, type SphereAccess } from '../access';
import { requireRoom } from '../limits';

/** An event must fit in one row and one frame. */
const MAX_MEMBER_LIST_CHARACTERS = 4_000_000;

export async function loadSphere(
  db: Queries,
  row: RowOf<'spheres'>,
  viewer: Viewer,
): Promise<Sphere> {
  const [sphere] = await loadSpheres(db, [row], viewer);
  if (!sphere) throw new Error(`Sphere ${row.id} did not load`);
  return sphere;
}

async function changeCount(db: Queries, sphereId: Id, by: number): Promise<void> {
  await db
    .updateTable('spheres')
    .set((eb) => ({ member_count: eb('member_count', '+', by) }))
    .where('id', '=', sphereId)
    .execute();
}

/** Gives the sphere as its new member now sees it. */
export async function addMember(
  { db, newId, emit }: Work,
  row: RowOf<'spheres'>,
  user_id: Id,
): Promise<Sphere> {
  const sphere_id = row.id;
  requireRoom('joinedSpheres', await countRows(db, 'members', { user_id }));
  requireRoom('members', row.member_count);
  await db.insertInto('members').values({ sphere_id, user_id, join_id: newId() }).execute();
  await changeCount(db, sphere_id, 1);

  const sphere = await loadSphere(
    db,
    { ...row, member_count: row.member_count + 1 },
    { userId: user_id },
  );
  const own = sphere.members.filter(({ user }) => user.id === user_id);
  const fits = JSON.stringify(sphere.members).length <= MAX_MEMBER_LIST_CHARACTERS;
  emit(
    { to: [user_id], grant: topicsOfSphere(sphere) },
    { op: 'SPHERE_JOIN', d: fits ? sphere : { ...sphere, members: own } },
  );
  for (const d of own) emit({ to: [sphere_id], except: user_id }, { op: 'SPHERE_MEMBER_JOIN', d });
  return sphere;
}

export async function join(
  work: Work,
  { sphere, isMember }: SphereAccess,
  user_id: Id,
): Promise<Sphere> {
  if (isMember) throw invalid('sphere', 'You are in this sphere already');
  await requireNotBanned(work.db, sphere.id, user_id);
  return addMember(work, sphere, user_id);
}

export async function removeMember({ db, emit }: Work, sphere_id: Id, user_id: Id): Promise<void> {
  const { viewOf } = await loadLayout(db, sphere_id, [user_id]);
  const channelIds = [...(viewOf.get(user_id)?.byChannel.keys() ?? [])];
  for (const table of ['members', 'member_roles'] as const) {
    await db
      .deleteFrom(table)
      .where('sphere_id', '=', sphere_id)
      .where('user_id', '=', user_id)
      .execute();
  }
  // Or someone who is thrown out of a private sphere could let themself back in.
  await db
    .deleteFrom('invites')
    .where('sphere_id', '=', sphere_id)
    .where('creator_id', '=', user_id)
    .execute();
  await forgetReading(db, [user_id], channelIds);
  await changeCount(db, sphere_id, -1);
  emit(
    { to: [user_id], revoke: [sphere_id, ...channelIds] },
    { op: 'SPHERE_LEAVE', d: { sphere_id } },
  );
  emit({ to: [sphere_id] }, { op: 'SPHERE_MEMBER_LEAVE', d: { sphere_id, user_id } });
}
