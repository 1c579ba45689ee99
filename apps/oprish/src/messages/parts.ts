/** The parts of a message, checked and in the form in which they are stored and announced. */
import { toFlag, type NewRow, type Queries, type RowOf } from '@eludris/db';
import { claimWrites, keyToClaim, type Claim, type Origin } from '@eludris/files';
import {
  invalid,
  type AttachmentIn,
  type Component,
  type EmbedIn,
  type Id,
  type Message,
  type MessageCreate,
} from '@eludris/todel';
import { isSenderOf, mayAttach, type Attacher } from '../access';
import { requireLength } from '../fields';
import { FILE_COLUMNS, type AttachedFile } from './present';

export function readText(
  field: string,
  text: string | null | undefined,
  max: number,
): string | null {
  const trimmed = text?.trim() || null;
  requireLength(field, trimmed, max);
  return trimmed;
}

export const readEmbeds = (embeds: EmbedIn[]): EmbedIn[] =>
  embeds.map(({ content, thumbnail, color, border_colour, accent_colour }) => ({
    content,
    thumbnail: thumbnail ?? undefined,
    color: color ?? undefined,
    border_colour: border_colour || undefined,
    accent_colour: accent_colour ?? undefined,
  }));

export const embedsColumn = (embeds: EmbedIn[]): string | null =>
  embeds.length === 0
    ? null
    : JSON.stringify(embeds.map((embed) => ({ type: 'CUSTOM', ...embed })));

export interface CheckedAttachment {
  file_id: Id;
  key: string | undefined;
  description: string | null;
  spoiler: boolean;
  file: AttachedFile;
  /** Whether the file has a key, and is the author's own. */
  bySender: boolean;
  /** For an anonymous upload that turns out to be the author's. */
  claim: Claim | undefined;
}

export async function readAttachments(
  db: Queries,
  attachments: AttachmentIn[],
  sender: Attacher,
  origin: Origin,
): Promise<CheckedAttachment[]> {
  const checked = [];
  for (const [index, { file_id, key, description, spoiler }] of attachments.entries()) {
    const text = readText('description', description, 256);
    const file = await db
      .selectFrom('files')
      .innerJoin('blobs', 'blobs.hash', 'files.hash')
      .select([...FILE_COLUMNS, 'opens', 'uploader_id', 'sender_id', 'check_at'])
      .where('id', '=', file_id)
      .executeTakeFirst();
    if (!file || !(await mayAttach(db, file, key, sender))) {
      throw invalid(
        `attachments-${index}`,
        'This must be a file in attachments, with its key if it is private',
      );
    }
    const newKey = file.access_key === null ? await keyToClaim(db, file_id, origin) : undefined;
    const claim = newKey
      ? { id: file_id, access_key: newKey, sender_id: sender.authorId }
      : undefined;
    const access_key = newKey ?? file.access_key;
    checked.push({
      file_id,
      key: access_key ?? undefined,
      description: text,
      spoiler: spoiler ?? false,
      file: { ...file, access_key },
      bySender: !!claim || (access_key !== null && isSenderOf(file, sender.authorId)),
      claim,
    });
  }
  return checked;
}

export const attachmentRows = (
  message_id: Id,
  attachments: CheckedAttachment[],
): Extract<NewRow, { table: 'attachments' }>[] =>
  attachments.map(({ file_id, description, spoiler, bySender }, position) => ({
    table: 'attachments',
    row: {
      message_id,
      position,
      file_id,
      description,
      spoiler: toFlag(spoiler),
      by_sender: toFlag(bySender),
    },
  }));

/** What must be written along with the attachments' rows. */
export const claimsAmong = (attachments: CheckedAttachment[]): ReturnType<typeof claimWrites> =>
  attachments.flatMap(({ claim }) => (claim ? claimWrites(claim) : []));

export function requireSubstance(
  content: string | null,
  hasEmbeds: boolean,
  attachmentCount: number,
): void {
  if (content === null && !hasEmbeds && attachmentCount === 0) {
    throw invalid('body', 'A message needs content, an attachment or an embed');
  }
}

const MAX_COMPONENTS_BYTES = 16_000;

export function readComponents(wanted: Component[] | null | undefined): Component[] | undefined {
  const components = (wanted ?? []).map(
    ({ type, custom_id, label, style, disabled, options, multiple }, at): Component => {
      if (wanted?.findIndex((each) => each.custom_id === custom_id) !== at)
        throw invalid('components', `Two components have the custom_id ${custom_id}`);
      if ((type === 'SELECT') !== (options !== undefined))
        throw invalid('components', 'A SELECT needs options, and a BUTTON takes none');
      const offered = options?.map((option) => ({ label: option.label, value: option.value }));
      return { type, custom_id, label, style, disabled, options: offered, multiple };
    },
  );
  if (Buffer.byteLength(JSON.stringify(components)) > MAX_COMPONENTS_BYTES)
    throw invalid('components', `components can take at most ${MAX_COMPONENTS_BYTES} bytes in all`);
  return components.length > 0 ? components : undefined;
}

export const botPartsColumn = ({
  components,
  command,
}: Pick<Message, 'components' | 'command'>): string | null =>
  components || command ? JSON.stringify({ components, command }) : null;

const READABLE = [
  'content',
  'title',
  'url',
  'options',
  'embeds',
  'components',
  '_disguise',
] as const;

const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : !!value);

/** Nothing that the instance could read may come with a ciphertext. */
export function readSealed(
  wanted: Pick<MessageCreate, 'pubkey' | 'ciphertext'> & {
    [Name in (typeof READABLE)[number]]?: unknown;
  } & { attachments?: AttachmentIn[] | null },
  messageLimit: number,
): Pick<RowOf<'messages'>, 'pubkey' | 'ciphertext'> {
  const { pubkey = null, ciphertext } = wanted;
  if (ciphertext === undefined) return { pubkey: null, ciphertext: null };
  // A character can take six bytes in JSON, and base64 makes eight of those.
  requireLength('ciphertext', ciphertext, 65_536 + 8 * messageLimit);
  const clear = READABLE.find((name) => isGiven(wanted[name]));
  if (clear) throw invalid(clear, `${clear} cannot be sent along with ciphertext`);
  if (wanted.attachments?.some(({ description }) => description))
    throw invalid('attachments', 'A description cannot be sent along with ciphertext');
  return { pubkey, ciphertext };
}
