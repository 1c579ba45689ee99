import type { Queries } from '@eludris/db';
import { IS_HELD, openAmong } from '@eludris/files';
import { IdSchema, presentFile, type Id, type Upload } from '@eludris/todel';
import Type from 'typebox';
import { PageSize } from '../fields';

export const UploadsQuery = Type.Object({
  before: Type.Optional(IdSchema),
  limit: PageSize(200, 50),
});

/** One uploader's files, the newest first. */
export async function uploadsOf(
  db: Queries,
  uploaderId: Id,
  { before = Number.MAX_SAFE_INTEGER, limit = 50 }: { before?: Id; limit?: number },
): Promise<Upload[]> {
  const rows = await db
    .selectFrom('files')
    .innerJoin('blobs', 'blobs.hash', 'files.hash')
    .selectAll()
    .select(IS_HELD.as('held'))
    .where('uploader_id', '=', uploaderId)
    .where('id', '<', before)
    .orderBy('id', 'desc')
    .limit(limit)
    .execute();
  const open = await openAmong(db, rows);
  return rows.map((row) => ({
    ...presentFile({ ...row, spoiler: false }),
    size: row.size,
    private: row.access_key !== null && !open.has(row.id),
    transient: row.check_at !== null,
    held: !!row.held,
  }));
}
