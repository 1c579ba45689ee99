/** What each call of the API does differently in an encrypted place. */
import {
  excerptOf,
  type Comment,
  type Id,
  type Invite,
  type Poll,
  type Post,
  type PostHit,
} from '@eludris/todel';
import { EncryptionError } from '../errors';
import type { Api } from '../operations';
import { letIn, revokeInvite, setAdmin, signInvite } from './admitting';
import type { Engine } from './engine';
import { labelled } from './fields';
import type { Input } from './gate';
import type { Held } from './loaded';
import { openReply, sphereOfWritten } from './replies';
import type { Room } from './room';
import type { HandledCall, ItemKind, WritingCall } from './treatments';
import type { Wanted } from './writer';

/** Makes the call as it is, or with another body. */
type Send = (body?: unknown) => Promise<unknown>;
type Handler = (engine: Engine, input: Input, send: Send) => Promise<unknown>;
/** It has no way to send the caller's own body. */
type Sealer = (
  engine: Engine,
  input: Input,
  placeId: Id,
  send: (sealed: Wanted) => Promise<unknown>,
) => Promise<unknown>;

/** An inbox fetches no more than this of what it lists. */
const MAX_FETCHED_HITS = 5;

const sphereIn = ({ places }: Engine, { sphere, sphereId }: Input): Promise<Id> =>
  places.sphereIdOf((sphereId ?? sphere) as Id | string);

const placeIn = async (engine: Engine, input: Input): Promise<Id> =>
  input.channelId === undefined ? sphereIn(engine, input) : Number(input.channelId);

/** Fetches it if need be. Gives nothing where the instance shows something else for it. */
async function find(
  { client: { api }, reader }: Engine,
  kind: ItemKind,
  id: Id,
  placeId: Id,
): Promise<Held | undefined> {
  const held = () => {
    const found = reader.loaded.get(id);
    return found?.placeId === placeId ? found : undefined;
  };
  if (held()?.opened) return held();
  if (kind === 'message') await api.getMessage({ channelId: placeId, messageId: id });
  else await (kind === 'post' ? api.getPost({ postId: id }) : api.getComment({ commentId: id }));
  return held();
}

const creating =
  (kind: ItemKind): Sealer =>
  async (engine, input, placeId, send) => {
    const postId = kind === 'comment' ? Number(input.postId) : undefined;
    if (postId !== undefined) await find(engine, 'post', postId, placeId);
    return engine.writer.write({ placeId, kind, postId, wanted: input.body as Wanted }, send);
  };

const editing =
  (kind: ItemKind): Sealer =>
  async (engine, input, placeId, send) => {
    const wanted = input.body as Wanted;
    const { title, content, attachments, embeds, components, tag_ids, pinned, locked } = wanted;
    const isText =
      content !== undefined ||
      (title ?? attachments ?? embeds ?? components ?? undefined) !== undefined;
    if (!isText) return send({ tag_ids, pinned, locked });
    const held = await find(engine, kind, Number(input[`${kind}Id`]), placeId);
    if (!held)
      throw new EncryptionError(
        'tampered',
        'The instance shows another message than was asked for.',
      );
    if (!held.opened)
      throw new EncryptionError(
        'refused',
        'Only what was encrypted, and opens on this device, can be edited.',
      );
    return engine.writer.write({ placeId, kind, wanted, earlier: held.opened.value }, send);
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
  (scope: 'channel' | 'sphere' | 'posts'): Sealer =>
  (engine, input, id) => {
    const { places, reader } = engine;
    const found = reader.loaded.search(
      (placeId) => (scope === 'sphere' ? places.sphereOf(placeId) : placeId) === id,
      input,
    );
    return Promise.resolve(
      scope === 'posts' ? found.map((item) => hitOf(engine, item as Post | Comment)) : found,
    );
  };

const noCommands: Sealer = () =>
  Promise.reject(
    new EncryptionError('refused', "A bot's commands are not encrypted, and cannot be used here."),
  );

/** What takes the place of each write in an encrypted place. */
const SEALED: Record<WritingCall, Sealer> = {
  postMessage: creating('message'),
  createPost: creating('post'),
  createComment: creating('comment'),
  patchMessage: editing('message'),
  editPost: editing('post'),
  editComment: editing('comment'),
  searchMessages: searching('channel'),
  searchSphere: searching('sphere'),
  searchPosts: searching('posts'),
  createInteraction: noCommands,
  answerInteraction: noCommands,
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

const HANDLERS: Record<HandledCall, Handler> = {
  async getPostInbox(engine, input, send) {
    const sphereId = await sphereIn(engine, input);
    if (!(await engine.places.isEncrypted(sphereId))) return send();
    const hits = (await send()) as PostHit[];
    for (const { id, post_id } of hits.slice(0, MAX_FETCHED_HITS)) {
      await find(engine, 'post', post_id, sphereId).catch(() => undefined);
      if (id !== post_id) await find(engine, 'comment', id, sphereId).catch(() => undefined);
    }
    return hits.map((hit) => {
      const held = engine.reader.loaded.get(hit.id);
      const item = held?.placeId === sphereId ? held.item : undefined;
      return hitOf(engine, { ...hit, content: null, ...item } as Comment);
    });
  },
  async votePoll(engine, input, send) {
    const postId = Number(input.postId);
    const sphereId =
      (await sphereOfWritten(engine, postId)) ??
      engine.places.lookup.placeOf(postId) ??
      (await engine.client.api.getPost({ postId })).sphere_id;
    if (!engine.places.isPinned(sphereId)) return send();
    const post = (await find(engine, 'post', postId, sphereId))?.item as Post | undefined;
    const poll = (await send()) as Poll;
    return labelled(
      poll,
      post?.poll?.options.map(({ text }) => text) ?? poll.options.map(() => ''),
    );
  },
  createReport({ reader: { loaded } }, { body }, send) {
    const report = body as { id: Id; type: string };
    const { opened } = loaded.get(report.id) ?? {};
    if (opened?.value.kind.toUpperCase() !== report.type) return send();
    if (loaded.isAmbiguous(report.id))
      throw new EncryptionError(
        'tampered',
        'The instance has shown two things under this ID, and a report could give the wrong one away.',
      );
    return send({ disclosure: opened.disclosure(), ...report });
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
export async function handle(
  engine: Engine,
  name: keyof Api,
  input: Input,
  send: Send,
): Promise<unknown> {
  // Without it no link can be signed, which the handler says where that matters.
  await engine.learnOwnId().catch(() => undefined);
  return HANDLERS[name as HandledCall](engine, input, send);
}

export async function seal(
  engine: Engine,
  name: WritingCall,
  input: Input,
  placeId: Id,
): Promise<unknown> {
  const call = engine.api[name] as (input: Input) => Promise<unknown>;
  await engine.learnOwnId().catch(() => undefined);
  return SEALED[name](engine, input, placeId, async (body) =>
    openReply(engine, name, input, await call({ ...input, body })),
  );
}
