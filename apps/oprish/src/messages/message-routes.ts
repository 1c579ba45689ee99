import { IdSchema, Message, MessageCreate, MessageEdit } from '@eludris/todel';
import Type from 'typebox';
import { read, write } from '../access/guarded-route';
import { inChannel, onMessage } from '../access/guards';
import { IDEMPOTENCY_HEADER, idempotencyKeyOf, sendOnce } from './idempotency';
import { dropMessages, editMessage, sendMessage } from './messages';
import { presentMessage, presentMessages } from './present';

export const getMessages = read({
  method: 'GET',
  path: '/channels/:channelId/messages',
  summary: 'Read the newest messages between two IDs, listed oldest first.',
  bucket: 'get_messages',
  guard: inChannel('ReadMessageHistory'),
  query: Type.Object({
    before: Type.Optional(IdSchema),
    after: Type.Optional(IdSchema),
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 200, default: 50 })),
  }),
  response: { status: 200, schema: Type.Array(Message) },
  async handler({ db }, { access: { channel }, query }) {
    const rows = await db
      .selectFrom('messages')
      .selectAll()
      .where('channel_id', '=', channel.id)
      .where('id', '<', query.before ?? Number.MAX_SAFE_INTEGER)
      .where('id', '>', query.after ?? 0)
      .orderBy('id', 'desc')
      .limit(query.limit ?? 50)
      .execute();
    return presentMessages(db, channel, rows.reverse());
  },
});

export const getMessage = read({
  method: 'GET',
  path: '/channels/:channelId/messages/:messageId',
  summary: 'Read one message.',
  bucket: 'get_message',
  guard: onMessage('ReadMessageHistory'),
  response: { status: 200, schema: Message },
  handler: ({ db }, { access }) => presentMessage(db, access),
});

export const postMessage = write({
  method: 'POST',
  path: '/channels/:channelId/messages',
  summary: 'Send a message.',
  bucket: 'create_message',
  per: 'channel',
  guard: inChannel('SendMessage'),
  headers: IDEMPOTENCY_HEADER,
  body: MessageCreate,
  response: { status: 200, schema: Message },
  handler(tools, { userId, access, body, raw }) {
    const fingerprint = [
      body.content,
      body.reference,
      body.attachments?.map(({ file_id }) => file_id),
      body.embeds?.map(({ content }) => content),
    ];
    const attempt = { key: idempotencyKeyOf({ raw }), userId, fingerprint };
    return sendOnce(tools.db, access.channel, attempt, () =>
      sendMessage(tools, access, userId, body),
    );
  },
});

export const patchMessage = write({
  method: 'PATCH',
  path: '/channels/:channelId/messages/:messageId',
  summary: 'Edit a message of your own. A list replaces the old one.',
  bucket: 'edit_message',
  guard: onMessage('SendMessage', 'never'),
  body: MessageEdit,
  response: { status: 200, schema: Message },
  handler: (tools, { access, body }) => editMessage(tools, access, body),
});

export const deleteMessage = write({
  method: 'DELETE',
  path: '/channels/:channelId/messages/:messageId',
  summary: 'Delete a message.',
  bucket: 'delete_message',
  guard: onMessage('ViewChannel', 'ManageMessages'),
  response: { status: 204 },
  async handler({ db, emit }, { params: { channelId: channel_id, messageId: message_id } }) {
    await dropMessages(db, [message_id]);
    emit({ to: [channel_id] }, { op: 'MESSAGE_DELETE', d: { channel_id, message_id } });
  },
});
