import type { Queries, Tables } from '@eludris/db';
import type { FileInfo, Id } from '@eludris/todel';

export type BlobRow = Tables['blobs'];

/** An upload together with what is known of its content. */
export type StoredFile = FileInfo & BlobRow;

export const findBlob = (db: Queries, hash: string): Promise<BlobRow | undefined> =>
  db.selectFrom('blobs').selectAll().where('hash', '=', hash).executeTakeFirst();

export async function findFile(db: Queries, id: Id): Promise<StoredFile | undefined> {
  const row = await db
    .selectFrom('files')
    .innerJoin('blobs', 'blobs.hash', 'files.hash')
    .select(['id', 'bucket', 'name', 'spoiler'])
    .selectAll('blobs')
    .where('id', '=', id)
    .executeTakeFirst();
  return row && { ...row, spoiler: row.spoiler === 1 };
}
