import { createHmac } from 'node:crypto';

/** What an authenticator app shows, `steps` half-minutes from now. It shares no code with the product. */
export function totpCode(secret: string, steps = 0): string {
  const bits = secret.replace(/./g, (letter) =>
    'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'.indexOf(letter).toString(2).padStart(5, '0'),
  );
  const key = Buffer.from(bits.match(/.{8}/g)?.map((byte) => parseInt(byte, 2)) ?? []);
  const counter = Buffer.alloc(8);
  counter.writeUInt32BE(Math.floor(Date.now() / 30_000) + steps, 4);
  const digest = createHmac('sha1', key).update(counter).digest();
  return `${(digest.readUInt32BE(digest.readUInt8(19) & 15) & 0x7fffffff) % 1e6}`.padStart(6, '0');
}
