import { Comment, CommentCreate, CommentEdit, CommentPage } from '@eludris/todel';
import {
  onPost,
  read,
  requireMayDeletePost,
  requireMayRewritePost,
  requireUnlocked,
  write,
} from '../access';
import { changesIn } from '../fields';
import { IDEMPOTENCY_HEADER, idempotencyKeyOf, makeOnce } from '../messages/idempotency';
import { announceRewritten, loadComment } from './present';
import { commentsOn, TreeQuery } from './tree';
import * as writing from './writing';

export const getComments = read({
  method: 'GET',
  path: '/posts/:postId/comments',
  summary:
    "Read a page of a post's comments, with their first few replies. `reply_count` tells of more.",
  bucket: 'get_posts',
  guard: onPost(),
  query: TreeQuery,
  response: { status: 200, schema: CommentPage },
  handler: ({ db, database }, { userId, access, query }) =>
    commentsOn(db, database.engine, access.post, query, userId),
});

export const getComment = read({
  method: 'GET',
  path: '/comments/:commentId',
  summary: 'Read one comment.',
  bucket: 'get_posts',
  guard: onPost(),
  response: { status: 200, schema: Comment },
  handler: ({ db }, { userId, params }) => loadComment(db, params.commentId, userId),
});

export const createComment = write({
  method: 'POST',
  path: '/posts/:postId/comments',
  summary: 'Comment on a post, or reply to a comment.',
  bucket: 'create_comment',
  guard: onPost('SendMessage'),
  headers: IDEMPOTENCY_HEADER,
  body: CommentCreate,
  response: { status: 200, schema: Comment },
  async handler(tools, { userId, access, body, raw }) {
    const once = {
      key: idempotencyKeyOf({ raw }),
      scope: [userId, access.post.id],
      fingerprint: [body.content, body.parent_id, body.attachments?.map(({ file_id }) => file_id)],
    };
    const id = await makeOnce(tools.db, once, () => {
      requireUnlocked(access);
      return writing.createComment(tools, access, body);
    });
    return (db) => loadComment(db, id, userId);
  },
});

export const editComment = write({
  method: 'PATCH',
  path: '/comments/:commentId',
  summary: 'Edit a comment of your own.',
  bucket: 'edit_post',
  guard: onPost('SendMessage'),
  body: CommentEdit,
  response: { status: 200, schema: Comment },
  async handler(tools, { userId, access, params: { commentId }, body }) {
    requireMayRewritePost(access);
    requireUnlocked(access);
    await writing.editText(tools, access, changesIn(CommentEdit, body));
    await announceRewritten(tools, commentId);
    return (db) => loadComment(db, commentId, userId);
  },
});

export const deleteComment = write({
  method: 'DELETE',
  path: '/comments/:commentId',
  summary: "Delete a comment. One with replies leaves a gap. Someone else's takes ManageMessages.",
  bucket: 'edit_post',
  guard: onPost('ViewChannel'),
  response: { status: 204 },
  handler(work, { access }) {
    requireMayDeletePost(access);
    return writing.deleteWritten(work, access);
  },
});
