import { bytesOf, joined, textIn, viewOf, type Bytes } from './bytes';
import { EXIF_PREFIX, orientationOnly } from './exif';
import type { Cutter } from './pieces';

const START_OF_IMAGE = 0xd8;
const END_OF_IMAGE = 0xd9;
const APP0 = 0xe0;
const APP1 = 0xe1;

/** The only application segments that affect how the picture looks, by marker and signature. */
const NEEDED: Record<number, string> = { [APP0]: 'JFIF\0', 0xe2: 'ICC_PROFILE\0', 0xee: 'Adobe' };

/** Inside picture data, FF is followed by a stuffed zero, a restart marker or more padding. */
const startsSegment = (marker: number): boolean =>
  marker > 0x01 && marker !== 0xff && (marker < 0xd0 || marker > START_OF_IMAGE);

/** Skips picture data, and also the stray bytes that some phones leave between segments. */
async function nextSegment(cutter: Cutter, from: number): Promise<number> {
  for (let position = from; ;) {
    const bytes = await cutter.from(position, 2);
    if (bytes.length < 2) return cutter.size;
    for (let at = 0; at < bytes.length - 1; at++) {
      if (bytes[at] === 0xff && startsSegment(bytes[at + 1] ?? 0)) return position + at;
    }
    position += bytes.length - 1;
  }
}

function exifSegment(tiff: Bytes): Bytes {
  const length = 2 + EXIF_PREFIX.length + tiff.length;
  return joined([Uint8Array.of(0xff, APP1, 0, length), bytesOf(EXIF_PREFIX), tiff]);
}

export async function cutJpeg(cutter: Cutter): Promise<void> {
  let hasSeenExif = false;
  for (let position = 0; position < cutter.size;) {
    cutter.countSegment();
    const start = await nextSegment(cutter, position);
    cutter.keep(position, start);
    const header = await cutter.from(start, 4);
    const marker = header[1] ?? END_OF_IMAGE;
    // Phones append videos and second pictures after the end, each with its own location.
    if (marker === END_OF_IMAGE || header.length < 4) return cutter.keep(start, start + 2);

    position = start + 2 + Math.max(2, viewOf(header).getUint16(2));
    const data = await cutter.head(start + 4, position);
    const startsWith = (text?: string) => !!text && textIn(data, 0, text.length) === text;
    if (marker < APP0 || startsWith(NEEDED[marker])) {
      cutter.keep(start, position);
    } else if (marker === APP1 && startsWith('Exif\0') && !hasSeenExif) {
      hasSeenExif = true;
      const tiff = orientationOnly(data);
      if (tiff) cutter.pieces.push(exifSegment(tiff));
    }
  }
}
