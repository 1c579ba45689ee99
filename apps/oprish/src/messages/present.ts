import { groupBy, loadChannel, loadPublicUsers } from '@eludris/chat';
import type { Flag, Queries, RowOf } from '@eludris/db';
import {
  DELETED_USER_ID,
  presentFile,
  timeOfId,
  type Attachment,
  type Embed,
  type Id,
  type Message,
  type QuotedMessage,
} from '@eludris/todel';
import type { Outline } from './page-stream';
import { allReactionsOn, fewReactionsOn } from './reactions';

type MessageRow = RowOf<'messages'>;

const embedsIn = (json: string | null): Embed[] =>
  json === null ? [] : (JSON.parse(json) as Embed[]);

/** For a query on `files` and `blobs`. */
export const FILE_COLUMNS = [
  'files.id',
  'imported_id',
  'access_key',
  'bucket',
  'name',
  'kind',
  'width',
  'height',
  'thumbhash',
  'size',
  'content_type',
] as const;

export type AttachedFile = Omit<Parameters<typeof presentFile>[0], 'spoiler'> &
  Pick<RowOf<'blobs'>, 'size' | 'content_type'>;

export const presentAttachment = (
  file: AttachedFile,
  { description, spoiler }: { description: string | null; spoiler: Flag | boolean },
): Attachment => ({
  file: presentFile({ ...file, spoiler: false }),
  description,
  spoiler: spoiler ? true : undefined,
  size: file.size,
  content_type: file.content_type,
});

export const presentSealed = ({
  pubkey,
  ciphertext,
}: Pick<MessageRow, 'pubkey' | 'ciphertext'>): Pick<Message, 'pubkey' | 'ciphertext'> =>
  pubkey && ciphertext ? { pubkey, ciphertext } : {};

/** The parts of a message that its own row holds. */
export const presentOwnParts = (
  row: Omit<MessageRow, 'id' | 'created_at'>,
): Pick<
  Message,
  | 'content'
  | 'pubkey'
  | 'ciphertext'
  | 'embeds'
  | 'edited_at'
  | '_disguise'
  | 'everyone'
  | 'role_mentions'
  | 'components'
  | 'command'
> => ({
  ...(row.bot_parts !== null && (JSON.parse(row.bot_parts) as object)),
  ...(row.broad_mentions !== null && (JSON.parse(row.broad_mentions) as object)),
  content: row.content,
  ...presentSealed(row),
  embeds: [...embedsIn(row.embeds), ...embedsIn(row.previews)],
  edited_at: row.edited_at ?? undefined,
  _disguise: row.disguise === null ? undefined : (JSON.parse(row.disguise) as Message['_disguise']),
});

export async function loadAttachments(db: Queries, ids: Id[]): Promise<(id: Id) => Attachment[]> {
  const rows =
    ids.length === 0
      ? []
      : await db
          .selectFrom('attachments')
          .innerJoin('files', 'files.id', 'attachments.file_id')
          .innerJoin('blobs', 'blobs.hash', 'files.hash')
          .select(['message_id', 'description', 'attachments.spoiler', ...FILE_COLUMNS])
          .where('message_id', 'in', ids)
          .orderBy('position')
          .execute();
  const rowsOf = groupBy(rows, (row) => row.message_id);
  return (id) => rowsOf(id).map((row) => presentAttachment(row, row));
}

async function pinnedAmong(db: Queries, ids: Id[]): Promise<Set<Id>> {
  const pins = await db
    .selectFrom('pins')
    .select('message_id')
    .where('message_id', 'in', [-1, ...ids])
    .execute();
  return new Set(pins.map(({ message_id }) => message_id));
}

export type Written = Omit<QuotedMessage, 'channel' | 'reactions' | 'pinned'>;

/** What a message, a post and a comment all have, for any of these rows. */
export async function loadWritten(
  db: Queries,
  rows: MessageRow[],
): Promise<(row: MessageRow) => Written> {
  const attachmentsOf = await loadAttachments(
    db,
    rows.map(({ id }) => id),
  );
  const authors = await loadPublicUsers(db, [DELETED_USER_ID, ...rows.map((row) => row.author_id)]);
  return (row) => {
    const author = authors.get(row.author_id) ?? authors.get(DELETED_USER_ID);
    if (!author) throw new Error('The built-in user deleted-user is missing');
    return {
      id: row.id,
      created_at: row.created_at ?? timeOfId(row.id),
      author,
      ...presentOwnParts(row),
      attachments: attachmentsOf(row.id),
    };
  };
}

/** What stands in for a message that has been deleted. */
export const emptied = (id: Id, channel_id: Id): MessageRow => ({
  ...{ id, channel_id, author_id: DELETED_USER_ID, created_at: null, edited_at: null },
  ...{ title: null, content: null, reference_id: null, embeds: null, previews: null },
  ...{ disguise: null, broad_mentions: null, bot_parts: null, pubkey: null, ciphertext: null },
});

async function withAllReactions(db: Queries, { reference, ...own }: Message): Promise<Message> {
  return {
    ...own,
    reactions: await allReactionsOn(db, own.id),
    reference: reference && { ...reference, reactions: await allReactionsOn(db, reference.id) },
  };
}

/**
 * Messages of one channel in their wire shape, with a fixed number of queries for any number of
 * them. If they have many reactions, those are left for later.
 */
export async function outlineMessages(
  db: Queries,
  channelRow: RowOf<'channels'>,
  rows: MessageRow[],
): Promise<Outline<Message>> {
  const quotedIds = rows.flatMap(({ reference_id }) => reference_id ?? []);
  const quoted =
    quotedIds.length === 0
      ? []
      : await db.selectFrom('messages').selectAll().where('id', 'in', quotedIds).execute();
  const ids = [...rows, ...quoted].map(({ id }) => id);
  const writtenOf = await loadWritten(db, [...rows, ...quoted]);
  const reactionsOf = await fewReactionsOn(db, ids);
  const pinned = await pinnedAmong(db, ids);
  const channel = await loadChannel(db, channelRow);
  const present = (row: MessageRow): QuotedMessage => ({
    ...writtenOf(row),
    channel,
    reactions: reactionsOf?.(row.id) ?? [],
    pinned: pinned.has(row.id) || undefined,
  });

  const references = new Map(
    quoted.map((row): [Id | null, QuotedMessage] => [row.id, present(row)]),
  );
  return {
    items: rows.map((row) => ({ ...present(row), reference: references.get(row.reference_id) })),
    complete: reactionsOf ? undefined : withAllReactions,
  };
}

/** It can take many queries, so do not call it on a snapshot. */
export async function presentMessage(
  db: Queries,
  { channel, message }: { channel: RowOf<'channels'>; message: MessageRow },
): Promise<Message> {
  const { items, complete } = await outlineMessages(db, channel, [message]);
  if (!items[0]) throw new Error(`Message ${message.id} did not load`);
  return complete?.(db, items[0]) ?? items[0];
}
