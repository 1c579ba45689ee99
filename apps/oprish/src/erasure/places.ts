import { spheresOf } from '@eludris/chat';
import type { RowOf, Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { removeParticipant } from '../people/conversations';
import { heirToSphere } from '../people/heirs';
import { removeMember } from '../spheres/membership';
import { deleteSphere, handOver } from '../spheres/spheres';

export const PLACES_PER_TURN = 5;

/** A sphere of their own passes on, or ends if it has no heir. */
async function leaveSphere(work: Work, sphere: RowOf<'spheres'>, userId: Id): Promise<void> {
  if (sphere.owner_id === userId) {
    const heir = await heirToSphere(work.db, sphere.id);
    if (heir === undefined) return deleteSphere(work, sphere);
    await handOver(work, sphere, heir);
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
