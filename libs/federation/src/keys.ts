/** An instance is its Ed25519 key. Keys are written as their 32 bytes, in base64url. */
import {
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  randomBytes,
  sign,
  verify,
  type KeyObject,
} from 'node:crypto';
import type { Database, Queries } from '@eludris/db';
import type { SignerSync, Verifier } from 'http-message-sig';
import { LRUCache } from 'lru-cache';

export const ALGORITHM = 'ed25519';

/** What comes before the 32 bytes in a PKCS #8 key (RFC 8410). */
const PKCS8_HEAD = Buffer.from('302e020100300506032b657004220420', 'hex');

export interface OwnKey {
  publicKey: string;
  fingerprint: string;
  signer: SignerSync;
  /** A secret that is the same for as long as the key is. */
  derive(purpose: string): string;
}

export const digestOf = (bytes: string | Buffer): Buffer =>
  createHash('sha256').update(bytes).digest();

export const fingerprintOf = (publicKey: string): string =>
  digestOf(Buffer.from(publicKey, 'base64url')).toString('base64url');

function keyFrom(seed: string): OwnKey {
  const key = createPrivateKey({
    key: Buffer.concat([PKCS8_HEAD, Buffer.from(seed, 'base64url')]),
    format: 'der',
    type: 'pkcs8',
  });
  const publicKey = key.export({ format: 'jwk' }).x ?? '';
  return {
    publicKey,
    fingerprint: fingerprintOf(publicKey),
    signer: { algorithm: ALGORITHM, sign: (data) => sign(null, data, key) },
    derive: (purpose) => createHmac('sha256', seed).update(purpose).digest('base64url'),
  };
}

const storedSeed = async (db: Queries): Promise<string | null> =>
  (await db.selectFrom('instance').select('federation_key').executeTakeFirstOrThrow())
    .federation_key;

export async function storedFingerprint(db: Queries): Promise<string | null> {
  const seed = await storedSeed(db);
  return seed && keyFrom(seed).fingerprint;
}

/** Makes it if there is none. Every process gets the same. */
export async function ownKey({ db, transact }: Database): Promise<OwnKey> {
  for (;;) {
    const seed = await storedSeed(db);
    if (seed) return keyFrom(seed);
    await transact((work) =>
      work.db
        .updateTable('instance')
        .set({ federation_key: randomBytes(32).toString('base64url') })
        .where('federation_key', 'is', null)
        .execute(),
    );
  }
}

const publicKeys = new LRUCache<string, KeyObject>({
  max: 2000,
  memoMethod: (x) => createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' }),
});

export const verifierFor = (publicKey: string): Verifier => ({
  algorithm: ALGORITHM,
  verify: (data, signature) => verify(null, data, publicKeys.memo(publicKey), signature),
});
