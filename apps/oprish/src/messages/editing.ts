import { personBehind } from '@eludris/chat';
import { type RowOf, type Work } from '@eludris/db';
import { MessageEdit } from '@eludris/todel';
import { audienceIn, mayPreviewLinks, requireMayInclude, type MessageAccess } from '../access';
import type { Context } from '../context';
import { changesIn } from '../fields';
import { reindex } from './indexing';
import {
  attachmentRows,
  embedsColumn,
  readAttachments,
  readEmbeds,
  readText,
  requireSubstance,
} from './parts';
import { releasingFiles } from './removal';

type Tools = Work & Pick<Context, 'config' | 'previews'>;

export async function editMessage(
  tools: Tools,
  access: MessageAccess,
  edit: MessageEdit,
): Promise<RowOf<'messages'>> {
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
      (await readAttachments(db, sent.attachments, {
        personId: await personBehind(db, message.author_id),
        holds: held.map(({ file_id }) => file_id),
      })),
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
      const rows = attachmentRows(message.id, attachments).map(({ row }) => row);
      if (rows.length > 0) await db.insertInto('attachments').values(rows).execute();
    });
  }
  await reindex(db, message);
  tools.emit(audienceIn(access), {
    op: 'MESSAGE_UPDATE',
    d: {
      channel_id: channel.id,
      message_id: message.id,
      data: { ...data, attachments: attachments?.map(({ file, ...announced }) => announced) },
      edited_at: changes.edited_at,
    },
  });
  if (data.content && mayPreviewLinks(access))
    tools.afterCommit(() => tools.previews.populate(edited));
  return edited;
}
