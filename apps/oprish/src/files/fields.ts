import { personBehind } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { invalid, type FileBucket, type Id } from '@eludris/todel';
import { mayUseFile } from '../access';

/** Checks an ID that a user sets a field to. Clearing or leaving out the field needs no file. */
export async function requireFile(
  db: Queries,
  userId: Id,
  field: string,
  id: Id | null | undefined,
  bucket: FileBucket,
): Promise<void> {
  if (id === null || id === undefined) return;
  const file = await db.selectFrom('files').selectAll().where('id', '=', id).executeTakeFirst();
  if (file?.bucket !== bucket || !(await mayUseFile(db, file, await personBehind(db, userId))))
    throw invalid(field, `${field} must be the ID of a file in ${bucket}`);
}
