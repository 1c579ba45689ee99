/** Running totals of what is stored, which change in the same transaction as the files do. */
import type { Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';

/** Its total counts equal contents once, and an uploader's counts each upload. */
export const WHOLE_INSTANCE = -1;

export interface StorageTotal {
  bytes: number;
  files: number;
}

export const totalOf = async (db: Queries, ownerId: Id): Promise<StorageTotal> =>
  (await db
    .selectFrom('storage_usage')
    .select(['bytes', 'files'])
    .where('owner_id', '=', ownerId)
    .executeTakeFirst()) ?? { bytes: 0, files: 0 };

export async function tally(
  db: Queries,
  owner_id: Id | null,
  contents: { size: number }[],
  sign: 1 | -1,
): Promise<void> {
  if (owner_id === null || contents.length === 0) return;
  const before = await totalOf(db, owner_id);
  const files = before.files + sign * contents.length;
  const bytes = before.bytes + sign * contents.reduce((sum, { size }) => sum + size, 0);
  if (files > 0) await db.replaceInto('storage_usage').values({ owner_id, bytes, files }).execute();
  else await db.deleteFrom('storage_usage').where('owner_id', '=', owner_id).execute();
}
