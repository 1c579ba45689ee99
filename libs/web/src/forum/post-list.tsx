import type { Api, Id, Post, PostPage, PostTag, ServerPayload } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Excerpt } from '../chat/markdown';
import { Verdict } from '../chat/sealing';
import { Attachments } from '../media/attachments';
import { postRoute } from '../store/routes';
import { forumOf, isBlocked } from '../store/lookup';
import { client } from '../store/session';
import { Action, Problem } from '../ui/actions';
import { counted } from '../ui/formats';
import { changedPost, joined, useLive } from './live';
import { Byline, PostMarks, Votes } from './parts';

type Query = Pick<Parameters<Api['getPosts']>[0], 'sort' | 'period' | 'tag_id'>;

const ORDERS: [string, Query][] = [
  ['Hot', { sort: 'hot' }],
  ['New', { sort: 'new' }],
  ['Top today', { sort: 'top', period: 'day' }],
  ['Top this week', { sort: 'top', period: 'week' }],
  ['Top this month', { sort: 'top', period: 'month' }],
  ['Top this year', { sort: 'top', period: 'year' }],
  ['Top of all time', { sort: 'top' }],
];

/** So that coming back from a post finds the list in the order that it was left in. */
const chosen = new Map<Id | undefined, { order: number; tag_id?: Id }>();

function PostCard({
  post,
  isInFeed,
  onChange,
}: {
  post: Post;
  isInFeed: boolean;
  onChange: (changes: Partial<Post>) => void;
}): JSX.Element {
  const { id, sphere_id, title, url, content, attachments } = post;
  const [place, href] = [forumOf(sphere_id), postRoute(sphere_id, id)];
  return (
    <li class="card post">
      <Byline written={post} place={place}>
        {isInFeed && (
          <small>
            in <bdi>{post.sphere_name}</bdi>
          </small>
        )}
        <PostMarks post={post} />
      </Byline>
      <h2>
        <a class="title" dir="auto" href={href}>
          {title || 'An encrypted post'}
        </a>
      </h2>
      <Verdict of={post} place={place} />
      {url && <small class="muted">{new URL(url).host}</small>}
      {content && (
        <p class="clamp" dir="auto">
          <Excerpt text={content} place={place} />
        </p>
      )}
      {post.type === 'MEDIA' && <Attachments attachments={attachments.slice(0, 2)} />}
      <div class="row">
        <Votes written={post} place={place} onVoted={onChange} />
        <a href={href}>{counted(post.comment_count, 'comment')}</a>
      </div>
    </li>
  );
}

/** Without a sphere it is the feed. */
export function PostList({ sphere, tags = [] }: { sphere?: Id; tags?: PostTag[] }): JSX.Element {
  const [view, setView] = useState(chosen.get(sphere) ?? { order: 0 });
  chosen.set(sphere, view);
  const tag_id = tags.find(({ id }) => id === view.tag_id)?.id;
  const query = { ...ORDERS[view.order]?.[1], tag_id };
  const load = (cursor?: string) =>
    sphere
      ? client.api.getPosts({ ...query, sphere, cursor })
      : client.api.getFeed({ ...query, cursor });

  const belongs = (post: Post): boolean =>
    query.sort !== 'top' &&
    post.sphere_id === (sphere ?? post.sphere_id) &&
    (!tag_id || post.tags.some(({ id }) => id === tag_id));
  function apply({ posts, next }: PostPage, payload: ServerPayload): PostPage {
    if (payload.op === 'POST_DELETE')
      return { next, posts: posts.filter(({ id }) => id !== payload.d.post_id) };
    if (payload.op !== 'POST_CREATE')
      return { next, posts: posts.map((post) => changedPost(post, payload)) };
    const pinned = posts.filter((post) => post.pinned && sphere && query.sort === 'hot');
    return { next, posts: belongs(payload.d) ? joined([...pinned, payload.d], posts) : posts };
  }
  const { value: page, error, change } = useLive(load, apply, JSON.stringify(query));
  async function loadMore(): Promise<void> {
    const { posts, next } = await load(page?.next ?? undefined);
    change((held) => ({ posts: joined(held.posts, posts), next }));
  }
  const patch = (id: Id) => (changes: Partial<Post>) =>
    change(({ posts, next }) => ({
      next,
      posts: posts.map((post) => (post.id === id ? { ...post, ...changes } : post)),
    }));

  return (
    <>
      <div class="row">
        <select
          aria-label="Order"
          value={view.order}
          onChange={({ currentTarget }) => setView({ ...view, order: Number(currentTarget.value) })}
        >
          {ORDERS.map(([name], at) => (
            <option value={at}>{name}</option>
          ))}
        </select>
        {tags.length > 0 && (
          <select
            aria-label="Tag"
            value={tag_id ?? 0}
            onChange={({ currentTarget }) =>
              setView({ ...view, tag_id: Number(currentTarget.value) })
            }
          >
            <option value={0}>Any tag</option>
            {tags.map(({ id, name }) => (
              <option value={id}>{name}</option>
            ))}
          </select>
        )}
      </div>
      <Problem error={error} />
      {page?.posts.length === 0 && (
        <p class="muted spaced">
          {sphere
            ? 'No posts yet.'
            : 'Posts from your spheres, and from people you follow, appear here.'}
        </p>
      )}
      <ul class="posts">
        {page?.posts
          .filter(({ author }) => !isBlocked(author))
          .map((post) => (
            <PostCard key={post.id} post={post} isInFeed={!sphere} onChange={patch(post.id)} />
          ))}
      </ul>
      {page?.next && <Action onClick={loadMore}>More posts</Action>}
    </>
  );
}
