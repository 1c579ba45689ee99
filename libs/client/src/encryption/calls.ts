/** What each call of the API does differently in an encrypted place. */
import {
  excerptOf,
  type Comment,
  type Id,
  type Invite,
  type Post,
  type PostHit,
} from '@eludris/todel';
import { EludrisError, EncryptionError } from '../errors';
import type { Api } from '../operations';
import { letIn, revokeInvite, setAdmin, signInvite } from './admitting';
import type { Engine } from './engine';
import type { Input } from './gate';
import type { Held, Item } from './loaded';
import type { Room } from './room';
import type { Wanted, Writing } from './writer';

/** `send` makes the call as it is, or with another body. */
type Handler = (
  engine: Engine,
  input: Input,
  send: (body?: unknown) => Promise<unknown>,
) => Promise<unknown>;

/** An inbox fetches no more than this of what it lists. */
const MAX_FETCHED_HITS = 5;

const sphereIn = ({ places }: Engine, { sphere, sphereId }: Input): Promise<Id> =>
  places.sphereIdOf((sphereId ?? sphere) as Id | string);

const placeIn = async (engine: Engine, input: Input): Promise<Id> =>
  input.channelId === undefined ? sphereIn(engine, input) : Number(input.channelId);

/** Gives nothing where it is not encrypted. */
async function find(engine: Engine, input: Input): Promise<Held | undefined> {
  const id = Number(input.messageId ?? input.commentId ?? input.postId);
  if (input.channelId !== undefined && !(await engine.places.isEncrypted(Number(input.channelId))))
    return undefined;
  const name =
    'messageId' in input ? 'getMessage' : 'commentId' in input ? 'getComment' : 'getPost';
  const { channelId, messageId, commentId, postId } = input;
  if (!engine.reader.loaded.get(id)?.opened) {
    const item = (await engine.call(name, { channelId, messageId, commentId, postId })) as Item;
    // What is encrypted may not have been known to be so until now.
    if (
      'sphere_id' in item &&
      !engine.places.isPinned(item.sphere_id) &&
      (await engine.places.isEncrypted(item.sphere_id))
    )
      await engine.reader.open([item]);
  }
  return engine.reader.loaded.get(id);
}

const creating =
  (kind: Writing['kind']): Handler =>
  async (engine, input, send) => {
    const { places, writer } = engine;
    const postId = kind === 'comment' ? Number(input.postId) : undefined;
    const placeId =
      postId === undefined ? await placeIn(engine, input) : (await find(engine, input))?.placeId;
    if (placeId === undefined) return send();
    const sealed = () =>
      writer.write({ placeId, kind, postId, wanted: input.body as Wanted }, send);
    if (await places.isEncrypted(placeId)) return sealed();
    return send().catch(async (error: unknown) => {
      if (!(error instanceof EludrisError && error.response?.value_name === 'ciphertext'))
        throw error;
      await places.chainFor(placeId, { isFresh: true });
      return sealed();
    });
  };

const editing =
  (kind: Writing['kind']): Handler =>
  async (engine, input, send) => {
    const wanted = input.body as Wanted;
    const { title, content, attachments, embeds, components } = wanted;
    const isText =
      content !== undefined ||
      (title ?? attachments ?? embeds ?? components ?? undefined) !== undefined;
    const held = isText ? await find(engine, input) : undefined;
    if (!held && isText && engine.places.isPinned(Number(input.channelId)))
      throw new EncryptionError(
        'tampered',
        'The instance shows another message than was asked for.',
      );
    if (!held) return send();
    if (!held.opened)
      throw new EncryptionError(
        'refused',
        'Only what was encrypted, and opens on this device, can be edited.',
      );
    return engine.writer.write(
      { placeId: held.placeId, kind, wanted, earlier: held.opened.value },
      send,
    );
  };

function hitOf({ reader }: Engine, written: Post | Comment): PostHit {
  const { id, author, created_at, content } = written;
  const post_id = 'post_id' in written ? written.post_id : id;
  const post = reader.loaded.get(post_id)?.item as Post | undefined;
  return {
    id,
    post_id,
    author,
    created_at,
    title: post?.title || 'An encrypted post',
    excerpt: excerptOf(content, () => undefined),
  };
}

