import type { Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { releaseObjects } from './loose-objects';

/**
 * Deletes uploads inside a transaction. Content that no other upload shares becomes garbage,
 * with its renditions, and leaves storage at the next `collect`.
 */
export async function deleteFiles(db: Queries, ids: Id[]): Promise<void> {
  for (const id of ids) {
    const file = await db
      .selectFrom('files')
      .select('hash')
      .where('id', '=', id)
      .executeTakeFirst();
    if (!file) continue;
    await db.deleteFrom('files').where('id', '=', id).execute();
    const sharer = db.selectFrom('files').select('id').where('hash', '=', file.hash).limit(1);
    if (await sharer.executeTakeFirst()) continue;

    for (const table of ['renditions', 'blobs'] as const) {
      const rows = await db
        .selectFrom(table)
        .select('object_key')
        .where('hash', '=', file.hash)
        .execute();
      await releaseObjects(
        db,
        rows.map(({ object_key }) => object_key),
      );
      await db.deleteFrom(table).where('hash', '=', file.hash).execute();
    }
  }
}
