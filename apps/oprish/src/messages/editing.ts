import { personBehind, publicUser } from '@eludris/chat';
import { type RowOf, type Work } from '@eludris/db';
import { invalid, MessageEdit } from '@eludris/todel';
import {
  audienceIn,
  mayPreviewLinks,
  ownAccount,
  requireMayInclude,
  requireMayOffer,
  requireSealedAsNeeded,
  type FromRequest,
  type MessageAccess,
} from '../access';
import type { Context } from '../context';
import { changesIn } from '../fields';
import { reindex } from './indexing';
import {
  attachmentRows,
  botPartsColumn,
  claimsAmong,
  embedsColumn,
  readComponents,
  readAttachments,
  readEmbeds,
  readSealed,
  readText,
  requireSubstance,
} from './parts';
import { presentOwnParts, presentSealed } from './present';
import { releasingFiles } from './removal';

type Tools = Work & FromRequest & Pick<Context, 'config' | 'previews'>;

/** Stores an edit to a message, a post or a comment, and gives what has changed. */
export async function rewrite(
  { db, config, origin }: Tools,
  access: MessageAccess,
  edit: MessageEdit,
  title?: string,
): Promise<{ edited: RowOf<'messages'> & { edited_at: number }; data: MessageEdit }> {
  const { message } = access;
  requireMayInclude(access, edit);
  const sealed = readSealed({ ...edit, title }, config.messageLimit);
  await requireSealedAsNeeded(db, access, message.author_id, edit);
  if (sealed.ciphertext !== null && message.ciphertext === null)
    throw invalid(
      'ciphertext',
      'What was written before encryption can be deleted, but not edited',
    );
  if (edit.components?.length)
    requireMayOffer(publicUser(await ownAccount(db, message.author_id)), edit.components);
  const held = await db
    .selectFrom('attachments')
    .select('file_id')
    .where('message_id', '=', message.id)
    .execute();
  const sent = {
    content: edit.content,
    attachments: edit.attachments ?? undefined,
    embeds: edit.embeds ?? undefined,
  };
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
        {
          authorId: message.author_id,
          personId: await personBehind(db, message.author_id),
          holds: held.map(({ file_id }) => file_id),
        },
        origin,
      )),
    embeds: sent.embeds && readEmbeds(sent.embeds),
    components: edit.components ? (readComponents(edit.components) ?? []) : undefined,
  };
  const changes = {
    // New content gets new previews.
    ...(data.content !== undefined && { content: data.content, previews: null }),
    embeds: data.embeds ? embedsColumn(data.embeds) : message.embeds,
    ...(data.components && {
      bot_parts: botPartsColumn({
        ...presentOwnParts(message),
        components: readComponents(data.components),
      }),
    }),
    ...sealed,
    title: title ?? message.title,
    edited_at: Date.now(),
  };
  const edited = { ...message, ...changes };
  requireSubstance(
    edited.ciphertext ?? edited.title ?? edited.content,
    edited.embeds !== null,
    (data.attachments ?? held).length,
  );

  await db.updateTable('messages').set(changes).where('id', '=', message.id).execute();
  const { attachments } = data;
  if (attachments) {
    await releasingFiles(db, [message.id], async () => {
      await db.deleteFrom('attachments').where('message_id', '=', message.id).execute();
      const rows = attachmentRows(message.id, attachments).map(({ row }) => row);
      if (rows.length > 0) await db.insertInto('attachments').values(rows).execute();
      for (const write of claimsAmong(attachments)) await db.executeQuery(write(db));
    });
  }
  await reindex(db, message);
  return {
    edited,
    data: {
      ...data,
      ...presentSealed(sealed),
      attachments: attachments?.map(({ file, bySender, claim, ...announced }) => announced),
    },
  };
}

export async function editMessage(
  tools: Tools,
  access: MessageAccess,
  edit: MessageEdit,
): Promise<RowOf<'messages'>> {
  const changes = changesIn(MessageEdit, edit, ['attachments', 'embeds', 'components']);
  const { edited, data } = await rewrite(tools, access, changes);
  const { id: message_id, channel_id, edited_at } = edited;
  tools.emit(audienceIn(access), {
    op: 'MESSAGE_UPDATE',
    d: { channel_id, message_id, data, edited_at },
  });
  if (data.content && mayPreviewLinks(access))
    tools.afterCommit(() => tools.previews.populate(edited));
  return edited;
}
