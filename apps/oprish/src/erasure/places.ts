import { spheresOf } from '@eludris/chat';
import type { RowOf, Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { removeParticipant } from '../people/conversations';
import { removeMember } from '../spheres/membership';
import { deleteSphere, handOver } from '../spheres/spheres';

export const PLACES_PER_TURN = 5;

/** The longest-standing member who is no visitor. A report must not be a way to get a sphere, so its reporters are passed over. */
const heirTo = ({ db }: Work, { id }: RowOf<'spheres'>) =>
  db
    .selectFrom('members')
    .select('user_id')
    .where('sphere_id', '=', id)
    .where('user_id', 'not in', db.selectFrom('users').select('id').where('deleted_at', '>', 0))
    .where('user_id', 'not in', db.selectFrom('visitors').select('user_id'))
    .where(
      'user_id',
      'not in',
      db.selectFrom('reports').select('reporter_id').where('target_id', '=', id),
    )
    .orderBy('join_id')
    .limit(1)
    .executeTakeFirst();

/** A sphere of their own passes on, or ends if it has no heir. */
async function leaveSphere(work: Work, sphere: RowOf<'spheres'>, userId: Id): Promise<void> {
  if (sphere.owner_id === userId) {
    const heir = await heirTo(work, sphere);
    if (!heir) return deleteSphere(work, sphere);
    await handOver(work, sphere, heir.user_id);
  }
  await removeMember(work, sphere.id, userId);
}

/** For an account that is marked as erased, or a visitor who has gone. Tells whether there was any conversation or sphere left to leave. */
export async function leaveSome(
  work: Work,
  userId: Id,
  { keepsDms = false } = {},
): Promise<boolean> {
  const channels = await work.db
    .selectFrom('participants')
    .innerJoin('channels', 'channels.id', 'participants.channel_id')
    .selectAll('channels')
    .where('user_id', '=', userId)
    .$if(keepsDms, (query) => query.where('type', '!=', 'DIRECT'))
    .limit(PLACES_PER_TURN)
    .execute();
  const spheres = (await spheresOf(work.db, userId)).slice(0, PLACES_PER_TURN);
  for (const channel of channels) await removeParticipant(work, channel, userId);
  for (const sphere of spheres) await leaveSphere(work, sphere, userId);
  return channels.length + spheres.length > 0;
}
