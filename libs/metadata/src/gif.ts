import { textIn } from './bytes';
import type { Cutter } from './pieces';

const HEADER_BYTES = 13;
const DESCRIPTOR_BYTES = 10;
const IMAGE = 0x2c;
const EXTENSION = 0x21;
const TRAILER = 0x3b;
const FRAME_CONTROL = 0xf9;
const APPLICATION = 0xff;

/** Looping, the colour profile and gamma. Other applications' blocks may say anything. */
const NEEDED = /^(NETSCAPE2\.0|ANIMEXTS1\.0|ICCRGBG1012|ImageMagick.gamma=)/s;

const paletteBytes = (flags = 0): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);

const startsBlock = (byte: number): boolean =>
  byte === IMAGE || byte === EXTENSION || byte === TRAILER;

/** Data comes in runs, each led by its length, up to an empty one. */
async function endOfData(cutter: Cutter, from: number): Promise<number> {
  for (let position = from; position < cutter.size;) {
    const bytes = await cutter.from(position, 1);
    let at = 0;
    for (; at < bytes.length; at += 1 + (bytes[at] ?? 0)) {
      if (bytes[at] === 0) return position + at + 1;
    }
    position += at;
  }
  return cutter.size;
}

/** Some writers leave stray bytes between blocks. */
async function nextBlock(cutter: Cutter, from: number): Promise<number> {
  for (let position = from; position < cutter.size;) {
    const bytes = await cutter.from(position, 1);
    const at = bytes.findIndex(startsBlock);
    if (at >= 0) return position + at;
    position += bytes.length;
  }
  return cutter.size;
}

export async function cutGif(cutter: Cutter): Promise<void> {
  let position = HEADER_BYTES + paletteBytes((await cutter.head(0, HEADER_BYTES))[10]);
  cutter.keep(0, position);
  while (position < cutter.size) {
    cutter.countSegment();
    const start = await nextBlock(cutter, position);
    const header = await cutter.head(start, start + 21);
    const [kind = TRAILER, label] = header;
    // What follows is no part of the picture.
    if (kind === TRAILER) return cutter.keep(start, start + 1);

    // One more byte comes between a frame's palette and its data.
    const lead = kind === IMAGE ? DESCRIPTOR_BYTES + paletteBytes(header[9]) + 1 : 2;
    position = await endOfData(cutter, start + lead);
    const isNeeded = label === APPLICATION && NEEDED.test(textIn(header, 3));
    if (kind === IMAGE || label === FRAME_CONTROL || isNeeded) cutter.keep(start, position);
  }
}
