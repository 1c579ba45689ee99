import { crc32 } from 'node:zlib';
import { orientationOnly } from './exif';
import type { Cutter } from './pieces';

const SIGNATURE_BYTES = 8;

/** Optional chunks for colour, transparency, scale and animation. The rest may say anything. */
const NEEDED = new Set(
  'tRNS gAMA cHRM sRGB iCCP cICP mDCV cLLI sBIT bKGD hIST pHYs acTL fcTL fdAT'.split(' '),
);

/** A capital first letter marks a chunk without which the picture cannot be drawn. */
const isCritical = (type: string): boolean => /^[A-Z]/.test(type);

function pngChunk(type: string, data: Buffer): Buffer {
  const chunk = Buffer.alloc(data.length + 12);
  chunk.writeUInt32BE(data.length);
  chunk.write(type, 4);
  data.copy(chunk, 8);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

export async function cutPng(cutter: Cutter): Promise<void> {
  cutter.keep(0, SIGNATURE_BYTES);
  for (let start = SIGNATURE_BYTES; ;) {
    cutter.countSegment();
    const header = await cutter.from(start, 8);
    const type = header.toString('latin1', 4, 8);
    // Not a chunk, so this is a damaged file. We leave the rest of it alone.
    if (!/^[a-z]{4}$/i.test(type)) return cutter.keep(start, cutter.size);

    const end = start + 12 + header.readUInt32BE(0);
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
