/** Who may write to whom. A block covers the bots of both sides. */
import { countRows, type Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { personBehind } from './users';

export async function isBlockedBetween(db: Queries, one: Id, other: Id): Promise<boolean> {
  const [ones, others] = [
    [one, await personBehind(db, one)],
    [other, await personBehind(db, other)],
  ];
  const block = await db
    .selectFrom('relationships')
    .select('status')
    .where('status', '=', 'BLOCKED')
    .where((eb) =>
      eb.or([
        eb.and([eb('user_id', 'in', ones), eb('other_id', 'in', others)]),
        eb.and([eb('user_id', 'in', others), eb('other_id', 'in', ones)]),
      ]),
    )
    .executeTakeFirst();
  return block !== undefined;
}

/** Whether `other` is the user, a friend of theirs, or their own bot. */
export const isTrustedBy = async (db: Queries, user_id: Id, other_id: Id): Promise<boolean> =>
  user_id === other_id ||
  (await countRows(db, 'relationships', { user_id, other_id, status: 'FRIEND' })) > 0 ||
  (await personBehind(db, other_id)) === user_id;

export const takesDmsFrom = async (db: Queries, id: Id, sender: Id): Promise<boolean> =>
  (await countRows(db, 'users', { id, dm_policy: 'FRIENDS' })) === 0 || isTrustedBy(db, id, sender);

/** They keep their DMs, but their home tells us of no new blocks of theirs. */
const hasLeft = async (db: Queries, userId: Id): Promise<boolean> =>
  !!(await db
    .selectFrom('visitors')
    .select('state')
    .where('user_id', '=', userId)
    .where('state', 'in', ['LEAVING', 'GONE'])
    .executeTakeFirst());

export const mayWriteTo = async (db: Queries, sender: Id, recipient: Id): Promise<boolean> =>
  !(await isBlockedBetween(db, sender, recipient)) &&
  !(await hasLeft(db, recipient)) &&
  takesDmsFrom(db, recipient, sender);
