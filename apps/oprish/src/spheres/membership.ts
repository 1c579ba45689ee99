import { accountsOf, announceCalls, loadSpheres, spheresOf, type Viewer } from '@eludris/chat';
import { countRows, type Queries, type RowOf, type Work } from '@eludris/db';
import { channelsOf, invalid, type Id, type Sphere } from '@eludris/todel';
import {
  forgetReading,
  noteSphereDepartures,
  requireNotBanned,
  requireWelcome,
  type InviteAccess,
  type SphereAccess,
} from '../access';
import { portraitsChanged } from '../files/portraits';
import { requireRoom } from '../limits';
import { endInvites, recordUse, spendUse } from './invite-uses';
import { shareOwnersTimeout } from './timeouts';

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

/** Gives the sphere as its new member now sees it, with no member but them. */
export async function addMember(
  work: Work,
  row: RowOf<'spheres'>,
  user_id: Id,
): Promise<{ sphere: Sphere; joinId: Id }> {
  const { db, newId, emit } = work;
  const sphere_id = row.id;
  requireRoom('joinedSpheres', (await spheresOf(db, user_id)).length);
  requireRoom(row.encrypted ? 'encryptedMembers' : 'members', row.member_count);
  await noteSphereDepartures(db, row, [user_id]);
  const joinId = newId();
  await db.insertInto('members').values({ sphere_id, user_id, join_id: joinId }).execute();
  await changeCount(db, sphere_id, 1);

  const sphere = await loadSphere(
    db,
    { ...row, member_count: row.member_count + 1 },
    { userId: user_id, lazyMembers: true },
  );
  // The gateway adds the other members, for connections that want them.
  emit({ to: [user_id], grant: [sphere_id] }, { op: 'SPHERE_JOIN', d: sphere });
  await announceCalls(work, channelsOf(sphere), () => ({ to: [user_id] }));
  for (const d of sphere.members)
    emit({ to: [sphere_id], except: user_id }, { op: 'SPHERE_MEMBER_JOIN', d });
  return { sphere, joinId };
}

export async function join(
  work: Work,
  { sphere, isMember }: SphereAccess,
  user_id: Id,
): ReturnType<typeof addMember> {
  if (isMember) throw invalid('sphere', 'You are in this sphere already');
  await requireNotBanned(work.db, sphere.id, user_id);
  await requireWelcome(work.db, sphere, user_id);
  await shareOwnersTimeout(work.db, sphere.id, user_id);
  return addMember(work, sphere, user_id);
}

export async function joinByInvite(
  work: Work,
  access: InviteAccess,
  userId: Id,
): ReturnType<typeof addMember> {
  const joined = await join(work, access, userId);
  await spendUse(work.db, access.invite);
  if (access.sphere.encrypted) await recordUse(work.db, access.invite, userId);
  return joined;
}

export async function removeMember({ db, emit }: Work, sphere_id: Id, user_id: Id): Promise<void> {
  const channels = await db
    .selectFrom('channels')
    .select('id')
    .where('sphere_id', '=', sphere_id)
    .execute();
  const roles = await db
    .selectFrom('member_roles')
    .select('role_id')
    .where((eb) => eb.and({ sphere_id, user_id }))
    .execute();
  const portraits = await db
    .selectFrom('members')
    .select(['sphere_avatar', 'sphere_banner'])
    .where((eb) => eb.and({ sphere_id, user_id }))
    .executeTakeFirst();
  for (const table of ['members', 'member_roles', 'notification_levels', 'invite_uses'] as const) {
    await db
      .deleteFrom(table)
      .where('sphere_id', '=', sphere_id)
      .where('user_id', '=', user_id)
      .execute();
  }
  await portraitsChanged(db, user_id, [portraits?.sphere_avatar, portraits?.sphere_banner]);
  // Or someone who is thrown out of a private sphere could let themself back in.
  await endInvites(db, { sphere_id, creator_id: user_id });
  await forgetReading(db, [user_id], [sphere_id, ...channels.map(({ id }) => id)]);
  await changeCount(db, sphere_id, -1);
  emit(
    { to: [user_id], revoke: [sphere_id, ...roles.map(({ role_id }) => role_id)] },
    { op: 'SPHERE_LEAVE', d: { sphere_id } },
  );
  emit({ to: [sphere_id] }, { op: 'SPHERE_MEMBER_LEAVE', d: { sphere_id, user_id } });
}

/** Removes someone together with their bots, and gives the IDs of them all. The sphere's owner stays. */
export async function expel(work: Work, sphere: RowOf<'spheres'>, userId: Id): Promise<Id[]> {
  const ids = (await accountsOf(work.db, userId)).filter((id) => id !== sphere.owner_id);
  for (const user_id of ids) {
    if ((await countRows(work.db, 'members', { sphere_id: sphere.id, user_id })) > 0)
      await removeMember(work, sphere.id, user_id);
  }
  return ids;
}
