import type { Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';

/**
 * Their messages are out of reach from now on, and the janitor purges them in batches.
 * The members of `sphere_id` are told, should they post to one, that it has been deleted.
 */
export async function dropChannels(db: Queries, sphere_id: Id | null, ids: Id[]): Promise<void> {
  if (ids.length === 0) return;
  await db.deleteFrom('channels').where('id', 'in', ids).execute();
  await db
    .insertInto('deleted_channels')
    .values(ids.map((id) => ({ id, sphere_id })))
    .execute();
}
