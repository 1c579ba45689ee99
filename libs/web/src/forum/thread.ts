/** The loaded part of a post's comments, and what events do to it. */
import type { Comment, CommentPage, Id, ServerPayload } from '@eludris/client';
import { changedComment, joined } from './live';

export interface Thread {
  postId: Id;
  comments: Comment[];
  /** By parent, where its next page starts. The post is the parent of the top level. */
  cursors: Record<Id, string | null | undefined>;
}

export function withPage(
  thread: Thread,
  parentId: Id,
  { comments: more, next }: CommentPage,
): Thread {
  const all = joined(thread.comments, more);
  // A reply that was deleted before it was loaded is still in its parent's count.
  const reply_count = all.filter(({ parent_id }) => parent_id === parentId).length;
  const comments = all.map((each) =>
    each.id === parentId && !next ? { ...each, reply_count } : each,
  );
  return { ...thread, comments, cursors: { ...thread.cursors, [parentId]: next } };
}

const recounted = (comments: Comment[], id: Id | null, by: number): Comment[] =>
  comments.map((each) => (each.id === id ? { ...each, reply_count: each.reply_count + by } : each));

/** A new one at the top level comes first, and a reply last. */
export function withComment(thread: Thread, comment: Comment): Thread {
  const { postId, comments } = thread;
  if (comment.post_id !== postId || comments.some(({ id }) => id === comment.id)) return thread;
  if (comment.parent_id === null) return { ...thread, comments: [comment, ...comments] };
  return { ...thread, comments: [...recounted(comments, comment.parent_id, 1), comment] };
}

/** One with replies becomes a gap, and a gap goes with its last reply. */
function without(comments: Comment[], id: Id): Comment[] {
  const gone = comments.find((each) => each.id === id);
  if (!gone) return comments;
  if (gone.reply_count > 0)
    return comments.map((each) => (each === gone ? { ...each, deleted: true } : each));
  const rest = recounted(
    comments.filter((each) => each !== gone),
    gone.parent_id,
    -1,
  );
  const parent = rest.find((each) => each.id === gone.parent_id);
  return parent?.deleted ? without(rest, parent.id) : rest;
}

export function changedThread(thread: Thread, payload: ServerPayload): Thread {
  const { comments } = thread;
  if (payload.op === 'COMMENT_CREATE') return withComment(thread, payload.d);
  if (payload.op === 'COMMENT_DELETE')
    return { ...thread, comments: without(comments, payload.d.comment_id) };
  return { ...thread, comments: comments.map((comment) => changedComment(comment, payload)) };
}
