/** Marks many channels as read. Each is a small change of its own, so others write in between. */
import {
  conversationsOf,
  loadSpheres,
  loadUnreads,
  placesIn,
  spheresOf,
  type Identity,
} from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { ApiError, type Id, type Unread } from '@eludris/todel';
import pLimit from 'p-limit';
import { hasMarkerIn, transactChecked } from '../access';
import type { Context } from '../context';
import { prepareMarker } from './reading';

/** Each channel takes an event, and the log that others resume from holds only so many. */
export const MAX_CAUGHT_UP = 500;
const AT_ONCE = 8;

async function unreadChannels(db: Queries, userId: Id, sphereId?: Id): Promise<Unread[]> {
  const rows = (await spheresOf(db, userId)).filter(({ id }) => id === (sphereId ?? id));
  const spheres = await loadSpheres(db, rows, { userId, lazyMembers: true });
  const conversations = sphereId === undefined ? await conversationsOf(db, userId) : [];
  const unreads = await loadUnreads(db, userId, [
    ...spheres.flatMap((sphere) => placesIn(sphere, userId)),
    ...conversations.map(({ id }) => id),
  ]);
  return unreads.filter(({ last_read_id, last_message_id }) => last_read_id < last_message_id);
}

export async function catchUp(
  context: Context,
  caller: Identity,
  sphereId?: Id,
): Promise<{ remaining: number }> {
  const { userId } = caller;
  const unreads = await unreadChannels(context.database.db, userId, sphereId);
  const mark = ({ channel_id: channelId, last_message_id }: Unread) =>
    transactChecked(context, { caller, params: { channelId } }, hasMarkerIn, () =>
      prepareMarker(userId, channelId, last_message_id),
    ).catch((error: unknown) => {
      // A refusal means that they have lost the channel meanwhile.
      if (!(error instanceof ApiError && error.status < 500)) throw error;
    });
  const inTurn = pLimit(AT_ONCE);
  await Promise.all(unreads.splice(0, MAX_CAUGHT_UP).map((unread) => inTurn(mark, unread)));
  return { remaining: unreads.length };
}
