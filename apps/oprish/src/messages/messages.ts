import type { Queries, RowOf, Work } from '@eludris/db';
import { invalid, MessageEdit, type Id, type Message, type MessageCreate } from '@eludris/todel';
import type { ChannelAccess, MessageAccess } from '../access/guards';
import type { Context } from '../context';
import { changesIn, countRows } from '../fields';
import {
  embedsColumn,
  insertAttachments,
  readAttachments,
  readEmbeds,
  readText,
  requireSubstance,
} from './parts';
import { presentMessage } from './present';

type Tools = Work & Pick<Context, 'config' | 'previews'>;

export async function sendMessage(
  tools: Tools,
  access: ChannelAccess,
  author_id: Id,
  draft: MessageCreate,
): Promise<Message> {
  const { db, config } = tools;
  const { channel } = access;
  const content = readText('content', draft.content, config.messageLimit);
  const embeds = readEmbeds(draft.embeds ?? []);
  requireSubstance(content, embeds.length > 0, draft.attachments?.length ?? 0);
  const attachments = await readAttachments(db, draft.attachments ?? []);
  const reference_id = draft.reference ?? null;
  if (
    reference_id !== null &&
    (await countRows(db, 'messages', { id: reference_id, channel_id: channel.id })) === 0
  ) {
    throw invalid('reference', 'This channel has no such message');
  }
  const disguise = draft._disguise && {
    name: draft._disguise.name ?? null,
    avatar: draft._disguise.avatar ?? null,
  };

  const row: RowOf<'messages'> = {
    id: tools.newId(),
    channel_id: channel.id,
    author_id,
    content,
    reference_id,
    embeds: embedsColumn(embeds),
    previews: null,
    disguise: disguise ? JSON.stringify(disguise) : null,
  };
  await db.insertInto('messages').values(row).execute();
  await insertAttachments(db, row.id, attachments);

  const message = await presentMessage(
    db,
    { channel, message: row },
    { isBare: attachments.length === 0 },
  );
  if (channel.type !== 'VOICE')
    tools.emit({ to: [channel.id] }, { op: 'MESSAGE_CREATE', d: message });
  tools.afterCommit(() => tools.previews.populate(row));
  return message;
}

export async function editMessage(
  tools: Tools,
  { channel, message }: MessageAccess,
  edit: MessageEdit,
): Promise<Message> {
  const { db, config } = tools;
  const sent = changesIn(MessageEdit, edit, ['attachments', 'embeds']);
  const data = {
    content:
      sent.content === undefined
        ? undefined
        : readText('content', sent.content, config.messageLimit),
    attachments: sent.attachments && (await readAttachments(db, sent.attachments)),
    embeds: sent.embeds && readEmbeds(sent.embeds),
  };
  const changes = {
    // New content gets new previews.
    ...(data.content !== undefined && { content: data.content, previews: null }),
    embeds: data.embeds ? embedsColumn(data.embeds) : message.embeds,
  };
  const edited = { ...message, ...changes };
  const attachmentCount =
    data.attachments?.length ?? (await countRows(db, 'attachments', { message_id: message.id }));
  requireSubstance(edited.content, edited.embeds !== null, attachmentCount);

  await db.updateTable('messages').set(changes).where('id', '=', message.id).execute();
  if (data.attachments) {
    await db.deleteFrom('attachments').where('message_id', '=', message.id).execute();
    await insertAttachments(db, message.id, data.attachments);
  }
  tools.emit(
    { to: [channel.id] },
    { op: 'MESSAGE_UPDATE', d: { channel_id: channel.id, message_id: message.id, data } },
  );
  if (data.content) tools.afterCommit(() => tools.previews.populate(edited));
  return presentMessage(db, { channel, message: edited });
}

export async function dropMessages(db: Queries, ids: Id[]): Promise<void> {
  if (ids.length > 0) await db.deleteFrom('messages').where('id', 'in', ids).execute();
}
