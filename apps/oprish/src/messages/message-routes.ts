import { historyPage, messagesMatching, searchTerms, type Work } from '@eludris/db';
import {
  IdSchema,
  invalid,
  Message,
  MessageCreate,
  MessageEdit,
  Text,
  type Id,
} from '@eludris/todel';
import Type from 'typebox';
import { inChannel, onMessage, read, write, type ChannelAccess } from '../access';
import { PageSize } from '../fields';
import { audit } from '../moderation/audit';
import { IDEMPOTENCY_HEADER, idempotencyKeyOf, sendOnce } from './idempotency';
import { editMessage, sendMessage } from './messages';
import { presentMessage, presentMessages } from './present';
import { dropMessages } from './removal';

const MAX_SEARCH_WORDS = 32;

export const getMessages = read({
  method: 'GET',
  path: '/channels/:channelId/messages',
  summary:
    'Read the newest messages between two IDs, or the oldest. Either way the oldest comes first.',
  bucket: 'get_messages',
  guard: inChannel('ReadMessageHistory'),
  query: Type.Object({
    before: Type.Optional(IdSchema),
    after: Type.Optional(IdSchema),
    limit: PageSize(200, 50),
    sort: Type.Optional(
      Type.Enum(['newest', 'oldest'], {
        description: 'Use `oldest` with `after` to page forward.',
      }),
    ),
  }),
  response: { status: 200, schema: Type.Array(Message) },
  handler: async ({ db, database: { engine } }, { access: { channel }, query }) =>
    presentMessages(db, channel, await historyPage(db, engine, channel.id, query)),
});

export const searchMessages = read({
  method: 'GET',
  path: '/channels/:channelId/search',
  summary:
    'Find the messages that hold all the words, newest first. Case and accents do not count.',
  bucket: 'search_messages',
  guard: inChannel('ReadMessageHistory'),
  query: Type.Object({
    query: Text(1, 256, { examples: ['keys shed'] }),
    before: Type.Optional(IdSchema),
    limit: PageSize(100, 50),
  }),
  response: { status: 200, schema: Type.Array(Message) },
  async handler(
    { db, database: { engine } },
    { access: { channel }, query: { query, before, limit = 50 } },
  ) {
    const terms = searchTerms(channel.id, query);
    if (terms.length > MAX_SEARCH_WORDS)
      throw invalid('query', `query must have at most ${MAX_SEARCH_WORDS} words`);
    if (terms.length === 0) return [];
    const found = await messagesMatching(
      engine,
      terms,
      before ?? Number.MAX_SAFE_INTEGER,
      limit,
    ).execute(db);
    const rows = await db
      .selectFrom('messages')
      .selectAll()
      .where('id', 'in', [0, ...found.rows.map(({ id }) => id)])
      .orderBy('id', 'desc')
      .execute();
    return presentMessages(db, channel, rows);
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

async function deleteMessages(
  work: Work,
  { channel, inSphere }: ChannelAccess,
  ids: Id[],
  isOwn: boolean,
): Promise<void> {
  const channel_id = channel.id;
  await dropMessages(work, ids);
  for (const message_id of ids)
    work.emit({ to: [channel_id] }, { op: 'MESSAGE_DELETE', d: { channel_id, message_id } });
  if (inSphere && !isOwn && ids.length > 0)
    await audit(work, inSphere, 'MESSAGE_DELETE', { channel_id, note: `${ids.length}` });
}

export const deleteMessage = write({
  method: 'DELETE',
  path: '/channels/:channelId/messages/:messageId',
  summary: 'Delete a message.',
  bucket: 'delete_message',
  guard: onMessage('ViewChannel', 'ManageMessages'),
  response: { status: 204 },
  handler: (work, { userId, access }) =>
    deleteMessages(work, access, [access.message.id], access.message.author_id === userId),
});

export const bulkDeleteMessages = write({
  method: 'POST',
  path: '/channels/:channelId/messages/bulk-delete',
  summary: "Delete several messages. IDs that are not this channel's are skipped.",
  bucket: 'moderate',
  guard: inChannel('ManageMessages'),
  body: Type.Object({ ids: Type.Array(IdSchema, { minItems: 1, maxItems: 100 }) }),
  response: { status: 204 },
  async handler(work, { access, body }) {
    const rows = await work.db
      .selectFrom('messages')
      .select('id')
      .where('id', 'in', body.ids)
      .where('channel_id', '=', access.channel.id)
      .execute();
    await deleteMessages(
      work,
      access,
      rows.map(({ id }) => id),
      false,
    );
  },
});
