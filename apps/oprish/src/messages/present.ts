import { groupBy, loadChannel, loadPublicUsers } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import {
  DELETED_USER_ID,
  presentFile,
  type Attachment,
  type Embed,
  type Id,
  type Message,
  type QuotedMessage,
  type Reaction,
} from '@eludris/todel';

type MessageRow = RowOf<'messages'>;

const embedsIn = (json: string | null): Embed[] =>
  json === null ? [] : (JSON.parse(json) as Embed[]);

async function loadAttachments(db: Queries, ids: Id[]): Promise<(id: Id) => Attachment[]> {
  const rows =
    ids.length === 0
      ? []
      : await db
          .selectFrom('attachments')
          .innerJoin('files', 'files.id', 'attachments.file_id')
          .innerJoin('blobs', 'blobs.hash', 'files.hash')
          .select([
            'message_id',
            'description',
            'attachments.spoiler',
            'files.id',
            'imported_id',
            'access_key',
            'bucket',
            'name',
          ])
          .select(['kind', 'width', 'height', 'thumbhash'])
          .where('message_id', 'in', ids)
          .orderBy('position')
          .execute();
  const rowsOf = groupBy(rows, (row) => row.message_id);
  return (id) =>
    rowsOf(id).map((row) => ({
      file: presentFile({ ...row, spoiler: false }),
      description: row.description,
      spoiler: row.spoiler === 1 || undefined,
    }));
}

async function loadReactions(db: Queries, ids: Id[]): Promise<(id: Id) => Reaction[]> {
  const rows =
    ids.length === 0
      ? []
      : await db
          .selectFrom('reactions')
          .leftJoin('emojis', 'emojis.id', 'reactions.emoji_id')
          .select(['message_id', 'emoji', 'user_id'])
          .selectAll('emojis')
          .where('message_id', 'in', ids)
          .orderBy('reaction_id')
          .execute();
  const rowsOf = groupBy(rows, (row) => row.message_id);
  return (id) => {
    const reactions = new Map<string, Reaction>();
    for (const { message_id, emoji, user_id, ...custom } of rowsOf(id)) {
      const reaction = reactions.get(emoji) ?? {
        emoji:
          custom.id === null
            ? { type: 'UNICODE', emoji }
            : { type: 'CUSTOM', emoji: custom as RowOf<'emojis'> },
        user_ids: [],
      };
      reaction.user_ids.push(user_id);
      reactions.set(emoji, reaction);
    }
    return [...reactions.values()];
  };
}

/**
 * Messages of one channel in their wire shape, with a fixed number of queries for any number of them.
 * `isBare` spares two for a message that is known to have neither attachments nor reactions.
 */
export async function presentMessages(
  db: Queries,
  channelRow: RowOf<'channels'>,
  rows: MessageRow[],
  { isBare = false } = {},
): Promise<Message[]> {
  const quotedIds = rows.flatMap(({ reference_id }) => reference_id ?? []);
  const quoted =
    quotedIds.length === 0
      ? []
      : await db.selectFrom('messages').selectAll().where('id', 'in', quotedIds).execute();
  const ids = [...(isBare ? [] : rows), ...quoted].map(({ id }) => id);
  const attachmentsOf = await loadAttachments(db, ids);
  const reactionsOf = await loadReactions(db, ids);
  const authors = await loadPublicUsers(db, [
    DELETED_USER_ID,
    ...[...rows, ...quoted].map((row) => row.author_id),
  ]);
  const channel = await loadChannel(db, channelRow);

  function present(row: MessageRow): QuotedMessage {
    const author = authors.get(row.author_id) ?? authors.get(DELETED_USER_ID);
    if (!author) throw new Error('The built-in user deleted-user is missing');
    return {
      id: row.id,
      author,
      content: row.content,
      channel,
      attachments: attachmentsOf(row.id),
      embeds: [...embedsIn(row.embeds), ...embedsIn(row.previews)],
      reactions: reactionsOf(row.id),
      edited_at: row.edited_at ?? undefined,
      _disguise:
        row.disguise === null ? undefined : (JSON.parse(row.disguise) as Message['_disguise']),
    };
  }

  const references = new Map(
    quoted.map((row): [Id | null, QuotedMessage] => [row.id, present(row)]),
  );
  return rows.map((row) => ({ ...present(row), reference: references.get(row.reference_id) }));
}

export async function presentMessage(
  db: Queries,
  { channel, message }: { channel: RowOf<'channels'>; message: MessageRow },
  options?: { isBare: boolean },
): Promise<Message> {
  const [presented] = await presentMessages(db, channel, [message], options);
  if (!presented) throw new Error(`Message ${message.id} did not load`);
  return presented;
}
