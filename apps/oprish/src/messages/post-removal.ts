/** What becomes of a post or a comment whose message is deleted, by whomever and why ever. */
import { loadAudience } from '@eludris/chat';
import type { Queries, RowOf, Work } from '@eludris/db';
import type { Id } from '@eludris/todel';

const findComment = (db: Queries, id: Id): Promise<RowOf<'comments'> | undefined> =>
  db.selectFrom('comments').selectAll().where('id', '=', id).executeTakeFirst();

/** With replies it becomes a gap. Without, it goes, and so does each gap above that it leaves bare. */
async function takeOut(db: Queries, id: Id): Promise<void> {
  await db.updateTable('comments').set({ is_gap: 1 }).where('id', '=', id).execute();
  for (let bare = await findComment(db, id); bare?.is_gap && bare.reply_count === 0;) {
    const { parent_id } = bare;
    await db
      .updateTable('comments')
      .set({ parent_id: 0, deleted_at: Date.now() })
      .where('id', '=', bare.id)
      .execute();
    await db
      .updateTable('comments')
      .set((eb) => ({ reply_count: eb('reply_count', '-', 1) }))
      .where('id', '=', parent_id)
      .execute();
    bare = await findComment(db, parent_id);
  }
}

/** Call it ahead of the messages' deletion. The janitor purges what hangs on them. */
export async function dropPostsAmong({ db, emit }: Work, messageIds: Id[]): Promise<void> {
  const found = await db
    .selectFrom('messages')
    .innerJoin('channels', 'channels.id', 'messages.channel_id')
    .leftJoin('comments', 'comments.id', 'messages.id')
    .select(['messages.id', 'channel_id as sphere_id', 'post_id'])
    .where('messages.id', 'in', messageIds)
    .where('channels.type', '=', 'FORUM')
    .execute();
  for (const sphere_id of new Set(found.map((each) => each.sphere_id))) {
    const audience = await loadAudience(db, sphere_id);
    const here = found.filter((each) => each.sphere_id === sphere_id);
    const postIds = here.filter(({ post_id }) => post_id === null).map(({ id }) => id);
    if (postIds.length > 0) {
      await db
        .updateTable('posts')
        .set({ deleted_at: Date.now(), sphere_id: 0, author_id: 0, url: null, poll: null })
        .where('id', 'in', postIds)
        .execute();
      await db.deleteFrom('tagged_posts').where('id', 'in', postIds).execute();
    }
    const isHeard = audience.to.length > 0 || audience.viewers !== undefined;
    for (const { id, post_id } of isHeard ? here : []) {
      if (post_id === null) {
        emit(audience, { op: 'POST_DELETE', d: { sphere_id, post_id: id } });
        continue;
      }
      const post = await db
        .selectFrom('posts')
        .select('comment_count')
        .where('id', '=', post_id)
        .where('deleted_at', 'is', null)
        .executeTakeFirst();
      // The comments of a deleted post need neither gaps nor events.
      if (!post) continue;
      const comment_count = post.comment_count - 1;
      await db.updateTable('posts').set({ comment_count }).where('id', '=', post_id).execute();
      await takeOut(db, id);
      const d = { sphere_id, post_id, comment_id: id, post_comment_count: comment_count };
      emit(audience, { op: 'COMMENT_DELETE', d });
    }
  }
}
