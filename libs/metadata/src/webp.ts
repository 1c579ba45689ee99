import { bytesOf, textIn, viewOf, type Bytes } from './bytes';
import { orientationOnly } from './exif';
import { lengthOfPiece, type Cutter } from './pieces';

const HEADER_BYTES = 12;
const HAS_EXIF = 0x08;
const HAS_XMP = 0x04;

const NEEDED = new Set(['VP8X', 'VP8 ', 'VP8L', 'ALPH', 'ANIM', 'ANMF', 'ICCP']);

function chunkHeader(type: string, length: number): Bytes {
  const header = bytesOf(type.padEnd(8));
  viewOf(header).setUint32(4, length, true);
  return header;
}

export async function cutWebp(cutter: Cutter): Promise<void> {
  // The header, and then the chunk that announces features, if the file has one.
  const front = Uint8Array.from(await cutter.head(0, HEADER_BYTES + 18));
  if (front.length < HEADER_BYTES + 18) return cutter.keep(0, cutter.size);
  const hasFeatures = textIn(front, HEADER_BYTES, HEADER_BYTES + 4) === 'VP8X';
  const frontLength = hasFeatures ? front.length : HEADER_BYTES;
  const fileEnd = Math.min(cutter.size, viewOf(front).getUint32(4, true) + 8);
  cutter.keep(0, frontLength);

  let keepsExif = false;
  for (let start = frontLength; start + 8 <= fileEnd;) {
    cutter.countSegment();
    const header = await cutter.from(start, 8);
    const type = textIn(header, 0, 4);
    const length = viewOf(header).getUint32(4, true);
    // Chunks are padded to an even length.
    const end = start + 8 + length + (length % 2);
    if (NEEDED.has(type)) {
      cutter.keep(start, end);
    } else if (type === 'EXIF') {
      const tiff = orientationOnly(await cutter.head(start + 8, end));
      if (tiff) cutter.pieces.push(chunkHeader(type, tiff.length), tiff);
      keepsExif ||= tiff !== undefined;
    }
    start = end;
  }
  if (cutter.keepsEverything) return;

  const view = viewOf(front);
  view.setUint32(
    4,
    cutter.pieces.reduce((sum, piece) => sum + lengthOfPiece(piece), -8),
    true,
  );
  if (hasFeatures) {
    const flags = view.getUint8(HEADER_BYTES + 8) & ~(HAS_EXIF | HAS_XMP);
    view.setUint8(HEADER_BYTES + 8, keepsExif ? flags | HAS_EXIF : flags);
  }
  // The corrected front takes the place of the old one, with which the first piece starts.
  const [first] = cutter.pieces;
  if (first && 'start' in first) first.start = frontLength;
  cutter.pieces.unshift(front.subarray(0, frontLength));
}
