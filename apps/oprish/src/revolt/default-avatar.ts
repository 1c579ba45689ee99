import { createHash } from 'node:crypto';
import { crc32, deflateSync } from 'node:zlib';

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const SIDE = 128;

const number = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');

function chunk(name: string, ...parts: Buffer[]): Buffer {
  const named = Buffer.concat([Buffer.from(name), ...parts]);
  return Buffer.concat([number(named.length - name.length), named, number(crc32(named))]);
}

/** A square in a colour of the user's own. It is written by hand, as the image library may be missing. */
export function defaultAvatar(userId: string): Buffer {
  const colour = createHash('sha256').update(userId).digest().subarray(0, 3);
  const [bitsPerPixel, hasPalette] = [1, 3];
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', number(SIDE), number(SIDE), Buffer.from([bitsPerPixel, hasPalette, 0, 0, 0])),
    chunk('PLTE', colour),
    // Each row starts with the byte that names its filter.
    chunk('IDAT', deflateSync(Buffer.alloc(SIDE * (1 + SIDE / 8)))),
    chunk('IEND'),
  ]);
}
