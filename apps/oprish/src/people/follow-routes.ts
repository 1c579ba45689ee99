import { IS_ONLINE, PROFILE_COLUMNS, publicUser } from '@eludris/chat';
import { countRows } from '@eludris/db';
import { Follows, IdSchema, User } from '@eludris/todel';
import Type from 'typebox';
import { anyone, findUser, read, requireUnblocked, write } from '../access';
import { PageSize } from '../fields';
import { requireRoom } from '../limits';
import { announceFollow, unfollow } from './follows';
import { findOther } from './others';

const CHANGE = {
  path: '/users/:user/follow',
  bucket: 'edit_follow',
  guard: anyone,
  response: { status: 204 },
} as const;
const READING = { method: 'GET', bucket: 'get_follows', guard: anyone } as const;

export const followUser = write({
  ...CHANGE,
  method: 'PUT',
  summary: 'Follow a user, whose posts in public spheres are then in your feed.',
  async handler(work, { userId: user_id, params }) {
    const { db } = work;
    const { id: followed_id } = await findOther(db, params.user, user_id);
    await requireUnblocked(db, user_id, followed_id);
    if ((await countRows(db, 'follows', { user_id, followed_id })) > 0) return;
    requireRoom('follows', await countRows(db, 'follows', { user_id }));
    await db.insertInto('follows').values({ user_id, followed_id }).execute();
    announceFollow(work, user_id, followed_id, true);
  },
});

export const unfollowUser = write({
  ...CHANGE,
  method: 'DELETE',
  summary: 'Stop following a user.',
  handler: async (work, { userId, params }) =>
    unfollow(work, userId, (await findOther(work.db, params.user, userId)).id),
});

export const getFollows = read({
  ...READING,
  path: '/users/:user/follows',
  summary: "Count a user's followers, and those whom they follow.",
  response: { status: 200, schema: Follows },
  async handler({ db }, { userId, params }) {
    const { id } = await findUser(db, params.user, userId);
    return {
      follower_count: await countRows(db, 'follows', { followed_id: id }),
      following_count: await countRows(db, 'follows', { user_id: id }),
      is_followed: (await countRows(db, 'follows', { user_id: userId, followed_id: id })) > 0,
    };
  },
});

const listing = (
  name: string,
  own: 'user_id' | 'followed_id',
  other: typeof own,
  summary: string,
) =>
  read({
    ...READING,
    path: `/users/:user/${name}`,
    summary,
    query: Type.Object({ after: Type.Optional(IdSchema), limit: PageSize(200, 50) }),
    response: { status: 200, schema: Type.Array(User) },
    async handler({ db }, { userId, params, query: { after = 0, limit = 50 } }) {
      const rows = await db
        .selectFrom('follows')
        .innerJoin('users', 'users.id', `follows.${other}`)
        .select([...PROFILE_COLUMNS, IS_ONLINE])
        .where(own, '=', (await findUser(db, params.user, userId)).id)
        .where(other, '>', after)
        .where('deleted_at', 'is', null)
        .orderBy(other)
        .limit(limit)
        .execute();
      return rows.map(publicUser);
    },
  });

export const getFollowers = listing(
  'followers',
  'followed_id',
  'user_id',
  'List those who follow a user, by ID.',
);
export const getFollowing = listing(
  'following',
  'user_id',
  'followed_id',
  'List those whom a user follows, by ID.',
);
