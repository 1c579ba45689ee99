import { accountsOf, loadRelationships, publicUser, type Account } from '@eludris/chat';
import { countRows, type Queries, type Work } from '@eludris/db';
import { Relationship, type Id, type RelationshipStatus } from '@eludris/todel';
import Type from 'typebox';
import { anyone, ownAccount, read, requireUnblocked, write } from '../access';
import { requireRoom } from '../limits';
import { endFollowsBetween } from './follows';
import { findOther } from './others';

type Pair = [mine: RelationshipStatus, theirs: RelationshipStatus];

async function statusOf(db: Queries, user_id: Id, other_id: Id): Promise<RelationshipStatus> {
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
    requireRoom('relationships', await countRows(db, 'relationships', { user_id, status }));
    await db
      .replaceInto('relationships')
      .values({ ...key, status })
      .execute();
  }
  emit({ to: [user_id] }, { op: 'RELATIONSHIP_UPDATE', d: { user: publicUser(other), status } });
}

/** Each of the four routes is a rule for how the two sides change. */
const transition = (
  method: 'PUT' | 'DELETE',
  kind: 'friend' | 'block',
  summary: string,
  next: (now: Pair) => Pair,
) =>
  write({
    method,
    path: `/users/:user/${kind}`,
    summary,
    bucket: 'edit_relationship',
    guard: anyone,
    response: { status: 200, schema: Relationship },
    async handler(work, { userId, params }) {
      const { db } = work;
      const other = await findOther(db, params.user, userId);
      if (method === 'PUT' && kind === 'friend') await requireUnblocked(db, userId, other.id);
      const now: Pair = [
        await statusOf(db, userId, other.id),
        await statusOf(db, other.id, userId),
      ];
      const [mine, theirs] = next(now);
      await setStatus(work, userId, other, now[0], mine);
      if (mine === 'BLOCKED')
        await endFollowsBetween(work, await accountsOf(db, userId), await accountsOf(db, other.id));
      const own = await ownAccount(db, userId);
      await setStatus(work, other.id, own, now[1], theirs);
      if (theirs === 'INCOMING' && now[1] !== theirs)
        work.afterCommit(() => work.pusher.noteFriendRequest(publicUser(own), other.id));
      return { user: publicUser(other), status: mine };
    },
  });

const onlyBlock = (status: RelationshipStatus) => (status === 'BLOCKED' ? status : 'NONE');

export const addFriend = transition(
  'PUT',
  'friend',
  'Send a friend request, or accept one.',
  ([mine]) =>
    mine === 'INCOMING' || mine === 'FRIEND' ? ['FRIEND', 'FRIEND'] : ['OUTGOING', 'INCOMING'],
);

export const removeFriend = transition(
  'DELETE',
  'friend',
  'End a friendship, or withdraw or decline a request.',
  ([mine, theirs]) => [onlyBlock(mine), onlyBlock(theirs)],
);

export const blockUser = transition(
  'PUT',
  'block',
  'Stop DMs, requests and group invitations between you and a user.',
  ([, theirs]) => ['BLOCKED', onlyBlock(theirs)],
);

export const unblockUser = transition('DELETE', 'block', 'Lift a block.', ([mine, theirs]) => [
  mine === 'BLOCKED' ? 'NONE' : mine,
  theirs,
]);

export const getRelationships = read({
  method: 'GET',
  path: '/relationships',
  summary: 'List your friends, requests and blocks.',
  bucket: 'get_relationships',
  guard: anyone,
  response: { status: 200, schema: Type.Array(Relationship) },
  handler: ({ db }, { userId }) => loadRelationships(db, userId),
});
