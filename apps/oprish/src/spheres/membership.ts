import { loadSpheres, topicsOfSphere } from '@eludris/chat';
import type { Queries, RowOf, Work } from '@eludris/db';
import type { Id, Sphere } from '@eludris/todel';
import { countRows } from '../fields';
import { requireRoom } from '../limits';

/** An event must fit in one row and one frame. */
const MAX_MEMBER_LIST_CHARACTERS = 4_000_000;

export async function loadSphere(db: Queries, row: RowOf<'spheres'>): Promise<Sphere> {
  const [sphere] = await loadSpheres(db, [row]);
  if (!sphere) throw new Error(`Sphere ${row.id} did not load`);
  return sphere;
}

export async function memberIdsOf(db: Queries, sphereId: Id): Promise<Id[]> {
  const rows = await db
    .selectFrom('members')
    .select('user_id')
    .where('sphere_id', '=', sphereId)
    .execute();
  return rows.map(({ user_id }) => user_id);
}

/** Gives the sphere as its new member now sees it. */
export async function addMember(
  { db, newId, emit }: Work,
  row: RowOf<'spheres'>,
  user_id: Id,
): Promise<Sphere> {
  const sphere_id = row.id;
  requireRoom('joinedSpheres', await countRows(db, 'members', { user_id }));
  requireRoom('members', await countRows(db, 'members', { sphere_id }));
  await db.insertInto('members').values({ sphere_id, user_id, join_id: newId() }).execute();

  const sphere = await loadSphere(db, row);
  const own = sphere.members.filter(({ user }) => user.id === user_id);
  const fits = JSON.stringify(sphere.members).length <= MAX_MEMBER_LIST_CHARACTERS;
  emit(
    { to: [user_id], grant: topicsOfSphere(sphere) },
    { op: 'SPHERE_JOIN', d: fits ? sphere : { ...sphere, members: own } },
  );
  for (const { user } of own) {
    emit(
      { to: [sphere_id], except: user_id },
      { op: 'SPHERE_MEMBER_JOIN', d: { user, sphere_id } },
    );
  }
  return sphere;
}

export async function channelIdsOf(db: Queries, sphereId: Id): Promise<Id[]> {
  const rows = await db
    .selectFrom('channels')
    .select('id')
    .where('sphere_id', '=', sphereId)
    .execute();
  return rows.map(({ id }) => id);
}

export async function removeMember({ db, emit }: Work, sphere_id: Id, user_id: Id): Promise<void> {
  const revoke = [sphere_id, ...(await channelIdsOf(db, sphere_id))];
  await db
    .deleteFrom('members')
    .where((eb) => eb.and({ sphere_id, user_id }))
    .execute();
  emit({ to: [user_id], revoke }, { op: 'SPHERE_LEAVE', d: { sphere_id } });
  emit({ to: [sphere_id] }, { op: 'SPHERE_MEMBER_LEAVE', d: { sphere_id, user_id } });
}