/** The words never reach the instance. */
const searching =
  (scope: 'channel' | 'sphere' | 'posts'): Handler =>
  async (engine, input, send) => {
    const [{ places, reader }, id] = [engine, await placeIn(engine, input)];
    if (!(await places.isEncrypted(id))) return send();
    const found = reader.loaded.search(
      (placeId) => (scope === 'sphere' ? places.sphereOf(placeId) : placeId) === id,
      input,
    );
    return scope === 'posts' ? found.map((item) => hitOf(engine, item as Post | Comment)) : found;
  };

/** The call has succeeded. What could not follow from it shows in `place`, and is tried again by the next send. */
const thenInRoster =
  (
    follow: (engine: Engine, room: Room, input: Input, result: unknown) => Promise<unknown>,
  ): Handler =>
  async (engine, input, send) => {
    const [id, result] = [await placeIn(engine, input), await send()];
    if (engine.own.identity && (await engine.places.isEncrypted(id).catch(() => false)))
      await follow(engine, engine.roomOf(id), input, result).catch(() => undefined);
    return result;
  };

const userIn = async ({ api }: Engine, { user }: Input): Promise<Id> =>
  /^\d+$/.test(String(user)) ? Number(user) : (await api.getUser({ user: user as string })).id;

const expelling = thenInRoster(async (engine, room, input) => {
  const userId = await userIn(engine, input);
  if (userId !== engine.own.held.userId) await room.expel(userId);
});

export const HANDLERS: Partial<Record<keyof Api, Handler>> = {
  postMessage: creating('message'),
  createPost: creating('post'),
  createComment: creating('comment'),
  patchMessage: editing('message'),
  editPost: editing('post'),
  editComment: editing('comment'),
  searchMessages: searching('channel'),
  searchSphere: searching('sphere'),
  searchPosts: searching('posts'),

  async getPostInbox(engine, input, send) {
    const hits = (await send()) as PostHit[];
    if (!(await engine.places.isEncrypted(await sphereIn(engine, input)))) return hits;
    for (const { id, post_id } of hits.slice(0, MAX_FETCHED_HITS))
      for (const wanted of [{ postId: post_id }, ...(id === post_id ? [] : [{ commentId: id }])])
        await find(engine, wanted).catch(() => undefined);
    return hits.map((hit) =>
      hitOf(engine, {
        ...hit,
        content: null,
        ...engine.reader.loaded.get(hit.id)?.item,
      } as Comment),
    );
  },
  async createInteraction({ places }, { channelId }, send) {
    if (!(await places.isEncrypted(Number(channelId)))) return send();
    throw new EncryptionError(
      'refused',
      "A bot's commands are not encrypted, and cannot be used here.",
    );
  },
  createReport({ reader }, { body }, send) {
    const report = body as { id: Id; type: string };
    const opened = ['USER', 'SPHERE'].includes(report.type)
      ? undefined
      : reader.loaded.get(report.id)?.opened;
    return send({ disclosure: opened?.disclosure(), ...report });
  },

  deleteMember: expelling,
  banUser: expelling,
  removeGroupMember: expelling,
  addGroupMember: thenInRoster(async (engine, room, input) =>
    letIn(engine, room, [await userIn(engine, input)]),
  ),
  handOverSphere: thenInRoster((_engine, room, { body }) =>
    setAdmin(room, (body as { user_id: Id }).user_id, true),
  ),
  createInvite: thenInRoster((engine, room, _input, invite) =>
    signInvite(engine, room, invite as Invite),
  ),
  async deleteInvite(engine, input, send) {
    const code = String(input.code).trim().toLowerCase();
    const { id } = await engine.api.getInvite({ code });
    return thenInRoster((_engine, room) => revokeInvite(room, code))(engine, { sphere: id }, send);
  },
  logOut: (engine, _input, send) => send().then(() => engine.methods.forget()),
};
