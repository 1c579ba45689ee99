/** A new message: all but its ID is worked out before the turn. */
import {
  lastEvent,
  type Draft,
  type Premise,
  type PreparedChange,
  type Queries,
  type RowOf,
} from '@eludris/db';
import { allMentionsIn, invalid, type Id, type Message, type MessageCreate } from '@eludris/todel';
import {
  mayPreviewLinks,
  requireMayInclude,
  requireMayOffer,
  requireSealedAsNeeded,
  type Clearance,
  type FromRequest,
} from '../access';
import type { Context } from '../context';
import { prepareReopening } from '../people/closing';
import { prepareMentions } from './mentions';
import {
  attachmentRows,
  claimsAmong,
  embedsColumn,
  readAttachments,
  botPartsColumn,
  readComponents,
  readEmbeds,
  readSealed,
  readText,
  requireSubstance,
} from './parts';
import { presentAttachment, presentMessage, presentOwnParts, type Written } from './present';

export type Tools = { db: Queries } & FromRequest & Pick<Context, 'config' | 'previews' | 'pusher'>;

/** The message that a reply quotes, which holds until it or its author changes. Its reactions may lag. */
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

interface Extras {
  title?: string;
  /** The author of what it answers. */
  repliesTo?: Id;
  command?: Message['command'];
}

/** Something written, and stored, with those whom it calls in person. */
export interface Stored {
  row: RowOf<'messages'>;
  written: Written;
  calledIds: Id[];
}

/** What messages, posts and comments share. `announce` emits its event, ahead of those of its mentions. */
export async function prepareWriting<Result>(
  { db, config, origin }: Tools,
  clearance: Clearance,
  wanted: MessageCreate,
  { title, repliesTo, command }: Extras,
  announce: (draft: Draft, stored: Stored) => Result,
): Promise<PreparedChange<Result>> {
  const { channel, author } = clearance;
  requireMayInclude(clearance, wanted);
  requireMayOffer(author, wanted.components);
  const sealed = readSealed(wanted, config.messageLimit);
  await requireSealedAsNeeded(db, clearance, author.id, wanted);
  const content = readText('content', wanted.content, config.messageLimit);
  const embeds = readEmbeds(wanted.embeds ?? []);
  requireSubstance(
    sealed.ciphertext ?? title ?? content,
    embeds.length > 0,
    wanted.attachments?.length ?? 0,
  );
  const attachments = await readAttachments(
    db,
    wanted.attachments ?? [],
    { authorId: author.id, personId: clearance.personId },
    origin,
  );
  const disguise = wanted._disguise && {
    name: wanted._disguise.name ?? null,
    avatar: wanted._disguise.avatar ?? null,
  };
  // What is written in a voice channel is stored, and announced to nobody.
  const isAnnounced = channel.type !== 'VOICE';
  const called = (sealed.ciphertext !== null && wanted.mentions) || allMentionsIn(content ?? '');
  const mentions = await prepareMentions(
    db,
    clearance,
    isAnnounced ? { called, repliesTo } : { called: allMentionsIn('') },
  );

  const fields = {
    channel_id: channel.id,
    author_id: author.id,
    title: title ?? null,
    content,
    ...sealed,
    reference_id: wanted.reference ?? null,
    embeds: embedsColumn(embeds),
    previews: null,
    edited_at: null,
    disguise: disguise ? JSON.stringify(disguise) : null,
    broad_mentions: Object.keys(mentions.broad).length > 0 ? JSON.stringify(mentions.broad) : null,
    bot_parts: botPartsColumn({ components: readComponents(wanted.components), command }),
  };
  const shown = {
    author,
    ...presentOwnParts(fields),
    attachments: attachments.map((attachment) => presentAttachment(attachment.file, attachment)),
  };

  function apply(draft: Draft): Result {
    const [id, created_at] = [draft.newId(), Date.now()];
    const row = { id, created_at, ...fields };
    draft.insert({ table: 'messages', row }, ...attachmentRows(id, attachments));
    claimsAmong(attachments).forEach((write, at) => draft.write(`claim ${id} ${at}`, write));
    if (isAnnounced)
      draft.write(`last message ${channel.id}`, (queries) =>
        queries.updateTable('channels').set({ last_message_id: id }).where('id', '=', channel.id),
      );
    const written = { id, created_at, ...shown };
    const result = announce(draft, { row, written, calledIds: mentions.userIds });
    mentions.record(draft, id);
    return result;
  }
  const { premises, questions } = mentions;
  return { premises, questions, size: 2 * JSON.stringify(shown).length, apply };
}

export async function prepareMessage(
  tools: Tools,
  clearance: Clearance,
  wanted: MessageCreate,
  command?: Message['command'],
): Promise<PreparedChange<Message>> {
  const { db, previews, pusher } = tools;
  const { channel, shownChannel, audience } = clearance;
  requireMayInclude(clearance, wanted);
  const reference = wanted.reference ?? undefined;
  const reply = reference === undefined ? undefined : await loadQuoted(db, channel, reference);
  const extras = { repliesTo: reply?.quoted.author.id, command };
  const rest = {
    channel: shownChannel,
    reference: reply?.quoted,
    nonce: wanted.nonce ?? undefined,
  };
  const writing = await prepareWriting(tools, clearance, wanted, extras, (draft, stored) => {
    const message = { ...stored.written, ...rest, reactions: [] };
    reopening?.record(draft);
    if (channel.type !== 'VOICE') {
      draft.emit(audience, { op: 'MESSAGE_CREATE', d: message });
      draft.afterCommit(() => pusher.noteWritten(channel, message, stored.calledIds));
    }
    if (mayPreviewLinks(clearance)) draft.afterCommit(() => previews.populate(stored.row));
    return message;
  });
  const reopening = await prepareReopening(db, clearance);
  return {
    ...writing,
    premises: [...writing.premises, ...(reply ? [reply.premise] : [])],
    questions: [...(reopening ? [reopening.question] : []), ...(writing.questions ?? [])],
    size: (writing.size ?? 0) + JSON.stringify(rest).length,
  };
}
