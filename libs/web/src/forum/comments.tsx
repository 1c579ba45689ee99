import {
  MAX_COMMENT_DEPTH,
  type Comment,
  type CommentEdit,
  type Id,
  type Post,
} from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { postRoute } from '../store/routes';
import { isBlocked, may, nameOf, type Place } from '../store/lookup';
import { client } from '../store/session';
import { Action, Problem, useAction } from '../ui/actions';
import { counted } from '../ui/formats';
import { useLive, type Change } from './live';
import { Byline, Content, Menu, Votes } from './parts';
import { changedThread, withComment, withPage, type Thread } from './thread';
import { CommentBox, useEditedText } from './writer';

const { api } = client;
const ORDERS = { best: 'Best first', new: 'Newest first', old: 'Oldest first' };

/** What every comment of one post is drawn with. */
interface Tree {
  place: Place;
  repliesTo: Map<Id | null, Comment[]>;
  change: Change<Thread>;
  loadMore: (parentId: Id) => Promise<void>;
  /** Left out where the user may not comment. */
  send?: (body: CommentEdit, parent_id?: Id) => Promise<void>;
}

function EditComment({
  comment,
  place,
  onDone,
}: {
  comment: Comment;
  place: Place;
  onDone: () => void;
}): JSX.Element {
  const { run, error } = useAction();
  const [box, content] = useEditedText(comment.content, place, {
    submit: 'Save',
    onSubmit: () => run(save),
    onEscape: onDone,
  });
  async function save(): Promise<void> {
    if (content !== undefined) await api.editComment({ commentId: comment.id, body: { content } });
    onDone();
  }
  return (
    <>
      {box}
      <Problem error={error} />
      <button type="button" class="link" onClick={onDone}>
        Cancel
      </button>
    </>
  );
}

function CommentBody({
  comment,
  tree: { place, change, send },
}: {
  comment: Comment;
  tree: Tree;
}): JSX.Element {
  const [doing, setDoing] = useState<'editing' | 'replying'>();
  const [stop, parts] = [() => setDoing(undefined), { written: comment, place }];
  const onVoted = (now: Partial<Comment>) =>
    change((thread) => ({
      ...thread,
      comments: thread.comments.map((each) =>
        each.id === comment.id ? { ...each, ...now } : each,
      ),
    }));
  // Each event draws the page again, which must not be hundreds of comments' worth of work.
  const looks = [
    ...[comment, isBlocked(comment.author), nameOf(comment.author, place.sphere)],
    ...[place.sphere?.members, may(place, 'React'), may(place, 'ManageMessages'), !send],
  ];
  const draw = () => (
    <div class="comment">
      <Byline {...parts} />
      {doing === 'editing' ? (
        <EditComment comment={comment} place={place} onDone={stop} />
      ) : (
        <Content {...parts} />
      )}
      <div class="row">
        <Votes {...parts} onVoted={onVoted} />
        {send && comment.depth < MAX_COMMENT_DEPTH && (
          <Action class="quiet" onClick={() => setDoing(doing ? undefined : 'replying')}>
            Reply
          </Action>
        )}
        <Menu {...parts} onEdit={() => setDoing('editing')} />
      </div>
      {doing === 'replying' && send && (
        <CommentBox
          place={place}
          parentId={comment.id}
          label="Your reply"
          send={(body) => send(body, comment.id).then(stop)}
          onCancel={stop}
        />
      )}
    </div>
  );
  const atRest = useMemo(draw, [doing, ...looks]);
  return doing ? draw() : atRest;
}

function Branch({ comment, tree }: { comment: Comment; tree: Tree }): JSX.Element {
  const replies = tree.repliesTo.get(comment.id) ?? [];
  const unloaded = comment.reply_count - replies.length;
  return (
    <li>
      {comment.deleted ? (
        <p class="comment muted">This comment was deleted.</p>
      ) : (
        <CommentBody comment={comment} tree={tree} />
      )}
      {comment.reply_count > 0 && (
        <ul class="replies">
          {replies.map((reply) => (
            <Branch key={reply.id} comment={reply} tree={tree} />
          ))}
          {unloaded > 0 && (
            <li>
              <Action class="link" onClick={() => tree.loadMore(comment.id)}>
                {counted(unloaded, 'more reply', 'more replies')}
              </Action>
            </li>
          )}
        </ul>
      )}
    </li>
  );
}

/** With `rootId`, only that comment and its replies. */
export function Comments({
  post,
  place,
  rootId,
}: {
  post: Post;
  place: Place;
  rootId?: Id;
}): JSX.Element {
  const { id: postId, sphere_id } = post;
  const [sort, setSort] = useState<keyof typeof ORDERS>('best');
  const pageUnder = (parentId: Id, cursor?: string) =>
    api.getComments({
      postId,
      sort,
      cursor,
      parent_id: parentId === postId ? undefined : parentId,
    });
  async function load(): Promise<Thread> {
    const comments = rootId ? [await api.getComment({ commentId: rootId })] : [];
    return withPage(
      { postId, comments, cursors: {} },
      rootId ?? postId,
      await pageUnder(rootId ?? postId),
    );
  }
  const { value: thread, error, change } = useLive(load, changedThread, sort);

  const repliesTo: Tree['repliesTo'] = new Map();
  for (const comment of thread?.comments ?? [])
    repliesTo.set(comment.parent_id, [...(repliesTo.get(comment.parent_id) ?? []), comment]);
  async function loadMore(parentId: Id): Promise<void> {
    const page = await pageUnder(parentId, thread?.cursors[parentId] ?? undefined);
    change((held) => withPage(held, parentId, page));
  }
  async function send(body: CommentEdit, parent_id?: Id): Promise<void> {
    const comment = await api.createComment({ postId, body: { ...body, parent_id } });
    change((held) => withComment(held, comment));
  }
  const mayComment = may(place, 'SendMessage') && (!post.locked || may(place, 'ManageMessages'));
  const tree = { place, repliesTo, change, loadMore, send: mayComment ? send : undefined };
  const roots = rootId ? thread?.comments.filter(({ id }) => id === rootId) : repliesTo.get(null);
  const section = useRef<HTMLElement>(null);
  useEffect(
    () => void (rootId && section.current?.scrollIntoView({ block: 'nearest' })),
    [!thread],
  );
  const parentId = roots?.[0]?.parent_id;
  return (
    <section aria-label="Comments" ref={section}>
      {mayComment && !rootId && (
        <CommentBox place={place} parentId={postId} label="Your comment" send={send} />
      )}
      {post.locked && <p class="muted">This post is locked, and only moderators can comment.</p>}
      <div class="row spaced">
        <h2 class="grow">{counted(post.comment_count, 'comment')}</h2>
        {parentId && <a href={postRoute(sphere_id, postId, parentId)}>What this answers</a>}
        {rootId ? (
          <a href={postRoute(sphere_id, postId)}>All comments</a>
        ) : (
          <select
            aria-label="Order"
            value={sort}
            onChange={({ currentTarget }) => setSort(currentTarget.value as typeof sort)}
          >
            {Object.entries(ORDERS).map(([value, name]) => (
              <option value={value}>{name}</option>
            ))}
          </select>
        )}
      </div>
      <Problem error={error} wording={{ 404: 'That comment has been deleted.' }} />
      <ul>
        {roots?.map((comment) => (
          <Branch key={comment.id} comment={comment} tree={tree} />
        ))}
      </ul>
      {thread?.cursors[postId] && <Action onClick={() => loadMore(postId)}>More comments</Action>}
    </section>
  );
}
