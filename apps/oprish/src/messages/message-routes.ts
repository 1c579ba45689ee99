import { type Work } from '@eludris/db';
import { IdSchema, Message, MessageCreate, MessageEdit, type Id } from '@eludris/todel';
import Type from 'typebox';
import {
  audienceIn,
  clearedFor,
  inChannel,
  onMessage,
  read,
  write,
  writePrepared,
  type ChannelAccess,
} from '../access';
import { audit } from '../audit/audit';
import { editMessage } from './editing';
import { IDEMPOTENCY_HEADER, idempotencyKeyOf, sendOnce } from './idempotency';
import { presentMessage } from './present';
import { dropMessages } from './removal';
import { prepareMessage } from './sending';
import { underSlowMode } from './slow-mode';

export const getMessage = read({
  method: 'GET',
  path: '/channels/:channelId/messages/:messageId',
  summary: 'Read one message.',
  bucket: 'get_message',
  guard: onMessage('ReadMessageHistory'),
  response: { status: 200, schema: Message },
  handler:
    (_, { access }) =>
    (db) =>
      presentMessage(db, access),
});

export const postMessage = writePrepared({
  method: 'POST',
  path: '/channels/:channelId/messages',
  summary: 'Send a message.',
  bucket: 'create_message',
  per: 'channel',
  guard: clearedFor('SendMessage'),
  headers: IDEMPOTENCY_HEADER,
  body: MessageCreate,
  response: { status: 200, schema: Message },
  handler(tools, { userId, access, body, raw }) {
    const key = idempotencyKeyOf({ raw });
    const preparing = prepareMessage(tools, access, body).then((send) =>
      underSlowMode(access, send),
    );
    if (key === undefined) return preparing;
    const fingerprint = [
      body.content,
      body.reference,
      body.attachments?.map(({ file_id }) => file_id),
      body.embeds?.map(({ content }) => content),
    ];
    return sendOnce(access.channel, { key, userId, fingerprint }, preparing);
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
  async handler(tools, { access, body }) {
    const message = await editMessage(tools, access, body);
    return (db) => presentMessage(db, { ...access, message });
  },
});

async function deleteMessages(
  work: Work,
  access: ChannelAccess,
  ids: Id[],
  isOwn: boolean,
): Promise<void> {
  const {
    channel: { id: channel_id },
    inSphere,
  } = access;
  const audience = audienceIn(access);
  await dropMessages(work, ids);
  for (const message_id of ids)
    work.emit(audience, { op: 'MESSAGE_DELETE', d: { channel_id, message_id } });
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
