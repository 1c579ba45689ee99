import { loadUnreads } from '@eludris/chat';
import { applyNow } from '@eludris/db';
import { PostHit, ReadMarker } from '@eludris/todel';
import Type from 'typebox';
import { inForum, read, write } from '../access';
import { prepareMarker } from '../messages/reading';
import { presentHits, readPage } from './present';

const MAX_SHOWN = 100;

export const getPostInbox = read({
  method: 'GET',
  path: '/spheres/:sphere/posts/inbox',
  summary: `List up to ${MAX_SHOWN} of the unread posts and comments that mention or answer you, the oldest first.`,
  bucket: 'get_posts',
  guard: inForum('ViewChannel'),
  response: { status: 200, schema: Type.Array(PostHit) },
  async handler({ db, database }, { userId, access: { sphere } }) {
    const named = await db
      .selectFrom('mentions')
      .select('message_id')
      .where((eb) => eb.and({ user_id: userId, channel_id: sphere.id }))
      .orderBy('message_id')
      .limit(MAX_SHOWN)
      .execute();
    const [unread] = await loadUnreads(db, userId, [sphere.id]);
    const ids = [
      ...named.map(({ message_id }) => message_id),
      ...(unread?.broad_mention_ids ?? []),
    ];
    const oldest = [...new Set(ids)].sort((a, b) => a - b).slice(0, MAX_SHOWN);
    return presentHits(db, (await readPage(db, database.engine, oldest)).rows);
  },
});

export const markPostsRead = write({
  method: 'PUT',
  path: '/spheres/:sphere/posts/ack/:upToId',
  summary: "Mark a sphere's posts and comments as read, up to an ID.",
  bucket: 'mark_read',
  guard: inForum('ViewChannel'),
  response: { status: 200, schema: ReadMarker },
  handler: (work, { userId, access, params }) =>
    applyNow(work.database.engine, work, prepareMarker(userId, access.sphere.id, params.upToId)),
});
