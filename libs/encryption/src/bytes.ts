export type Bytes = Uint8Array<ArrayBuffer>;

/** The first byte of every format. */
const VERSION = 1;

/** What is malformed, forged or against the rules. Its message says which. */
export class Rejected extends Error {
  override readonly name = 'Rejected';
}

export function demand(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Rejected(otherwise);
}

export const randomBytes = (length: number): Bytes =>
  crypto.getRandomValues(new Uint8Array(length));

const encoder = new TextEncoder();
export const utf8 = (text: string): Bytes => encoder.encode(text);

/** Says which one purpose a key, a hash or a signature has. */
export const labelled = (label: string): Bytes => utf8(`eludris ${VERSION} ${label}\0`);

export function concat(...parts: ArrayLike<number>[]): Bytes {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export const versioned = (...parts: ArrayLike<number>[]): Bytes => concat([VERSION], ...parts);

/** The first `length` bytes after the version, and the rest. */
export function splitVersioned(bytes: Bytes, length: number): [Bytes, Bytes] {
  demand(bytes[0] === VERSION, 'It is in a format that this client does not know');
  demand(bytes.length > length, 'It is cut short');
  return [bytes.subarray(1, 1 + length), bytes.subarray(1 + length)];
}

/** Base64url without padding. */
export function toText(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += 8192)
    binary += Reflect.apply(
      String.fromCharCode,
      undefined,
      bytes.subarray(at, at + 8192),
    ) as string;
  return btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export function toBytes(text: string): Bytes {
  demand(/^[\w-]*$/.test(text) && text.length % 4 !== 1, 'It is not base64url');
  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export const toBigInt = (bigEndian: Uint8Array): bigint =>
  bigEndian.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
