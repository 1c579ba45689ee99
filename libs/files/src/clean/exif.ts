export const EXIF_PREFIX = 'Exif\0\0';

const ORIENTATION_TAG = 0x0112;
const SHORT = 3;

function readOrientation(tiff: Buffer): number | undefined {
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  try {
    const isLittleEndian = tiff.toString('latin1', 0, 2) === 'II';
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
export function orientationOnly(exif: Buffer): Buffer | undefined {
  const hasPrefix = exif.toString('latin1', 0, 5) === EXIF_PREFIX.slice(0, 5);
  const orientation = readOrientation(exif.subarray(hasPrefix ? EXIF_PREFIX.length : 0)) ?? 1;
  if (orientation < 2 || orientation > 8) return undefined;

  // A big-endian TIFF header, one directory with one entry, and no next directory.
  const tiff = Buffer.alloc(26);
  tiff.write('MM\0*');
  tiff.writeUInt32BE(8, 4);
  tiff.writeUInt16BE(1, 8);
  tiff.writeUInt16BE(ORIENTATION_TAG, 10);
  tiff.writeUInt16BE(SHORT, 12);
  tiff.writeUInt32BE(1, 14);
  tiff.writeUInt16BE(orientation, 18);
  return tiff;
}
