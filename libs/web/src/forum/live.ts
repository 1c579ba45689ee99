/** Posts and comments as they were loaded, and then as events change them. */
import type { Comment, Post, ServerPayload } from '@eludris/client';
import { useEffect, useState } from 'preact/hooks';
import { client } from '../store/session';
import { useEventCount } from '../ui/actions';

export type Change<Value> = (change: (value: Value) => Value) => void;

/** What comes while it loads is applied afterwards. It loads again when events have been missed, or keys have come. */
export function useLive<Value>(
  load: () => Promise<Value>,
  apply: (value: Value, payload: ServerPayload) => Value,
  key: unknown,
): { value?: Value; error?: unknown; change: Change<Value> } {
  const [loaded, setLoaded] = useState<{ value?: Value; error?: unknown }>({});
  const change: Change<Value> = (make) =>
    setLoaded((last) => (last.value ? { value: make(last.value) } : last));
  const snapshots = useEventCount('AUTHENTICATED');
  const [openings, setOpenings] = useState(0);
  useEffect(
    () => client.on('encryption', ({ opensMore }) => opensMore && setOpenings((last) => last + 1)),
    [],
  );
  useEffect(() => {
    let [isWanted, early] = [true, [] as ServerPayload[] | undefined];
    const stop = client.on('payload', (payload) =>
      early ? early.push(payload) : change((value) => apply(value, payload)),
    );
    load()
      .then((value) => isWanted && setLoaded({ value: early?.reduce(apply, value) }))
      .catch((error: unknown) => isWanted && setLoaded({ error }))
      .finally(() => (early = undefined));
    return () => {
      isWanted = false;
      stop();
    };
  }, [key, snapshots, openings]);
  return { ...loaded, change };
}

/** Adds those that are not there yet, as a vote can move one from a later page to an earlier. */
export function joined<Item extends { id: number }>(held: Item[], more: Item[]): Item[] {
  const ids = new Set(held.map(({ id }) => id));
  return [...held, ...more.filter(({ id }) => !ids.has(id))];
}

export function changedComment(comment: Comment, payload: ServerPayload): Comment {
  if (payload.op === 'COMMENT_UPDATE' && payload.d.id === comment.id)
    return { ...comment, ...payload.d };
  const scored =
    payload.op === 'SCORES_UPDATE' && payload.d.scores.find(({ id }) => id === comment.id);
  return scored ? { ...comment, score: scored.score } : comment;
}

export function changedPost(post: Post, payload: ServerPayload): Post {
  const { id, poll, comment_count } = post;
  switch (payload.op) {
    case 'POST_UPDATE': {
      const { d } = payload;
      // No event says how the user has voted.
      return d.id === id ? { ...post, ...d, poll: d.poll && { ...poll, ...d.poll } } : post;
    }
    case 'SCORES_UPDATE': {
      const scored = payload.d.scores.find((each) => each.id === id);
      if (!scored) return post;
      const options = poll?.options.map(({ text }, at) => ({
        text,
        votes: scored.poll_votes?.[at] ?? 0,
      }));
      return { ...post, score: scored.score, poll: options && poll && { ...poll, options } };
    }
    case 'POST_TAGS_UPDATE':
      return payload.d.sphere_id === post.sphere_id
        ? {
            ...post,
            tags: payload.d.tags.filter((tag) => post.tags.some((own) => own.id === tag.id)),
          }
        : post;
    case 'COMMENT_CREATE':
    case 'COMMENT_DELETE':
      return payload.d.post_id === id
        ? { ...post, comment_count: payload.d.post_comment_count ?? comment_count }
        : post;
    default:
      return post;
  }
}
