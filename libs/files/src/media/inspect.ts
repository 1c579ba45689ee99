import type { BlobRow } from '../records';
import { measureImage } from './image';
import { readAt, withFile } from './read-at';
import { textTypeOf } from './text';
import { measureVideo } from './video';

export interface Dimensions {
  width: number;
  height: number;
}

export type ContentFacts = Omit<BlobRow, 'hash' | 'size' | 'object_key'>;

const SAMPLE_BYTES = 64 * 1024;
const UNKNOWN = 'application/octet-stream';

const IMAGE = /^image\/(jpeg|a?png|gif|webp|avif|hei[cf](-sequence)?)$/;
const VIDEO = /^video\/(mp4|webm|quicktime|x-m4v|(x-)?matroska|3gpp2?)$/;

/** A file's Content-Type, from its first bytes alone. Names and declared types can lie. */
export async function sniff(path: string): Promise<string> {
  const sample = await withFile(path, (file) => readAt(file, 0, SAMPLE_BYTES));
  // Text goes first: a note that starts with "BM" or a byte-order mark matches binary signatures.
  const textType = textTypeOf(sample, sample.length < SAMPLE_BYTES);
  if (textType) return textType;
  const { fileTypeFromBuffer } = await import('file-type');
  return (await fileTypeFromBuffer(sample).catch(() => undefined))?.mime ?? UNKNOWN;
}

export async function inspect(path: string): Promise<ContentFacts> {
  const type = await sniff(path);
  const other = { content_type: type, kind: 'other', width: null, height: null } as const;

  if (IMAGE.test(type)) {
    const image = await measureImage(path);
    return image ? { ...other, ...image, kind: 'image' } : { ...other, content_type: UNKNOWN };
  }
  if (VIDEO.test(type)) {
    const video = await measureVideo(path);
    if (video !== 'sound') return video ? { ...other, ...video, kind: 'video' } : other;
    return { ...other, content_type: /webm|matroska/.test(type) ? 'audio/webm' : 'audio/mp4' };
  }
  return type.startsWith('text/') ? { ...other, kind: 'text' } : other;
}
