import { accountsOf, findAccount, publicUser, type Account } from '@eludris/chat';
import { countRows, type Queries, type RowOf, type Work } from '@eludris/db';
import type { Id, Relationship, RelationshipStatus } from '@eludris/todel';
import { ownAccount, requireMayApproach, requireUnblocked } from '../access';
import type { Context } from '../context';
import { requireRoom } from '../limits';
import { endFollowsBetween } from './follows';

const FRIENDSHIPS_PER_TURN = 20;

type Pair = [mine: RelationshipStatus, theirs: RelationshipStatus];

export async function statusOf(
  db: Queries,
  user_id: Id,
  other_id: Id,
): Promise<RelationshipStatus> {
  const row = await db
    .selectFrom('relationships')
    .select('status')
    .where((eb) => eb.and({ user_id, other_id }))
    .executeTakeFirst();
  return row?.status ?? 'NONE';
}

async function setStatus(
  { db, emit }: Work,
  user_id: Id,
  other: Account,
  was: RelationshipStatus,
  status: RelationshipStatus,
  isCounted = false,
) {
  if (status === was) return;
  const key = { user_id, other_id: other.id };
  if (status === 'NONE') {
    await db
      .deleteFrom('relationships')
      .where((eb) => eb.and(key))
      .execute();
  } else {
    // Each kind has its own limit, so that a flood of requests cannot keep anyone from blocking.
    if (!isCounted)
      requireRoom('relationships', await countRows(db, 'relationships', { user_id, status }));
    await db
      .replaceInto('relationships')
      .values({ ...key, status })
      .execute();
  }
  emit({ to: [user_id] }, { op: 'RELATIONSHIP_UPDATE', d: { user: publicUser(other), status } });
}

const onlyBlock = (status: RelationshipStatus) => (status === 'BLOCKED' ? status : 'NONE');

/** How each step changes the two sides. */
const STEPS = {
  befriend: ([mine]: Pair): Pair =>
    mine === 'INCOMING' || mine === 'FRIEND' ? ['FRIEND', 'FRIEND'] : ['OUTGOING', 'INCOMING'],
  unfriend: ([mine, theirs]: Pair): Pair => [onlyBlock(mine), onlyBlock(theirs)],
  block: ([, theirs]: Pair): Pair => ['BLOCKED', onlyBlock(theirs)],
  unblock: ([mine, theirs]: Pair): Pair => [mine === 'BLOCKED' ? 'NONE' : mine, theirs],
};
export type Step = keyof typeof STEPS;

/** `isCounted` is for a block by handle, which has passed the limit of its own list. */
export async function relate(
  work: Work & Partial<Pick<Context, 'pusher'>>,
  userId: Id,
  other: Account,
  step: Step,
  { isCounted = false } = {},
): Promise<Relationship> {
  const { db } = work;
  if (step === 'befriend') {
    await requireUnblocked(db, userId, other.id);
    await requireMayApproach(db, userId, other);
  }
  const now: Pair = [await statusOf(db, userId, other.id), await statusOf(db, other.id, userId)];
  const [mine, theirs] = STEPS[step](now);
  await setStatus(work, userId, other, now[0], mine, isCounted);
  if (mine === 'BLOCKED')
    await endFollowsBetween(work, await accountsOf(db, userId), await accountsOf(db, other.id));
  if (step === 'unblock') await forgetHandlesOf(work, userId, other.id);
  const own = await ownAccount(db, userId);
  await setStatus(work, other.id, own, now[1], theirs);
  if (theirs === 'INCOMING' && now[1] !== theirs)
    work.afterCommit(() => work.pusher?.noteFriendRequest(publicUser(own), other.id));
  return { user: publicUser(other), status: mine };
}

export async function forgetBlock(
  { db, emit }: Work,
  { user_id, handle, kind }: RowOf<'blocked_handles'>,
): Promise<void> {
  await db
    .deleteFrom('blocked_handles')
    .where((eb) => eb.and({ user_id, handle }))
    .execute();
  if (kind !== 'SENT')
    emit({ to: [user_id] }, { op: 'HANDLE_BLOCK_UPDATE', d: { handle, blocked: false } });
}

async function forgetHandlesOf(work: Work, user_id: Id, other_id: Id): Promise<void> {
  const rows = await work.db
    .selectFrom('blocked_handles')
    .selectAll()
    .where((eb) => eb.and({ user_id, other_id }))
    .execute();
  for (const row of rows) await forgetBlock(work, row);
}

/** Requests too. Tells whether there were any. */
export async function endSomeFriendships(work: Work, userId: Id): Promise<boolean> {
  const rows = await work.db
    .selectFrom('relationships')
    .innerJoin('users', 'users.id', 'relationships.other_id')
    .select('other_id')
    .where('user_id', '=', userId)
    .where('status', '!=', 'BLOCKED')
    .where('deleted_at', 'is', null)
    .limit(FRIENDSHIPS_PER_TURN)
    .execute();
  for (const { other_id } of rows) {
    const other = await findAccount(work.db, 'id', other_id);
    if (other) await relate(work, userId, other, 'unfriend');
  }
  return rows.length > 0;
}
