/** Secrets that people copy: Crockford's base 32, in groups of four. */
import { demand, randomBytes, toBigInt, type Bytes } from './bytes';

const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const BYTES = { recovery: 20, pairing: 16 };
export type CodeKind = keyof typeof BYTES;

const lengthOf = (kind: CodeKind): number => Math.ceil((BYTES[kind] * 8) / 5);

export function newCode(kind: CodeKind): string {
  const digits = toBigInt(randomBytes(BYTES[kind])).toString(32).padStart(lengthOf(kind), '0');
  return digits
    .replace(/./g, (digit) => ALPHABET.charAt(parseInt(digit, 32)))
    .replace(/.{4}(?=.)/g, '$&-');
}

/** Case, width, spaces and dashes do not count, and the letters that look like 0 and 1 are those. */
export function readCode(kind: CodeKind, typed: string): Bytes {
  const code = typed
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[\s\p{Pd}\p{Cf}]/gu, '')
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1');
  const digits = Array.from(code, (letter) => ALPHABET.indexOf(letter));
  demand(
    digits.length === lengthOf(kind) && !digits.includes(-1),
    `A ${kind} code has ${lengthOf(kind)} letters and digits`,
  );
  const number = digits.reduce((sum, digit) => sum * 32n + BigInt(digit), 0n);
  return Uint8Array.from({ length: BYTES[kind] }, (_, at) =>
    Number((number >> BigInt(8 * at)) & 255n),
  ).reverse();
}
