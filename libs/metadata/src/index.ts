/** Takes the location out of photos and videos: in Effis, and in a client that encrypts them. */
import { textIn, type Bytes } from './bytes';
import { cutCanonRaw } from './canon-raw';
import { cutGif } from './gif';
import { cutJpeg } from './jpeg';
import { cutJpegBoxes } from './jpeg-boxes';
import { cutMatroska } from './matroska';
import { cutMovie } from './movie';
import { Cutter, type ReadAt } from './pieces';
import { cutPng } from './png';
import { cutRaf, cutTiff } from './tiff';
import { cutWebp } from './webp';

const SIGNATURE_BYTES = 16;

/** By how a file starts. The first that fits counts. */
const CUTS: [RegExp, (cutter: Cutter) => Promise<void>][] = [
  [/^\xff\xd8\xff/, cutJpeg],
  [/^\x89PNG/, cutPng],
  [/^RIFF.{4}WEBP/s, cutWebp],
  // A text that starts with the word has no such byte where the picture's size would be.
  [/^GIF8[79]a.{0,6}[\0-\b]/s, cutGif],
  // TIFF and BigTIFF, and the raw files of Panasonic and Olympus.
  [/^(II[*+U]\0|MM\0[*+]|IIR[OS].{3}\0|MMOR\0)/s, cutTiff],
  [/^FUJIFILMCCD-RAW/, cutRaf],
  // eslint-disable-next-line no-control-regex
  [/^\x1aE\xdf\xa3/, cutMatroska],
  [/^\0{3}\f(JXL |jP {2})/, cutJpegBoxes],
  [/^.{4}ftypcrx /s, cutCanonRaw],
  [/^\0.{3}(styp|free|skip|wide)|^.{4}(ftyp|moov|mdat)/s, cutMovie],
];

/**
 * A copy without location and other personal metadata, or nothing if the file has none.
 * Only whole segments are left out or blanked, so the pixels are never decoded.
 */
export async function cleanCopy(
  readAt: ReadAt,
  size: number,
): Promise<AsyncGenerator<Bytes> | undefined> {
  const cutter = new Cutter(readAt, size);
  const start = textIn(await cutter.head(0, SIGNATURE_BYTES));
  const [, cut] = CUTS.find(([signature]) => signature.test(start)) ?? [];
  if (!cut) return undefined;
  await cut(cutter);
  return cutter.keepsEverything ? undefined : cutter.output();
}

/** It goes by the content, as a blob's own type comes from a name, and may be wrong or missing. */
export async function cleanBlob(blob: Blob): Promise<Blob> {
  const readAt: ReadAt = async (position, length) =>
    new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
  const copy = await cleanCopy(readAt, blob.size);
  if (!copy) return blob;
  const parts = [];
  for await (const bytes of copy) parts.push(new Blob([bytes]));
  return new Blob(parts, { type: blob.type });
}
