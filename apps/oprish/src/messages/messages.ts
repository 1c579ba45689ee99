import { countRows, type RowOf, type Work } from '@eludris/db';
import { invalid, MessageEdit, type Id, type Message, type MessageCreate } from '@eludris/todel';
import {
  mayPreviewLinks,
  requireMayInclude,
  type ChannelAccess,
  type MessageAccess,
} from '../access';
import type { Context } from '../context';
import { changesIn } from '../fields';
import { prepareIndexing, reindex } from '../search/indexing';
import {
  embedsColumn,
  insertAttachments,
  readAttachments,
  readEmbeds,
  readText,
  requireSubstance,
} from './parts';
import { presentMessage } from './present';
import { countMentions } from './reading';
import { releasingFiles } from './removal';

type Tools = Work & Pick<Context, 'config' | 'previews'>;

function previewLinks(tools: Tools, access: ChannelAccess, row: RowOf<'messages'>): void {
  if (mayPreviewLinks(access)) tools.afterCommit(() => tools.previews.populate(row));
}

export async function sendMessage(
  tools: Tools,
  access: ChannelAccess,
  author_id: Id,
  draft: MessageCreate,
): Promise<Message> {
  const { db, config } = tools;
  const { channel } = access;
  requireMayInclude(access, draft);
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
    edited_at: null,
    disguise: disguise ? JSON.stringify(disguise) : null,
  };
  await db.insertInto('messages').values(row).execute();
  await insertAttachments(db, row.id, attachments);
  for (const indexed of prepareIndexing(row)(row.id))
    await db.insertInto(indexed.table).values(indexed.row).execute();

  const message = await presentMessage(
    db,
    { channel, message: row },
    { isBare: attachments.length === 0 },
  );
  if (channel.type !== 'VOICE') {
    await db
      .updateTable('channels')
      .set({ last_message_id: row.id })
      .where('id', '=', channel.id)
      .execute();
    tools.emit({ to: [channel.id] }, { op: 'MESSAGE_CREATE', d: message });
    await countMentions(tools, row);
  }
  previewLinks(tools, access, row);
  return message;
}

export async function editMessage(
  tools: Tools,
  access: MessageAccess,
  edit: MessageEdit,
): Promise<Message> {
  const { db, config } = tools;
  const { channel, message } = access;
  requireMayInclude(access, edit);
  const held = await db
    .selectFrom('attachments')
    .select('file_id')
    .where('message_id', '=', message.id)
    .execute();
  const sent = changesIn(MessageEdit, edit, ['attachments', 'embeds']);
  const data = {
    content:
      sent.content === undefined
        ? undefined
        : readText('content', sent.content, config.messageLimit),
    attachments:
      sent.attachments &&
      (await readAttachments(
        db,
        sent.attachments,
        held.map(({ file_id }) => file_id),
      )),
    embeds: sent.embeds && readEmbeds(sent.embeds),
  };
  const changes = {
    // New content gets new previews.
    ...(data.content !== undefined && { content: data.content, previews: null }),
    embeds: data.embeds ? embedsColumn(data.embeds) : message.embeds,
    edited_at: Date.now(),
  };
  const edited = { ...message, ...changes };
  requireSubstance(edited.content, edited.embeds !== null, (data.attachments ?? held).length);

  await db.updateTable('messages').set(changes).where('id', '=', message.id).execute();
  const { attachments } = data;
  if (attachments) {
    await releasingFiles(db, [message.id], async () => {
      await db.deleteFrom('attachments').where('message_id', '=', message.id).execute();
      await insertAttachments(db, message.id, attachments);
    });
  }
  await reindex(db, message, edited);
  tools.emit(
    { to: [channel.id] },
    {
      op: 'MESSAGE_UPDATE',
      d: { channel_id: channel.id, message_id: message.id, data, edited_at: changes.edited_at },
    },
  );
  if (data.content) previewLinks(tools, access, edited);
  return presentMessage(db, { channel, message: edited });
}
