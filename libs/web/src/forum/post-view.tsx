import type { Id, Poll, Post, ServerPayload } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SafeLink } from '../chat/markdown';
import { forumOf, may, type Place } from '../store/lookup';
import { route } from '../store/routes';
import { client } from '../store/session';
import { Action, Problem, useAction } from '../ui/actions';
import { counted, formatMoment } from '../ui/formats';
import { Page } from '../ui/pieces';
import { Comments } from './comments';
import { useInbox } from './hits';
import { changedPost, useLive } from './live';
import { Byline, Content, Menu, PostMarks, Votes } from './parts';
import { EditPost } from './post-forms';

const GONE = 'This post is gone, or you cannot see it.';

type Held = Post & { isGone?: boolean };

function PollView({
  postId,
  poll,
  place,
  onChange,
}: {
  postId: Id;
  poll: Poll;
  place: Place;
  onChange: (poll: Poll) => void;
}): JSX.Element {
  const { options, closes_at, my_choice } = poll;
  const { run, error } = useAction();
  const total = options.reduce((sum, { votes }) => sum + votes, 0);
  const isClosed = closes_at !== null && closes_at <= Date.now();
  const choose = (at: number) =>
    client.api.votePoll({ postId, body: { choice: at === my_choice ? null : at } }).then(onChange);
  return (
    <div class="poll" role="group" aria-label="Poll">
      {options.map(({ text, votes }, at) => (
        <button
          key={at}
          type="button"
          aria-pressed={at === my_choice}
          disabled={isClosed || !may(place, 'React')}
          style={{ '--share': `${(100 * votes) / (total || 1)}%` }}
          onClick={() => run(() => choose(at))}
        >
          <bdi>{text}</bdi> <span>{votes}</span>
        </button>
      ))}
      <small class="muted">
        {counted(total, 'vote')}
        {closes_at && ` · ${isClosed ? 'closed' : 'closes'} ${formatMoment(closes_at)}`}
      </small>
      <Problem error={error} />
    </div>
  );
}

function Opened({
  post,
  commentId,
  onChange,
}: {
  post: Post;
  commentId?: Id;
  onChange: (changes: Partial<Post>) => void;
}): JSX.Element {
  const { id, sphere_id: sphere, url, poll } = post;
  const place = forumOf(sphere);
  const parts = { written: post, place };
  const [isEditing, setEditing] = useState(false);
  useInbox(sphere, id);
  return (
    <>
      <div class="row">
        {place.sphere ? (
          <a href={route('c', sphere)}>All posts</a>
        ) : (
          <>
            <span class="grow muted">Join the sphere to vote and comment.</span>
            <Action
              class="primary"
              onClick={() => client.api.joinSphere({ sphere, members: 'lazy' })}
            >
              Join
            </Action>
          </>
        )}
      </div>
      <article class="card post opened">
        <Byline {...parts}>
          <PostMarks post={post} />
        </Byline>
        <h2 class="title" dir="auto">
          {post.title || 'An encrypted post'}
        </h2>
        {url && (
          <p>
            <SafeLink href={url}>{url}</SafeLink>
          </p>
        )}
        {isEditing ? (
          <EditPost post={post} place={place} onDone={() => setEditing(false)} />
        ) : (
          <Content {...parts} />
        )}
        {poll && (
          <PollView
            postId={id}
            poll={poll}
            place={place}
            onChange={(now) => onChange({ poll: now })}
          />
        )}
        <div class="row">
          <Votes {...parts} onVoted={onChange} />
          <Menu {...parts} onEdit={() => setEditing(true)} />
        </div>
      </article>
      <Comments post={post} place={place} rootId={commentId} />
    </>
  );
}

export function PostView({ postId, commentId }: { postId: Id; commentId?: Id }): JSX.Element {
  const apply = (post: Held, payload: ServerPayload): Held =>
    payload.op === 'POST_DELETE' && payload.d.post_id === postId
      ? { ...post, isGone: true }
      : changedPost(post, payload);
  const {
    value: post,
    error,
    change,
  } = useLive<Held>(() => client.api.getPost({ postId }), apply, postId);
  return (
    <Page title={post?.sphere_name ?? 'Post'}>
      <Problem error={post?.isGone ? new Error(GONE) : error} wording={{ 404: GONE }} />
      {post && !post.isGone && (
        <Opened
          post={post}
          commentId={commentId}
          onChange={(changes) => change((held) => ({ ...held, ...changes }))}
        />
      )}
    </Page>
  );
}
