import type { Queries, Tables } from '@eludris/db';
import { parseId, type FileInfo, type Id } from '@eludris/todel';

export type BlobRow = Tables['blobs'];

/** An upload together with what is known of its content. */
export interface StoredFile extends FileInfo, BlobRow, Pick<Tables['files'], 'opens'> {
  /** An anonymous upload that its sender can still lock by attaching it. */
  awaitsSender: boolean;
}

export const findBlob = (db: Queries, hash: string): Promise<BlobRow | undefined> =>
  db.selectFrom('blobs').selectAll().where('hash', '=', hash).executeTakeFirst();

export async function findFiles(
  db: Queries,
  column: 'id' | 'imported_id',
  values: (Id | string)[],
): Promise<StoredFile[]> {
  if (values.length === 0) return [];
  const rows = await db
    .selectFrom('files')
    .innerJoin('blobs', 'blobs.hash', 'files.hash')
    .leftJoin('anonymous_uploads', 'file_id', 'id')
    .select(['id', 'imported_id', 'files.access_key', 'opens', 'bucket', 'name', 'spoiler'])
    .select('file_id as awaited')
    .selectAll('blobs')
    .where(column, 'in', values)
    .execute();
  return rows.map(({ awaited, ...row }) => ({
    ...row,
    spoiler: row.spoiler === 1,
    awaitsSender: awaited !== null,
  }));
}

/** Takes an ID in either form, or the one that a file had before it was imported. */
export async function findFile(
  db: Queries,
  instanceId: number,
  text: string,
): Promise<StoredFile | undefined> {
  const id = parseId(text, instanceId);
  const [own] = await findFiles(db, 'id', id === undefined ? [] : [id]);
  return own ?? (await findFiles(db, 'imported_id', [text]))[0];
}
