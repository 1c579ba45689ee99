/** Who may use a file, and who may delete it. */
import type { Queries, RowOf } from '@eludris/db';
import { IS_HELD, isUnlockedBy, opensWithoutKey } from '@eludris/files';
import { DELETED_USER_ID, notFound, type Id } from '@eludris/todel';
import type { SqlBool } from 'kysely';
import type { Guard } from './guarded-route';

type File = Pick<
  RowOf<'files'>,
  'id' | 'bucket' | 'access_key' | 'opens' | 'uploader_id' | 'sender_id' | 'check_at'
>;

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

/** A person answers for their bots' uploads, but a bot has no say over its owner's. */
export const isSenderOf = ({ uploader_id, sender_id }: File, authorId: Id): boolean =>
  authorId > DELETED_USER_ID && (authorId === sender_id || authorId === uploader_id);

export interface Attacher {
  authorId: Id;
  personId: Id;
  /** The files that the message has already. */
  holds?: Id[];
}

/** The message will show the file's key, so its author must be able to open the file already. */
export async function mayAttach(
  db: Queries,
  file: File,
  key: string | null | undefined,
  { authorId, personId, holds = [] }: Attacher,
): Promise<boolean> {
  if (file.bucket !== 'attachments') return false;
  if (holds.includes(file.id) || isSenderOf(file, authorId)) return true;
  const opens = isUnlockedBy(file, key) || (await opensWithoutKey(db, file));
  return opens && mayUseFile(db, file, personId);
}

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
