/** A new message: all but its ID is worked out before the turn. */
import {
  lastEvent,
  type Draft,
  type Premise,
  type PreparedChange,
  type Queries,
  type RowOf,
} from '@eludris/db';
import { invalid, type Id, type Message, type MessageCreate } from '@eludris/todel';
import { mayPreviewLinks, requireMayInclude, type Clearance } from '../access';
import type { Context } from '../context';
import { prepareReopening } from '../people/closing';
import { prepareMentions } from './mentions';
import {
  attachmentRows,
  embedsColumn,
  readAttachments,
  readEmbeds,
  readText,
  requireSubstance,
} from './parts';
import { presentAttachment, presentMessage, presentOwnParts } from './present';

type Tools = { db: Queries } & Pick<Context, 'config' | 'previews' | 'pusher'>;

/** The message that a reply quotes, which holds until it or its author changes. */
async function loadQuoted(
  db: Queries,
  channel: RowOf<'channels'>,
  id: Id,
): Promise<{ quoted: Message; premise: Premise }> {
  const seq = await lastEvent(db);
  const message = await db
    .selectFrom('messages')
    .selectAll()
    .where('id', '=', id)
    .executeTakeFirst();
  if (message?.channel_id !== channel.id)
    throw invalid('reference', 'This channel has no such message');
  const quoted = await presentMessage(db, { channel, message: { ...message, reference_id: null } });
  return { quoted, premise: { subjects: [id, message.author_id], seq } };
}

export async function prepareMessage(
  { db, config, previews, pusher }: Tools,
  clearance: Clearance,
  wanted: MessageCreate,
): Promise<PreparedChange<Message>> {
  const { channel, author, audience } = clearance;
  requireMayInclude(clearance, wanted);
  const content = readText('content', wanted.content, config.messageLimit);
  const embeds = readEmbeds(wanted.embeds ?? []);
  requireSubstance(content, embeds.length > 0, wanted.attachments?.length ?? 0);
  const attachments = await readAttachments(db, wanted.attachments ?? [], clearance);
  const reference_id = wanted.reference ?? null;
  const reply = reference_id === null ? undefined : await loadQuoted(db, channel, reference_id);
  const disguise = wanted._disguise && {
    name: wanted._disguise.name ?? null,
    avatar: wanted._disguise.avatar ?? null,
  };
  // What is written in a voice channel is stored, and announced to nobody.
  const isAnnounced = channel.type !== 'VOICE';
  const mentions = await prepareMentions(
    db,
    clearance,
    isAnnounced ? { content, repliesTo: reply?.quoted.author.id } : { content: null },
  );

  const fields = {
    channel_id: channel.id,
    author_id: author.id,
    content,
    reference_id,
    embeds: embedsColumn(embeds),
    previews: null,
    edited_at: null,
    disguise: disguise ? JSON.stringify(disguise) : null,
    broad_mentions: Object.keys(mentions.broad).length > 0 ? JSON.stringify(mentions.broad) : null,
  };
  const shown = {
    author,
    channel: clearance.shownChannel,
    ...presentOwnParts(fields),
    attachments: attachments.map((attachment) => presentAttachment(attachment.file, attachment)),
    reactions: [],
    reference: reply?.quoted,
    nonce: wanted.nonce ?? undefined,
  };
  const reopening = await prepareReopening(db, clearance);

  function apply(draft: Draft): Message {
    reopening?.record(draft);
    const [id, created_at] = [draft.newId(), Date.now()];
    const [row, message] = [
      { id, created_at, ...fields },
      { id, created_at, ...shown },
    ];
    draft.insert({ table: 'messages', row }, ...attachmentRows(id, attachments));
    if (isAnnounced) {
      draft.write(`last message ${channel.id}`, (queries) =>
        queries.updateTable('channels').set({ last_message_id: id }).where('id', '=', channel.id),
      );
      draft.emit(audience, { op: 'MESSAGE_CREATE', d: message });
      draft.afterCommit(() => pusher.noteMessage(message, mentions.userIds));
    }
    mentions.record(draft, id);
    if (mayPreviewLinks(clearance)) draft.afterCommit(() => previews.populate(row));
    return message;
  }
  return {
    premises: [...mentions.premises, ...(reply ? [reply.premise] : [])],
    questions: reopening ? [reopening.question, ...mentions.questions] : mentions.questions,
    size: 2 * JSON.stringify(shown).length,
    apply,
  };
}
