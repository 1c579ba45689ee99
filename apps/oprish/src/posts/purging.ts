/** Finishes the deletion of posts and comments. Each step tells whether there was one to take. */
import { deleteSome, type Database, type Engine, type Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { sql } from 'kysely';
import { dropMessages } from '../messages/removal';

const ITEMS_PER_TURN = 50;
const VOTES_PER_TURN = 500;

/** Deletes their votes, a batch at a time, and then them. */
async function purge(
  work: Work,
  engine: Engine,
  table: 'posts' | 'comments',
  ids: Id[],
): Promise<void> {
  const own = sql`id in (${sql.join(ids)})`;
  for (const votes of ['votes', 'poll_votes'] as const)
    if ((await deleteSome(work.db, engine, votes, own, VOTES_PER_TURN)) === VOTES_PER_TURN) return;
  await work.db.deleteFrom(table).where('id', 'in', ids).execute();
}

export async function purgePosts({ db, engine, transact }: Database): Promise<boolean> {
  const marked = async (table: 'posts' | 'comments') =>
    (
      await db
        .selectFrom(table)
        .select('id')
        .where('deleted_at', '>', 0)
        .limit(ITEMS_PER_TURN)
        .execute()
    ).map(({ id }) => id);

  const postIds = await marked('posts');
  if (postIds.length > 0) {
    await transact(async (work) => {
      const comments = await work.db
        .selectFrom('comments')
        .select('id')
        .where('post_id', 'in', postIds)
        .limit(ITEMS_PER_TURN)
        .execute();
      const ids = comments.map(({ id }) => id);
      await dropMessages(work, ids);
      await (ids.length > 0
        ? purge(work, engine, 'comments', ids)
        : purge(work, engine, 'posts', postIds));
    });
    return true;
  }
  const commentIds = await marked('comments');
  if (commentIds.length > 0) await transact((work) => purge(work, engine, 'comments', commentIds));
  return commentIds.length > 0;
}
