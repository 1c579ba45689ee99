/** A file, in chunks that each carry their place and whether they are the last. */
import { concat, demand, randomBytes, toBytes, toText, utf8, versioned, type Bytes } from './bytes';
import { aesKey, decrypt, encrypt, hashOf, sha256 } from './primitives';

const CHUNK_BYTES = 1024 * 1024;
const TAG_BYTES = 16;
/** The words keep random bytes from passing for another type of file. */
const HEADER = versioned(utf8('eludris file\0\0\0'));

export interface FileSecrets {
  secret: string;
  /** Every member knows the secret, and could make another file under it. */
  hash: string;
}

function nonceOf(index: number, isLast: boolean): Bytes {
  const nonce = new Uint8Array(12);
  new DataView(nonce.buffer).setUint32(7, index);
  nonce[11] = Number(isLast);
  return nonce;
}

/** An empty blob has one empty chunk. */
async function* chunksOf(blob: Blob, size: number): AsyncGenerator<[chunk: Bytes, nonce: Bytes]> {
  for (let index = 0, isLast = false; !isLast; index++) {
    const end = (index + 1) * size;
    isLast = end >= blob.size;
    yield [new Uint8Array(await blob.slice(end - size, end).arrayBuffer()), nonceOf(index, isLast)];
  }
}

/** WebCrypto hashes only what it is given whole, so this is a hash of the chunks' hashes. */
const hashOfChunks = (hashes: Bytes[]): Promise<string> => hashOf('file', concat(...hashes));

export async function encryptFile(
  file: Blob,
  secret = randomBytes(32),
): Promise<FileSecrets & { encrypted: Blob }> {
  const [key, parts, hashes] = [
    await aesKey(secret, 'file key'),
    [new Blob([HEADER])],
    [] as Bytes[],
  ];
  for await (const [chunk, nonce] of chunksOf(file, CHUNK_BYTES)) {
    const encrypted = await encrypt(key, nonce, chunk);
    hashes.push(await sha256(encrypted));
    parts.push(new Blob([encrypted]));
  }
  return { encrypted: new Blob(parts), secret: toText(secret), hash: await hashOfChunks(hashes) };
}

/** Gives nothing until all of it has been checked. */
export async function decryptFile(encrypted: Blob, { secret, hash }: FileSecrets): Promise<Blob> {
  const header = new Uint8Array(await encrypted.slice(0, HEADER.length).arrayBuffer());
  demand(toText(header) === toText(HEADER), 'It is in a format that this client does not know');
  const [key, parts, hashes] = [
    await aesKey(toBytes(secret), 'file key'),
    [] as Blob[],
    [] as Bytes[],
  ];
  for await (const [chunk, nonce] of chunksOf(
    encrypted.slice(HEADER.length),
    CHUNK_BYTES + TAG_BYTES,
  )) {
    hashes.push(await sha256(chunk));
    parts.push(new Blob([await decrypt(key, nonce, chunk)]));
  }
  demand((await hashOfChunks(hashes)) === hash, 'It is not the file that was sent');
  return new Blob(parts);
}
