import { bytesOf, textIn, viewOf, type Bytes } from './bytes';

export const EXIF_PREFIX = 'Exif\0\0';

/** For a place that must stay, and be readable. */
export const EMPTY_TIFF = bytesOf('MM\0*\0\0\0\b\0\0\0\0\0\0');
export const EMPTY_XMP = bytesOf('<x:xmpmeta xmlns:x="adobe:ns:meta/"/>');

const ORIENTATION_TAG = 0x0112;
const SHORT = 3;

function readOrientation(tiff: Bytes): number | undefined {
  const view = viewOf(tiff);
  try {
    const isLittleEndian = textIn(tiff, 0, 2) === 'II';
    const short = (at: number): number => view.getUint16(at, isLittleEndian);
    const directory = view.getUint32(4, isLittleEndian);
    for (let index = 0; index < short(directory); index++) {
      const entry = directory + 2 + index * 12;
      if (short(entry) === ORIENTATION_TAG) return short(entry + 8);
    }
  } catch {
    // An offset points outside the block, and viewers will find no orientation either.
  }
  return undefined;
}

/** An EXIF block that says only which way is up, or nothing if the picture is upright anyway. */
export function orientationOnly(exif: Bytes): Bytes | undefined {
  const hasPrefix = textIn(exif, 0, 5) === EXIF_PREFIX.slice(0, 5);
  const orientation = readOrientation(exif.subarray(hasPrefix ? EXIF_PREFIX.length : 0)) ?? 1;
  if (orientation < 2 || orientation > 8) return undefined;

  // A big-endian TIFF header, one directory with one entry, and no next directory.
  const tiff = new Uint8Array(26);
  const view = viewOf(tiff);
  tiff.set(bytesOf('MM\0*'));
  view.setUint32(4, 8);
  view.setUint16(8, 1);
  view.setUint16(10, ORIENTATION_TAG);
  view.setUint16(12, SHORT);
  view.setUint32(14, 1);
  view.setUint16(18, orientation);
  return tiff;
}
