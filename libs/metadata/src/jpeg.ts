import { bytesOf, joined, textIn, viewOf, type Bytes } from './bytes';
import { EXIF_PREFIX, orientationOnly } from './exif';
import type { Cutter, Stretch } from './pieces';

const START_OF_IMAGE = 0xd8;
const END_OF_IMAGE = 0xd9;
const START_OF_SCAN = 0xda;
const COMMENT = 0xfe;
const APP0 = 0xe0;
const APP1 = 0xe1;
const APP15 = 0xef;

/** The only application segments that affect how the picture looks, by marker and signature. */
const NEEDED: Record<number, string> = { [APP0]: 'JFIF\0', 0xe2: 'ICC_PROFILE\0', 0xee: 'Adobe' };

const startsWith = (data: Bytes, text: string | undefined): boolean =>
  !!text && textIn(data, 0, text.length) === text;

const isNeeded = (marker: number, data: Bytes): boolean =>
  marker < APP0 || startsWith(data, NEEDED[marker]);

const isExif = (marker: number, data: Bytes): boolean =>
  marker === APP1 && startsWith(data, 'Exif\0');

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
    if (isNeeded(marker, data)) {
      cutter.keep(start, position);
    } else if (isExif(marker, data) && !hasSeenExif) {
      hasSeenExif = true;
      const tiff = orientationOnly(data);
      if (tiff) cutter.pieces.push(exifSegment(tiff));
    }
  }
}

/**
 * For what may be a JPEG within another file. What it does not need becomes empty comments, but
 * for its EXIF, which is left to the caller. A preview has nothing between or after its scans.
 */
export async function blankJpegSegments(cutter: Cutter, jpeg: Stretch): Promise<Stretch[]> {
  const exifs: Stretch[] = [];
  cutter.countSegment();
  if (!startsWith(await cutter.from(jpeg.start, 3), '\xff\xd8\xff')) return exifs;
  for (let start = jpeg.start + 2; ;) {
    cutter.countSegment();
    const header = await cutter.head(start, start + 16);
    const [lead, marker = START_OF_SCAN, high = 0, low = 0] = header;
    const end = start + 2 + high * 256 + low;
    if (lead !== 0xff || marker === START_OF_SCAN || end < start + 4 || end > jpeg.end)
      return exifs;
    const data = header.subarray(4);
    if (isExif(marker, data)) {
      exifs.push({ start: start + 4 + EXIF_PREFIX.length, end });
    } else if (marker === COMMENT || (marker <= APP15 && !isNeeded(marker, data))) {
      cutter.overwrite(start + 1, end, Uint8Array.of(COMMENT, high, low));
    }
    start = end;
  }
}
