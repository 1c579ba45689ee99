/** Takes the location out of photos and videos: in Effis, and in a client that encrypts them. */
import { textIn, type Bytes } from './bytes';
import { cutJpeg } from './jpeg';
import { cutMovie } from './movie';
import { Cutter, type ReadAt } from './pieces';
import { cutPng } from './png';
import { cutWebp } from './webp';

const CUTS: Record<string, (cutter: Cutter) => Promise<void>> = {
  'image/jpeg': cutJpeg,
  'image/png': cutPng,
  'image/apng': cutPng,
  'image/webp': cutWebp,
};

const MADE_OF_BOXES =
  /^(video\/(mp4|quicktime|x-m4v|3gpp2?)|audio\/(mp4|x-m4a)|image\/(avif|hei[cf](-sequence)?))$/;

/**
 * A copy without location and other personal metadata, or nothing if the file has none.
 * Only whole segments are left out or blanked, so the pixels are never decoded.
 */
export async function cleanCopy(
  readAt: ReadAt,
  size: number,
  contentType: string,
): Promise<AsyncGenerator<Bytes> | undefined> {
  const cut = MADE_OF_BOXES.test(contentType) ? cutMovie : CUTS[contentType];
  if (!cut) return undefined;
  const cutter = new Cutter(readAt, size);
  await cut(cutter);
  return cutter.keepsEverything ? undefined : cutter.output();
}

/** By how a file starts. Any type that is made of boxes is cleaned alike. */
const SIGNATURES: [RegExp, string][] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG/, 'image/png'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^.{4}(ftyp|moov|mdat)/s, 'video/mp4'],
];

/** It goes by the content, as a blob's own type comes from a name, and may be wrong or missing. */
export async function cleanBlob(blob: Blob): Promise<Blob> {
  const readAt: ReadAt = async (position, length) =>
    new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
  const start = textIn(await readAt(0, 12));
  const [, type = ''] = SIGNATURES.find(([signature]) => signature.test(start)) ?? [];
  const copy = await cleanCopy(readAt, blob.size, type);
  if (!copy) return blob;
  const parts = [];
  for await (const bytes of copy) parts.push(new Blob([bytes]));
  return new Blob(parts, { type: blob.type });
}
