/** Who may use a file, and who may delete it. */
import type { Queries, RowOf } from '@eludris/db';
import { IS_HELD, isUnlockedBy } from '@eludris/files';
import { DELETED_USER_ID, notFound, type Id } from '@eludris/todel';
import type { SqlBool } from 'kysely';
import type { Guard } from './guarded-route';

type File = Pick<RowOf<'files'>, 'id' | 'bucket' | 'access_key' | 'uploader_id' | 'check_at'>;

const isHeld = async (db: Queries, id: Id): Promise<SqlBool | undefined> =>
  (await db.selectFrom('files').select(IS_HELD.as('held')).where('id', '=', id).executeTakeFirst())
    ?.held;

/**
 * A transient file that waits for its first holder is its uploader's alone. IDs can be guessed, and
 * whoever took it and let go of it would delete it.
 */
export async function mayUseFile(
  db: Queries,
  { id, uploader_id, check_at }: File,
  personId: Id,
): Promise<boolean> {
  const hasOwner = uploader_id !== null && uploader_id > DELETED_USER_ID;
  return check_at === null || !hasOwner || uploader_id === personId || !!(await isHeld(db, id));
}

/** A private file needs its key, unless it is among those that the message `holds` already. */
export const mayAttach = async (
  db: Queries,
  file: File,
  { key, personId, holds = [] }: { key: string | null | undefined; personId: Id; holds?: Id[] },
): Promise<boolean> =>
  file.bucket === 'attachments' &&
  (holds.includes(file.id) || (isUnlockedBy(file, key) && (await mayUseFile(db, file, personId))));

/** A bot's uploads are its owner's, and only the owner manages them. */
export const uploadedFile: Guard<{ id: Id; isHeld: boolean }> = {
  needs: 'being the uploader',
  async check(db, userId, path) {
    const id = Number(path.fileId);
    const file = await db
      .selectFrom('files')
      .select('uploader_id')
      .where('id', '=', id)
      .executeTakeFirst();
    if (!file || file.uploader_id !== userId) throw notFound();
    return { id, isHeld: !!(await isHeld(db, id)) };
  },
};
