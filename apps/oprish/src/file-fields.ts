import type { Queries } from '@eludris/db';
import { invalid, type FileBucket, type Id } from '@eludris/todel';

/** Checks an ID that a field sets. Clearing or leaving out the field needs no file. */
export async function requireFile(
  db: Queries,
  field: string,
  id: Id | null | undefined,
  bucket: FileBucket,
): Promise<void> {
  if (id === null || id === undefined) return;
  const file = await db
    .selectFrom('files')
    .select('bucket')
    .where('id', '=', id)
    .executeTakeFirst();
  if (file?.bucket !== bucket)
    throw invalid(field, `${field} must be the ID of a file in ${bucket}`);
}
