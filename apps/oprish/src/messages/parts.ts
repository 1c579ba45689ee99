/** The parts of a message, checked and in the form in which they are stored and announced. */
import type { Queries } from '@eludris/db';
import { invalid, type AttachmentIn, type EmbedIn, type Id } from '@eludris/todel';
import { requireFile, requireLength } from '../fields';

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
  embeds.map(({ content, thumbnail, color, border_colour }) => ({
    content,
    thumbnail: thumbnail ?? undefined,
    color: color ?? undefined,
    border_colour: border_colour || undefined,
  }));

export const embedsColumn = (embeds: EmbedIn[]): string | null =>
  embeds.length === 0
    ? null
    : JSON.stringify(embeds.map((embed) => ({ type: 'CUSTOM', ...embed })));

export interface CheckedAttachment {
  file_id: Id;
  description: string | null;
  spoiler: boolean;
}

export async function readAttachments(
  db: Queries,
  attachments: AttachmentIn[],
): Promise<CheckedAttachment[]> {
  const checked = [];
  for (const [index, { file_id, description, spoiler }] of attachments.entries()) {
    checked.push({
      file_id,
      description: readText('description', description, 256),
      spoiler: spoiler ?? false,
    });
    await requireFile(db, `attachments-${index}`, file_id, 'attachments');
  }
  return checked;
}

export async function insertAttachments(
  db: Queries,
  message_id: Id,
  attachments: CheckedAttachment[],
): Promise<void> {
  if (attachments.length === 0) return;
  const rows = attachments.map((each, position) => ({
    ...each,
    message_id,
    position,
    spoiler: each.spoiler ? (1 as const) : (0 as const),
  }));
  await db.insertInto('attachments').values(rows).execute();
}

export function requireSubstance(
  content: string | null,
  hasEmbeds: boolean,
  attachmentCount: number,
): void {
  if (content === null && !hasEmbeds && attachmentCount === 0) {
    throw invalid('body', 'A message needs content, an attachment or an embed');
  }
}
