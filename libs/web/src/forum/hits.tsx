/** The posts and comments that call the user, and those that a search finds. */
import type { Id, PostHit } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { isLooking } from '../store/attention';
import { postRoute } from '../store/changes';
import { nameOf } from '../store/lookup';
import { client } from '../store/session';
import { markerOf } from '../store/unreads';
import { useLoaded } from '../ui/actions';
import { formatMoment } from '../ui/formats';
import { Field, Form } from '../ui/forms';
import { Paged } from '../ui/paged';

const MARK_EVERY_MS = 1000;

export const Hit = ({ hit, sphere }: { hit: PostHit; sphere: Id }): JSX.Element => (
  <li>
    <a class="item hit" href={postRoute(sphere, hit.post_id, hit.id)}>
      <bdi class="strong">{hit.title}</bdi>
      <bdi class="clamp">{hit.excerpt}</bdi>
      <small>
        <bdi>{nameOf(hit.author)}</bdi> {hit.id === hit.post_id ? 'posted' : 'commented'} ·{' '}
        {formatMoment(hit.created_at)}
      </small>
    </a>
  </li>
);

export const markPostsRead = (sphere: Id): Promise<unknown> =>
  client.api.markPostsRead({ sphere, upToId: markerOf(sphere)?.last_message_id ?? 0 });

/** Looking marks a sphere's posts as read, unless something that calls the user is still unseen. */
export function useInbox(sphere: Id, openPostId?: Id): PostHit[] {
  const {
    mention_count: count = 0,
    last_message_id = 0,
    last_read_id = 0,
  } = markerOf(sphere) ?? {};
  const { value: loaded } = useLoaded(
    async () => ({ count, hits: count > 0 ? await client.api.getPostInbox({ sphere }) : [] }),
    `${sphere} ${count}`,
  );
  const isSeen =
    loaded?.count === count && loaded.hits.every(({ post_id }) => post_id === openPostId);
  const isDue = isSeen && isLooking() && last_message_id > last_read_id;
  useEffect(() => {
    const mark = () => void markPostsRead(sphere).catch(() => undefined);
    const timer = isDue ? setInterval(mark, MARK_EVERY_MS) : undefined;
    return () => clearInterval(timer);
  }, [sphere, isDue]);
  return loaded?.hits ?? [];
}

export function PostSearch({ sphere }: { sphere: Id }): JSX.Element {
  const [query, setQuery] = useState('');
  return (
    <>
      <Form inline submit="Search" done=" " onSubmit={(form) => setQuery(form.text('query'))}>
        <Field label="Words in a post or a comment" name="query" type="search" />
      </Form>
      {query && (
        <Paged<PostHit>
          key={query}
          empty="Nothing was found."
          load={(limit, last) => client.api.searchPosts({ sphere, query, limit, before: last?.id })}
        >
          {(hit) => <Hit key={hit.id} hit={hit} sphere={sphere} />}
        </Paged>
      )}
    </>
  );
}
