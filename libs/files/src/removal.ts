import type { Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { releaseObjects } from './loose-objects';
import { tally, WHOLE_INSTANCE } from './usage';

const FILES_AT_ONCE = 500;

/** Takes files off the totals of those whom these columns name, and gives what it found. */
async function untally(db: Queries, ids: Id[], columns: ('uploader_id' | 'peer_id')[]) {
  const files = await db
    .selectFrom('files')
    .innerJoin('blobs', 'blobs.hash', 'files.hash')
    .select(['files.hash', 'uploader_id', 'peer_id', 'size'])
    .where('id', 'in', ids)
    .execute();
  for (const column of columns) {
    for (const owner of new Set(files.map((file) => file[column])))
      await tally(
        db,
        owner,
        files.filter((file) => file[column] === owner),
        -1,
      );
  }
  return files;
}

async function deleteUnshared(db: Queries, hashes: string[]): Promise<void> {
  const blobs = await db
    .selectFrom('blobs')
    .select(['hash', 'object_key', 'size'])
    .where('hash', 'in', hashes)
    .where((eb) =>
      eb.not(
        eb.exists(eb.selectFrom('files').select('id').whereRef('files.hash', '=', 'blobs.hash')),
      ),
    )
    .execute();
  if (blobs.length === 0) return;
  const unshared = blobs.map(({ hash }) => hash);
  const renditions = await db
    .selectFrom('renditions')
    .select('object_key')
    .where('hash', 'in', unshared)
    .execute();
  await releaseObjects(
    db,
    [...renditions, ...blobs].map(({ object_key }) => object_key),
  );
  for (const table of ['renditions', 'blobs'] as const)
    await db.deleteFrom(table).where('hash', 'in', unshared).execute();
  await tally(db, WHOLE_INSTANCE, blobs, -1);
}

/**
 * Deletes uploads inside a transaction. Content that no other upload shares becomes garbage,
 * with its renditions, and leaves storage at the next `collect`.
 */
export async function deleteFiles(db: Queries, ids: Id[]): Promise<void> {
  for (let at = 0; at < ids.length; at += FILES_AT_ONCE) {
    const some = ids.slice(at, at + FILES_AT_ONCE);
    const files = await untally(db, some, ['uploader_id', 'peer_id']);
    if (files.length === 0) continue;
    await db.deleteFrom('files').where('id', 'in', some).execute();
    await deleteUnshared(
      db,
      files.map(({ hash }) => hash),
    );
  }
}

/** Gives files another uploader. */
export async function passFiles(db: Queries, ids: Id[], uploader_id: Id): Promise<void> {
  if (ids.length === 0) return;
  await tally(db, uploader_id, await untally(db, ids, ['uploader_id']), 1);
  await db.updateTable('files').set({ uploader_id }).where('id', 'in', ids).execute();
}
