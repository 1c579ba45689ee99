import type { RowOf, Work } from '@eludris/db';
import { invalid, type Id, type Sphere, type SphereCreate } from '@eludris/todel';
import { dropChannels } from '../channels/channels';
import { countRows, isHandle, requireFile } from '../fields';
import { requireRoom } from '../limits';
import { addMember, channelIdsOf, memberIdsOf } from './membership';

export async function createSphere(
  work: Work,
  owner_id: Id,
  wanted: SphereCreate,
): Promise<Sphere> {
  const { db, newId } = work;
  const { slug, type, name = null, description = null, icon = null, banner = null } = wanted;
  if (!isHandle(slug))
    throw invalid('slug', 'slug must consist of a-z, 0-9, _ and -, with at least one letter');
  if ((await countRows(db, 'spheres', { slug })) > 0) throw invalid('slug', 'That slug is taken');
  await requireFile(db, 'icon', icon, 'sphere-icons');
  await requireFile(db, 'banner', banner, 'sphere-banners');
  requireRoom('ownedSpheres', await countRows(db, 'spheres', { owner_id }));

  const id = newId();
  const row = { id, owner_id, slug, type, name, description, icon, banner };
  await db.insertInto('spheres').values(row).execute();
  await db
    .insertInto('categories')
    .values({ id, sphere_id: id, name: 'uncategorised', position: 0 })
    .execute();
  await db
    .insertInto('channels')
    .values({ id: newId(), type: 'TEXT', sphere_id: id, category_id: id, name: 'general' })
    .execute();
  return addMember(work, row, owner_id);
}

export async function handOver(
  { db, emit }: Work,
  { id }: RowOf<'spheres'>,
  owner_id: Id,
): Promise<void> {
  await db.updateTable('spheres').set({ owner_id }).where('id', '=', id).execute();
  emit({ to: [id] }, { op: 'SPHERE_UPDATE', d: { sphere_id: id, data: { owner_id, type: null } } });
}

export async function deleteSphere(work: Work, { id }: RowOf<'spheres'>): Promise<void> {
  const { db, emit } = work;
  const channelIds = await channelIdsOf(db, id);
  emit(
    { to: await memberIdsOf(db, id), revoke: [id, ...channelIds] },
    { op: 'SPHERE_LEAVE', d: { sphere_id: id } },
  );
  await dropChannels(db, id, channelIds);
  await db.deleteFrom('spheres').where('id', '=', id).execute();
}
