import { isBlockedBetween, takesDmsFrom } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { forbidden, type Id } from '@eludris/todel';

export const UNREACHABLE = 'You cannot reach this user';

export async function requireUnblocked(db: Queries, one: Id, other: Id): Promise<void> {
  if (await isBlockedBetween(db, one, other)) throw forbidden(UNREACHABLE);
}

/** For starting a DM, and for adding someone to a group. */
export async function requireMayWriteTo(db: Queries, sender: Id, recipient: Id): Promise<void> {
  await requireUnblocked(db, sender, recipient);
  if (!(await takesDmsFrom(db, recipient, sender)))
    throw forbidden('This user takes DMs and groups from friends only');
}
