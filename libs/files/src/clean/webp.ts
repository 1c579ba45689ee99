import { orientationOnly } from './exif';
import { lengthOfPiece, type Cutter } from './pieces';

const HEADER_BYTES = 12;
const HAS_EXIF = 0x08;
const HAS_XMP = 0x04;

const NEEDED = new Set(['VP8X', 'VP8 ', 'VP8L', 'ALPH', 'ANIM', 'ANMF', 'ICCP']);

function chunkHeader(type: string, length: number): Buffer {
  const header = Buffer.alloc(8, type);
  header.writeUInt32LE(length, 4);
  return header;
}

export async function cutWebp(cutter: Cutter): Promise<void> {
  // The header, and then the chunk that announces features, if the file has one.
  const front = Buffer.from(await cutter.head(0, HEADER_BYTES + 18));
  if (front.length < HEADER_BYTES + 18) return cutter.keep(0, cutter.size);
  const hasFeatures = front.toString('latin1', HEADER_BYTES, HEADER_BYTES + 4) === 'VP8X';
  const frontLength = hasFeatures ? front.length : HEADER_BYTES;
  const fileEnd = Math.min(cutter.size, front.readUInt32LE(4) + 8);
  cutter.keep(0, frontLength);

  let keepsExif = false;
  for (let start = frontLength; start + 8 <= fileEnd;) {
    cutter.countSegment();
    const header = await cutter.from(start, 8);
    const type = header.toString('latin1', 0, 4);
    const length = header.readUInt32LE(4);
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

  front.writeUInt32LE(
    cutter.pieces.reduce((sum, piece) => sum + lengthOfPiece(piece), -8),
    4,
  );
  if (hasFeatures) {
    const flags = front.readUInt8(HEADER_BYTES + 8) & ~(HAS_EXIF | HAS_XMP);
    front.writeUInt8(keepsExif ? flags | HAS_EXIF : flags, HEADER_BYTES + 8);
  }
  // The corrected front takes the place of the old one, with which the first piece starts.
  const [first] = cutter.pieces;
  if (first && !Buffer.isBuffer(first)) first.start = frontLength;
  cutter.pieces.unshift(front.subarray(0, frontLength));
}
