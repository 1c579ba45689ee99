import { presentFile, type Attachment, type FileBucket, type Id } from '@eludris/todel';
import type { File, Metadata } from 'stoat-api';
import type { Facts } from './facts';
import { requireId, toUlid } from './ids';

/** An upload goes to a tag's first bucket. */
export const BUCKETS_BY_TAG = new Map<string, [FileBucket, ...FileBucket[]]>([
  ['attachments', ['attachments']],
  ['avatars', ['avatars', 'member-avatars']],
  ['backgrounds', ['banners', 'member-banners']],
  ['icons', ['sphere-icons']],
  ['banners', ['sphere-banners']],
  ['emojis', ['emojis']],
]);

const tagOf = (bucket: string): string =>
  [...BUCKETS_BY_TAG].find(([, buckets]) => buckets.includes(bucket as FileBucket))?.[0] ?? bucket;

/** Libraries put nothing but the ID into a URL, so a private file's holds its key. */
export const fileIdOf = ({ id, key }: { id: Id; key?: string | null }): string =>
  toUlid(id) + (key ? `-${key}` : '');

export function readFileId(text: string): { id: Id; key?: string } {
  const [ulid = '', key] = text.split('-', 2);
  return { id: requireId(ulid), key };
}

/** For a field of an edit: the file that it is set to, or null if `remove` names it. */
export const editedFile = (
  text: string | null | undefined,
  isRemoved = false,
): Id | null | undefined => (text ? readFileId(text).id : isRemoved ? null : undefined);

function metadataOf({ file: { metadata }, content_type }: Attachment): Metadata {
  if ('width' in metadata) {
    const { type, width, height } = metadata;
    return { type: type === 'IMAGE' ? 'Image' : 'Video', width, height };
  }
  if (metadata.type === 'TEXT') return { type: 'Text' };
  return { type: content_type?.startsWith('audio/') ? 'Audio' : 'File' };
}

/** Revolt knows a spoiler by its name. */
export const isSpoilerName = (name: string): boolean => /^spoiler_/i.test(name);

export function attachmentOf(attachment: Attachment): File {
  const { file, spoiler, size = 0, content_type = 'application/octet-stream' } = attachment;
  return {
    _id: fileIdOf(file),
    tag: tagOf(file.bucket),
    filename: spoiler && !isSpoilerName(file.name) ? `SPOILER_${file.name}` : file.name,
    metadata: metadataOf(attachment),
    content_type,
    size,
  };
}

export function fileOf(
  facts: Facts,
  id: Id | null | undefined,
  spoiler?: boolean | null,
): File | undefined {
  const file = typeof id === 'number' ? facts.files.get(id) : undefined;
  if (!file) return undefined;
  const { size, content_type } = file;
  const shown = { file: presentFile(file), description: null, size, content_type };
  return attachmentOf({ ...shown, spoiler: spoiler || undefined });
}
