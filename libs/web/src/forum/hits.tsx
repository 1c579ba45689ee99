/** The posts and comments that call the user, and those that a search finds. */
import type { Id, PostHit } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { SearchScope } from '../chat/sealing';
import { isLooking } from '../store/attention';
import { changed } from '../store/changes';
import { postRoute } from '../store/routes';
import { nameOf } from '../store/lookup';
import { client } from '../store/session';
import { markerOf, reading } from '../store/unreads';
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
  const count = markerOf(sphere)?.mention_count ?? 0;
  const { value: loaded } = useLoaded(
    async () => ({ count, hits: count > 0 ? await client.api.getPostInbox({ sphere }) : [] }),
    `${sphere} ${count}`,
  );
  const isSeen =
    loaded?.count === count && loaded.hits.every(({ post_id }) => post_id === openPostId);
  const isReading = isSeen && isLooking();
  useEffect(() => {
    if (!isReading) return undefined;
    function mark(): void {
      const now = client.state && markerOf(sphere);
      // A mention that has only just come is not yet known to be in sight.
      if (now?.mention_count === count && now.last_message_id > now.last_read_id)
        markPostsRead(sphere).catch(() => undefined);
    }
    const timer = setInterval(mark, MARK_EVERY_MS);
    mark();
    return () => clearInterval(timer);
  }, [sphere, isReading, count]);
  useLayoutEffect(() => {
    if (!isReading) return undefined;
    reading.channelId = sphere;
    changed();
    return () => void (reading.channelId === sphere && (reading.channelId = undefined));
  }, [sphere, isReading]);
  return loaded?.hits ?? [];
}

export function PostSearch({ sphere }: { sphere: Id }): JSX.Element {
  const [query, setQuery] = useState('');
  return (
    <>
      <Form inline submit="Search" done=" " onSubmit={(form) => setQuery(form.text('query'))}>
        <Field label="Words in a post or a comment" name="query" type="search" />
      </Form>
      <SearchScope placeId={sphere} />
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
