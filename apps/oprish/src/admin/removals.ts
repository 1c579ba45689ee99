import { deleteFiles, findFile, type StoredFile } from '@eludris/files';
import { notFound, type Id } from '@eludris/todel';
import { findAnySphere } from '../access';
import { updateUser } from '../accounts/users';
import { logAction, type AdminWork } from '../audit/admin-log';
import { removeMessages } from '../messages/removal';
import { deleteSphere } from '../spheres/spheres';

/** Any more than this lose a removed file without an event. */
const MAX_TOLD = 20;

export async function removeSphere(work: AdminWork, reference: string): Promise<string> {
  const sphere = await findAnySphere(work.db, reference);
  await deleteSphere(work, sphere);
  await logAction(work, 'SPHERE_REMOVE', sphere.id, sphere.slug);
  return sphere.slug;
}

export async function removeMessage(work: AdminWork, id: Id): Promise<void> {
  const message = await work.db
    .selectFrom('messages')
    .select(['id', 'channel_id', 'author_id'])
    .where('id', '=', id)
    .executeTakeFirst();
  if (!message) throw notFound(`There is no message ${id}`);
  await removeMessages(work, [message]);
  await logAction(work, 'MESSAGE_REMOVE', id, `by user ${message.author_id}`);
}

/** The database takes a deleted file off whatever shows it. This tells the clients that keep those. */
async function announceLoss(work: AdminWork, id: Id): Promise<void> {
  const { db, emit } = work;
  for (const column of ['avatar', 'banner'] as const) {
    for (const user of await db
      .selectFrom('users')
      .select('id')
      .where(column, '=', id)
      .limit(MAX_TOLD)
      .execute())
      await updateUser(work, user.id, { [column]: null });
  }
  for (const column of ['sphere_avatar', 'sphere_banner'] as const) {
    for (const key of await db
      .selectFrom('members')
      .select(['sphere_id', 'user_id'])
      .where(column, '=', id)
      .limit(MAX_TOLD)
      .execute())
      emit(
        { to: [key.sphere_id] },
        { op: 'SPHERE_MEMBER_UPDATE', d: { ...key, data: { [column]: null } } },
      );
  }
  for (const column of ['icon', 'banner'] as const) {
    for (const sphere of await db
      .selectFrom('spheres')
      .select('id')
      .where(column, '=', id)
      .limit(MAX_TOLD)
      .execute())
      emit(
        { to: [sphere.id] },
        { op: 'SPHERE_UPDATE', d: { sphere_id: sphere.id, data: { type: null, [column]: null } } },
      );
  }
  const emojis = db
    .selectFrom('emojis')
    .select(['sphere_id', 'id as emoji_id'])
    .where('file_id', '=', id)
    .where('deleted_at', 'is', null);
  for (const d of await emojis.limit(MAX_TOLD).execute())
    emit({ to: [d.sphere_id] }, { op: 'EMOJI_DELETE', d });
}

/** Takes an ID in any form that Effis does. */
export async function removeFile(
  work: AdminWork,
  instanceId: number,
  reference: string,
): Promise<StoredFile> {
  const file = await findFile(work.db, instanceId, reference.trim());
  if (!file) throw notFound(`There is no file with the ID ${reference}`);
  const { id, bucket } = file;
  await announceLoss(work, id);
  await work.db.updateTable('channels').set({ icon: null }).where('icon', '=', id).execute();
  await deleteFiles(work.db, [id]);
  await logAction(work, 'FILE_REMOVE', id, bucket);
  return file;
}
