import { toFlag, type Queries } from '@eludris/db';
import { publicChannelsAmong } from '@eludris/files';
import type { Id } from '@eludris/todel';

/**
 * A channel in no sphere and with no participants is out of everyone's reach. Its row stays until
 * the janitor has purged what hangs on it.
 * The members of `sphere_id` are told, should they post to one, that it has been deleted.
 */
export async function dropChannels(db: Queries, sphere_id: Id | null, ids: Id[]): Promise<void> {
  if (ids.length === 0) return;
  const open = await publicChannelsAmong(db, ids);
  await db
    .updateTable('channels')
    .set({ sphere_id: null, category_id: null, name: '', topic: null, overrides: null, icon: null })
    .where('id', 'in', ids)
    .execute();
  await db.deleteFrom('webhooks').where('channel_id', 'in', ids).execute();
  await db
    .insertInto('deleted_channels')
    .values(ids.map((id) => ({ id, sphere_id, was_public: toFlag(open.has(id)) })))
    .execute();
}
