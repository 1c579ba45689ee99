/** Avatars and banners, which say who someone is, and so go with their account. */
import { personBehind } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { deleteUnheld, releaseFiles } from '@eludris/files';
import { SYSTEM_USER_ID, type FileBucket, type Id } from '@eludris/todel';

export const PORTRAIT_BUCKETS: FileBucket[] = [
  'avatars',
  'banners',
  'member-avatars',
  'member-banners',
];

type MaybeId = Id | null | undefined;

/** Anyone can wear any public image. One that is known to be someone else's does not become theirs. */
export async function notePortraits(db: Queries, user_id: Id, fileIds: MaybeId[]): Promise<void> {
  const ids = fileIds.filter((id) => typeof id === 'number');
  if (ids.length === 0) return;
  const uploaders = [SYSTEM_USER_ID, await personBehind(db, user_id)];
  const files = await db
    .selectFrom('files')
    .leftJoin('portraits', 'portraits.file_id', 'files.id')
    .select('id')
    .where('id', 'in', ids)
    .where('user_id', 'is', null)
    .where((eb) => eb('uploader_id', 'is', null).or('uploader_id', 'in', uploaders))
    .execute();
  if (files.length > 0)
    await db
      .insertInto('portraits')
      .values(files.map(({ id }) => ({ file_id: id, user_id })))
      .execute();
}

/** Call it after a change to a profile, with the files that it had before and the ones that were set. */
export async function portraitsChanged(db: Queries, userId: Id, fileIds: MaybeId[]): Promise<void> {
  await releaseFiles(db, fileIds);
  await notePortraits(db, userId, fileIds);
}

/** Deletes some of the portraits that a user has had, unless others show them. Tells whether there were any. */
export async function dropPortraits(db: Queries, userId: Id, limit: number): Promise<boolean> {
  const rows = await db
    .selectFrom('portraits')
    .select('file_id')
    .where('user_id', '=', userId)
    .orderBy('file_id', 'desc')
    .limit(limit)
    .execute();
  const ids = rows.map(({ file_id }) => file_id);
  if (ids.length === 0) return false;
  await db.deleteFrom('portraits').where('file_id', 'in', ids).execute();
  await deleteUnheld(db, ids);
  return true;
}
