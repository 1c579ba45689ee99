import { forumOf } from '@eludris/chat';
import { countRows, toFlag, type RowOf, type Work } from '@eludris/db';
import { releaseFiles } from '@eludris/files';
import {
  DEFAULT_PERMISSIONS,
  hasPosts,
  invalid,
  SYSTEM_USER_ID,
  type Id,
  type Sphere,
  type SphereCreate,
} from '@eludris/todel';
import { changingMembers } from '../access';
import { dropChannels } from '../channels/channels';
import { isHandle } from '../fields';
import { requireFile } from '../files/fields';
import { requireRoom } from '../limits';
import { addMember } from './membership';

export const searchTextOf = ({
  slug,
  name,
  description,
}: Pick<RowOf<'spheres'>, 'slug' | 'name' | 'description'>): string =>
  [slug, name, description].join(' ').toLowerCase();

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
  await requireFile(db, owner_id, 'icon', icon, 'sphere-icons');
  await requireFile(db, owner_id, 'banner', banner, 'sphere-banners');
  requireRoom('ownedSpheres', await countRows(db, 'spheres', { owner_id }));

  const id = newId();
  const row = {
    ...{ id, owner_id, slug, type, name, description, icon, banner },
    private: toFlag(wanted.private),
    encrypted: toFlag(false),
    refuses_visitors: toFlag(false),
    default_permissions: DEFAULT_PERMISSIONS,
    member_count: 0,
    deleted_at: null,
    namespace: null,
    search_text: searchTextOf({ slug, name, description }),
  };
  await db.insertInto('spheres').values(row).execute();
  await db
    .insertInto('categories')
    .values({ id, sphere_id: id, name: 'uncategorised', position: 0 })
    .execute();
  await db
    .insertInto('channels')
    .values({ id: newId(), type: 'TEXT', sphere_id: id, category_id: id, name: 'general' })
    .execute();
  if (hasPosts(row)) await db.insertInto('channels').values(forumOf(id)).execute();
  return (await addMember(work, row, owner_id)).sphere;
}

export const handOver = (
  work: Work,
  { id: sphere_id, owner_id: from }: RowOf<'spheres'>,
  owner_id: Id,
): Promise<void> =>
  changingMembers(work, { sphere_id, userIds: [from, owner_id] }, async () => {
    await work.db.updateTable('spheres').set({ owner_id }).where('id', '=', sphere_id).execute();
    work.emit(
      { to: [sphere_id] },
      { op: 'SPHERE_UPDATE', d: { sphere_id, data: { owner_id, type: null } } },
    );
  });

/** It is gone for everyone with this mark. The janitor purges what was in it. */
export async function deleteSphere(
  { db, emit }: Work,
  { id, icon, banner }: RowOf<'spheres'>,
): Promise<void> {
  // Nothing is revoked, as no later event is addressed to it.
  emit({ to: [id] }, { op: 'SPHERE_LEAVE', d: { sphere_id: id, deleted: true } });
  const channels = await db
    .selectFrom('channels')
    .select('id')
    .where((eb) => eb('sphere_id', '=', id).or('id', '=', id))
    .execute();
  await db.deleteFrom('applications').where('target_id', '=', id).execute();
  await dropChannels(
    db,
    null,
    channels.map((channel) => channel.id),
  );
  const deleted_at = Date.now();
  await db.updateTable('emojis').set({ deleted_at }).where('sphere_id', '=', id).execute();
  await db
    .updateTable('spheres')
    // Its slug is free again, it counts against no owner, and it is not listed.
    .set({
      deleted_at,
      slug: `~${id}`,
      owner_id: SYSTEM_USER_ID,
      private: 1,
      namespace: null,
      icon: null,
      banner: null,
    })
    .where('id', '=', id)
    .execute();
  await releaseFiles(db, [icon, banner]);
}
