import {
  fileIdOf,
  fromUlid,
  idUpTo,
  isReadable,
  messageOf,
  readText,
  requireId,
} from '@eludris/revolt';
import { ApiError, Maybe, notFound, type EmojiRef, type Message } from '@eludris/todel';
import Type from 'typebox';
import { bridged, renamed, type Bridge } from './bridge';
import { MaybeFlag, MaybeText, Texts } from './fields';
import { Embeds, mediaIn, readAttachments, readEmbeds } from './message-parts';

const MESSAGE = '/channels/:channelId/messages/:messageId';
const MAX_NONCE_LENGTH = 64;

const MessageSend = Type.Object({
  nonce: Maybe(Type.String({ maxLength: MAX_NONCE_LENGTH })),
  content: MaybeText,
  attachments: Maybe(Texts(10)),
  replies: Maybe(
    Type.Array(Type.Object({ id: Type.String(), fail_if_not_exists: MaybeFlag }), { maxItems: 10 }),
  ),
  embeds: Embeds,
  masquerade: Maybe(Type.Object({ name: MaybeText, avatar: MaybeText })),
});

const isAbout = (error: unknown, field: string): boolean =>
  error instanceof ApiError && error.problem.type === 'VALIDATION' && error.problem.field === field;

/** Revolt takes it for done when there was nothing to do, where our routes refuse about this field. */
const unlessDone = (change: Promise<unknown>, field: string): Promise<void> =>
  change.then(
    () => undefined,
    (error: unknown) => {
      if (!isAbout(error, field)) throw error;
    },
  );

function emojiIn({ params }: Bridge): EmojiRef {
  const text = `${params.emoji ?? ''}`;
  const id = fromUlid(text);
  return id === undefined ? { type: 'UNICODE', emoji: text } : { type: 'CUSTOM', emoji: id };
}

export const messageRoutes = [
  bridged('POST /channels/:channelId/messages', {
    as: 'postMessage',
    body: MessageSend,
    async answer(bridge, { body: { nonce, content, attachments, replies, embeds, masquerade } }) {
      const { headers } = bridge.request.raw.request;
      const key = (headers['idempotency-key'] ??= nonce ?? undefined);
      const [reply] = replies ?? [];
      const isOptional = reply?.fail_if_not_exists === false;
      const body = {
        content: content && readText(content),
        attachments: await readAttachments(bridge, [
          ...(attachments ?? []),
          ...mediaIn(embeds ?? []),
        ]),
        embeds: readEmbeds(embeds ?? []),
        nonce: nonce ?? key?.slice(0, MAX_NONCE_LENGTH),
        _disguise: masquerade?.name || masquerade?.avatar ? masquerade : undefined,
      };
      const reference = reply && (isOptional ? fromUlid : requireId)(reply.id);
      const message = await bridge
        .call<Message>('postMessage', { body: { ...body, reference } })
        .catch((error: unknown) => {
          if (!isOptional || !isAbout(error, 'reference')) throw error;
          return bridge.look<Message>('postMessage', { body });
        });
      return bridge.show((facts) => messageOf(facts, message));
    },
  }),
  bridged('DELETE /channels/:channelId/messages/bulk', {
    as: 'bulkDeleteMessages',
    body: Type.Object({ ids: Texts(100) }),
    answer: (bridge, { body }) =>
      bridge.call('bulkDeleteMessages', { body: { ids: body.ids.map(requireId) } }),
  }),
  bridged(`GET ${MESSAGE}`, {
    as: 'getMessage',
    async answer(bridge) {
      const message = await bridge.call<Message>('getMessage');
      if (!isReadable(message)) throw notFound('That message is encrypted');
      return bridge.show((facts) => messageOf(facts, message));
    },
  }),
  bridged(`PATCH ${MESSAGE}`, {
    as: 'patchMessage',
    body: Type.Object({ content: MaybeText, embeds: Embeds }),
    async answer(bridge, { body: { content, embeds } }) {
      const media = mediaIn(embeds ?? []);
      const held =
        media.length > 0 ? (await bridge.look<Message>('getMessage')).attachments : undefined;
      const body = {
        content: typeof content === 'string' ? readText(content) : undefined,
        embeds: embeds ? readEmbeds(embeds) : undefined,
        attachments:
          held &&
          (await readAttachments(bridge, [...held.map(({ file }) => fileIdOf(file)), ...media])),
      };
      const message = await bridge.call<Message>('patchMessage', { body });
      return bridge.show((facts) => messageOf(facts, message));
    },
  }),
  renamed(`DELETE ${MESSAGE}`, 'deleteMessage'),
  renamed(`POST ${MESSAGE}/pin`, 'pinMessage'),
  renamed(`DELETE ${MESSAGE}/pin`, 'unpinMessage'),
  bridged(`PUT ${MESSAGE}/reactions/:emoji`, {
    as: 'addReaction',
    answer: (bridge) => unlessDone(bridge.call('addReaction', { body: emojiIn(bridge) }), 'user'),
  }),
  bridged(`DELETE ${MESSAGE}/reactions/:emoji`, {
    as: 'removeReaction',
    query: Type.Object({
      user_id: Type.Optional(Type.String()),
      remove_all: Type.Optional(Type.Boolean()),
    }),
    answer(bridge, { query: { user_id, remove_all } }) {
      const body = emojiIn(bridge);
      if (remove_all)
        return unlessDone(
          bridge.call('clearReactions', { query: { emoji: `${body.emoji}` } }),
          'reactions',
        );
      const query = { user_id: user_id ? requireId(user_id) : undefined };
      return unlessDone(bridge.call('removeReaction', { query, body }), 'user');
    },
  }),
  bridged(`DELETE ${MESSAGE}/reactions`, {
    as: 'clearReactions',
    answer: (bridge) => unlessDone(bridge.call('clearReactions'), 'reactions'),
  }),
  bridged('PUT /channels/:channelId/ack/:upTo', {
    as: 'markRead',
    async answer(bridge) {
      const messageId = idUpTo(`${bridge.params.upTo ?? ''}`);
      if (messageId === undefined) throw notFound('That is no ULID');
      await bridge.call('markRead', { params: { messageId } });
    },
  }),
];
