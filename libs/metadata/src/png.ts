import { bytesOf, joined, textIn, viewOf, type Bytes } from './bytes';
import { orientationOnly } from './exif';
import type { Cutter } from './pieces';

const SIGNATURE_BYTES = 8;

/** Optional chunks for colour, transparency, scale and animation. The rest may say anything. */
const NEEDED = new Set(
  'tRNS gAMA cHRM sRGB iCCP cICP mDCV cLLI sBIT bKGD hIST pHYs acTL fcTL fdAT'.split(' '),
);

/** A capital first letter marks a chunk without which the picture cannot be drawn. */
const isCritical = (type: string): boolean => /^[A-Z]/.test(type);

/** Bit by bit, as it only ever sees a few bytes. Browsers offer none. */
function crc32(bytes: Bytes): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function pngChunk(type: string, data: Bytes): Bytes {
  const chunk = joined([new Uint8Array(4), bytesOf(type), data, new Uint8Array(4)]);
  viewOf(chunk).setUint32(0, data.length);
  viewOf(chunk).setUint32(chunk.length - 4, crc32(chunk.subarray(4, -4)));
  return chunk;
}

export async function cutPng(cutter: Cutter): Promise<void> {
  cutter.keep(0, SIGNATURE_BYTES);
  for (let start = SIGNATURE_BYTES; ;) {
    cutter.countSegment();
    const header = await cutter.from(start, 8);
    const type = textIn(header, 4, 8);
    // Not a chunk, so this is a damaged file. We leave the rest of it alone.
    if (!/^[a-z]{4}$/i.test(type)) return cutter.keep(start, cutter.size);

    const end = start + 12 + viewOf(header).getUint32(0);
    if (isCritical(type) || NEEDED.has(type)) {
      cutter.keep(start, end);
    } else if (type === 'eXIf') {
      const tiff = orientationOnly(await cutter.head(start + 8, end));
      if (tiff) cutter.pieces.push(pngChunk(type, tiff));
    }
    // Some editors leave the uncropped picture behind the end.
    if (type === 'IEND') return;
    start = end;
  }
}
