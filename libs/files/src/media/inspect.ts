import { createReadStream } from 'node:fs';
import type { BlobRow } from '../records';
import { isTooBigToProcess, measureImage, thumbHashOf, type ImageShape } from './image';
import { readAt, withFile } from './read-at';
import { textTypeOf, withCharset } from './text';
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

/** A file's media type, from its first bytes alone. Names and declared types can lie. */
export const sniff = async (path: string): Promise<string> =>
  typeOfSample(await withFile(path, (file) => readAt(file, 0, SAMPLE_BYTES)));

async function typeOfSample(sample: Buffer): Promise<string> {
  // Text goes first: a note that starts with "BM" or a byte-order mark matches binary signatures.
  const textType = textTypeOf(sample);
  if (textType) return textType;
  const { fileTypeFromBuffer } = await import('file-type');
  return (await fileTypeFromBuffer(sample).catch(() => undefined))?.mime ?? UNKNOWN;
}

export const shapeOf = ({ width, height, frames }: ContentFacts): ImageShape => ({
  width: width ?? 0,
  height: height ?? 0,
  frames: frames ?? 1,
});

/** An animated AVIF is a video track, whose still picture is optional. Nothing here decodes it. */
async function measureAnimatedAvif(source: string | Buffer): Promise<ImageShape | undefined> {
  const track = await measureVideo(source);
  return track && track !== 'sound' ? { ...track, frames: Math.max(2, track.frames) } : undefined;
}

async function inspectImage(path: string, type: string): Promise<Partial<ContentFacts>> {
  const shape = await measureImage(path);
  if (!shape) {
    const animation = type === 'image/avif' && (await measureAnimatedAvif(path));
    return animation ? { ...animation, kind: 'image' } : { content_type: UNKNOWN };
  }
  // There is no HEIC decoder here, so we take that header on trust.
  if (isTooBigToProcess(shape) || type.startsWith('image/hei')) return { ...shape, kind: 'image' };
  const thumbhash = await thumbHashOf(path, type, shape);
  return thumbhash ? { ...shape, kind: 'image', thumbhash } : { content_type: UNKNOWN };
}

export async function inspect(path: string): Promise<ContentFacts> {
  const type = await sniff(path);
  const unmeasured = { width: null, height: null, frames: null, thumbhash: null };
  const other: ContentFacts = { content_type: type, kind: 'other', ...unmeasured };

  if (IMAGE.test(type)) return { ...other, ...(await inspectImage(path, type)) };
  if (VIDEO.test(type)) {
    const video = await measureVideo(path);
    if (video !== 'sound')
      return video ? { ...other, ...video, frames: null, kind: 'video' } : other;
    return { ...other, content_type: /webm|matroska/.test(type) ? 'audio/webm' : 'audio/mp4' };
  }
  if (!type.startsWith('text/')) return other;
  return { ...other, kind: 'text', content_type: await withCharset(type, createReadStream(path)) };
}

/** The displayed size of an image or a video, from its start or all of it. Nothing is decoded. */
export async function measureMedia(
  bytes: Buffer,
): Promise<(Dimensions & { kind: 'image' | 'video' }) | undefined> {
  const type = await typeOfSample(bytes.subarray(0, SAMPLE_BYTES));
  const size = IMAGE.test(type)
    ? ((await measureImage(bytes)) ?? (type === 'image/avif' && (await measureAnimatedAvif(bytes))))
    : VIDEO.test(type) && (await measureVideo(bytes));
  return size && size !== 'sound'
    ? { ...size, kind: IMAGE.test(type) ? 'image' : 'video' }
    : undefined;
}
