import {
  IdSchema,
  Poll,
  Post,
  PostCreate,
  PostEdit,
  PostPage,
  MAX_POLL_OPTIONS,
  Nullable,
} from '@eludris/todel';
import Type from 'typebox';
import {
  anyone,
  inForum,
  onPost,
  read,
  requireMayDeletePost,
  requireMayEditPost,
  write,
} from '../access';
import { changesIn } from '../fields';
import { IDEMPOTENCY_HEADER, idempotencyKeyOf, makeOnce } from '../messages/idempotency';
import { feedOf, ListQuery, postsIn } from './lists';
import { loadPost } from './present';
import { findTags } from './tags';
import { choose } from './voting';
import * as writing from './writing';

const READING = { method: 'GET', bucket: 'get_posts' } as const;

export const getPosts = read({
  ...READING,
  path: '/spheres/:sphere/posts',
  summary: "List a sphere's posts. Without a tag, `hot` has the pinned ones first.",
  guard: inForum(),
  query: Type.Object({ ...ListQuery.properties, tag_id: Type.Optional(IdSchema) }),
  response: { status: 200, schema: PostPage },
  async handler({ db, database }, { userId: viewerId, access, query }) {
    const [sphereId, tagId] = [access.sphere.id, query.tag_id];
    if (tagId !== undefined) await findTags(db, sphereId, 'tag_id', [tagId]);
    return postsIn(db, database.engine, { sphereId, tagId, viewerId }, query);
  },
});

export const getFeed = read({
  ...READING,
  path: '/feed',
  summary: 'List the posts in your spheres, and those of the people you follow in public ones.',
  guard: anyone,
  query: ListQuery,
  response: { status: 200, schema: PostPage },
  handler: ({ db, database }, { userId, query }) => feedOf(db, database.engine, userId, query),
});

export const getPost = read({
  ...READING,
  path: '/posts/:postId',
  summary: 'Read one post.',
  guard: onPost(),
  response: { status: 200, schema: Post },
  handler: ({ db }, { userId, params }) => loadPost(db, params.postId, userId),
});

export const createPost = write({
  method: 'POST',
  path: '/spheres/:sphere/posts',
  summary: 'Make a post.',
  bucket: 'create_post',
  guard: inForum('SendMessage'),
  headers: IDEMPOTENCY_HEADER,
  body: PostCreate,
  response: { status: 200, schema: Post },
  async handler(tools, { userId, access, body, raw }) {
    const { type, title, content, url, attachments } = body;
    const once = {
      key: idempotencyKeyOf({ raw }),
      scope: [userId, access.sphere.id],
      fingerprint: [type, title, content, url, attachments?.map(({ file_id }) => file_id)],
    };
    const id = await makeOnce(tools.db, once, () => writing.createPost(tools, access, body));
    return (db) => loadPost(db, id, userId);
  },
});

export const editPost = write({
  method: 'PATCH',
  path: '/posts/:postId',
  summary: 'Edit a post of your own. With ManageMessages, pin, lock or tag any.',
  bucket: 'edit_post',
  guard: onPost('ViewChannel'),
  body: PostEdit,
  response: { status: 200, schema: Post },
  async handler(tools, { userId, access, body }) {
    const changes = changesIn(PostEdit, body, ['title', 'tag_ids', 'pinned', 'locked']);
    requireMayEditPost(access, changes);
    await writing.editPost(tools, access, changes);
    return (db) => loadPost(db, access.post.id, userId);
  },
});

export const deletePost = write({
  method: 'DELETE',
  path: '/posts/:postId',
  summary: "Delete a post with all its comments. Someone else's takes ManageMessages.",
  bucket: 'edit_post',
  guard: onPost('ViewChannel'),
  response: { status: 204 },
  handler(work, { access }) {
    requireMayDeletePost(access);
    return writing.deleteWritten(work, access);
  },
});

export const votePoll = write({
  method: 'PUT',
  path: '/posts/:postId/poll',
  summary: "Choose one of a poll's options, counting from 0. Null takes the choice back.",
  bucket: 'vote',
  guard: onPost('React'),
  body: Type.Object({
    choice: Nullable(Type.Integer({ minimum: 0, maximum: MAX_POLL_OPTIONS - 1 })),
  }),
  response: { status: 200, schema: Poll },
  handler: (work, { access, body }) => choose(work, access, body.choice),
});
