/** HPKE, Ed25519, HKDF and AES-GCM, as every format here uses them. */
import type { CipherSuite } from 'hpke';
import {
  concat,
  demand,
  labelled,
  randomBytes,
  Rejected,
  splitVersioned,
  toBigInt,
  toBytes,
  toText,
  versioned,
  type Bytes,
} from './bytes';
import { requireSupport, subtle } from './support';

export interface KeyPair {
  /** The public key, in base64url. */
  text: string;
  publicKey: CryptoKey;
  privateKey: CryptoKey;
}

export interface Signer {
  text: string;
  privateKey: CryptoKey;
}

const P = 2n ** 255n - 19n;

/** A coordinate of each point of order 1, 2, 4 or 8. With those, anyone can sign or read. */
const SMALL_ORDER = {
  Ed25519: [
    ...[0n, 1n, P - 1n],
    2707385501144840649318225287225658788936804267575313519463743609750303402022n,
    55188659117513257062467267217118295137698188065244968500265048394206261417927n,
  ],
  X25519: [
    ...[0n, 1n, P - 1n],
    325606250916557431795983626356110631294008115727848805560023387167927233504n,
    39382357235489614581723060781553021112529911719440698176882885853963445705823n,
  ],
};

/** WebCrypto takes an Ed25519 private key only inside PKCS #8, which starts so. */
const PKCS8_START = [48, 46, 2, 1, 0, 48, 5, 6, 3, 43, 101, 112, 4, 34, 4, 32];
const NONCE_BYTES = 12;
const MAX_VERIFIERS = 2000;

export function requireSoundKey(curve: keyof typeof SMALL_ORDER, key: Bytes): Bytes {
  const coordinate = (toBigInt(key.toReversed()) % 2n ** 255n) % P;
  demand(key.length === 32 && !SMALL_ORDER[curve].includes(coordinate), 'It holds a weak key');
  return key;
}

let loaded: Promise<CipherSuite<CryptoKey>> | undefined;
const suite = () =>
  (loaded ??= import('hpke').then(
    ({ CipherSuite, KEM_DHKEM_X25519_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_256_GCM }) =>
      new CipherSuite(KEM_DHKEM_X25519_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_256_GCM),
  ));

async function asRejection(cause: unknown): Promise<never> {
  await requireSupport();
  throw new Rejected('It does not open with this key', { cause });
}

export const sha256 = async (bytes: Bytes): Promise<Bytes> =>
  new Uint8Array(await subtle().digest('SHA-256', bytes));

export const hashOf = async (label: string, bytes: Bytes): Promise<string> =>
  toText(await sha256(concat(labelled(label), bytes)));

export async function derive(secret: Bytes, label: string): Promise<Bytes> {
  const key = await subtle().importKey('raw', secret, 'HKDF', false, ['deriveBits']);
  const recipe = { name: 'HKDF', hash: 'SHA-256', salt: new Uint8Array(), info: labelled(label) };
  return new Uint8Array(await subtle().deriveBits(recipe, key, 256));
}

export async function pairFrom(secret: Bytes): Promise<KeyPair> {
  const hpke = await suite();
  const pair = await hpke.DeriveKeyPair(await derive(secret, 'encryption key'));
  return { ...pair, text: toText(await hpke.SerializePublicKey(pair.publicKey)) };
}

export async function signerFrom(secret: Bytes): Promise<Signer> {
  const encoded = concat(PKCS8_START, await derive(secret, 'signing key'));
  const privateKey = await subtle().importKey('pkcs8', encoded, 'Ed25519', true, ['sign']);
  return { privateKey, text: (await subtle().exportKey('jwk', privateKey)).x ?? '' };
}

export const sign = async ({ privateKey }: Signer, label: string, content: Bytes): Promise<Bytes> =>
  new Uint8Array(await subtle().sign('Ed25519', privateKey, concat(labelled(label), content)));

const verifiers = new Map<string, Promise<CryptoKey>>();

export async function requireSignature(
  signingKey: string,
  label: string,
  content: Bytes,
  signature: Bytes,
): Promise<void> {
  if (verifiers.size > MAX_VERIFIERS) verifiers.clear();
  const verifier =
    verifiers.get(signingKey) ??
    subtle().importKey('raw', requireSoundKey('Ed25519', toBytes(signingKey)), 'Ed25519', false, [
      'verify',
    ]);
  verifiers.set(signingKey, verifier);
  const signed = concat(labelled(label), content);
  const isSigned = await verifier
    .then((key) => subtle().verify('Ed25519', key, signature, signed))
    .catch(() => false);
  if (isSigned) return;
  verifiers.delete(signingKey);
  await requireSupport();
  throw new Rejected('Its signature is wrong');
}

const optionsFor = (label: string, psk?: Bytes) => ({
  info: labelled(label),
  ...(psk && { psk, pskId: labelled(label) }),
});

/** To a public key. With `psk`, it also takes that to open it, and shows that the sealer had it. */
export async function seal(
  to: string,
  label: string,
  content: Bytes,
  psk?: Bytes,
): Promise<string> {
  const hpke = await suite();
  const key = await hpke.DeserializePublicKey(requireSoundKey('X25519', toBytes(to)));
  const { encapsulatedSecret, ciphertext } = await hpke.Seal(key, content, optionsFor(label, psk));
  return toText(versioned(encapsulatedSecret, ciphertext));
}

export async function open(
  pair: KeyPair,
  label: string,
  sealed: string,
  psk?: Bytes,
): Promise<Bytes> {
  const [encapsulated, ciphertext] = splitVersioned(toBytes(sealed), 32);
  const opening = (await suite()).Open(pair, encapsulated, ciphertext, optionsFor(label, psk));
  return (await opening.catch(asRejection)) as Bytes;
}

export const aesKey = async (secret: Bytes, label: string): Promise<CryptoKey> =>
  subtle().importKey('raw', await derive(secret, label), 'AES-GCM', false, ['encrypt', 'decrypt']);

export const encrypt = async (key: CryptoKey, iv: Bytes, content: Bytes): Promise<Bytes> =>
  new Uint8Array(await subtle().encrypt({ name: 'AES-GCM', iv }, key, content));

export const decrypt = async (key: CryptoKey, iv: Bytes, content: Bytes): Promise<Bytes> =>
  new Uint8Array(await subtle().decrypt({ name: 'AES-GCM', iv }, key, content).catch(asRejection));

/** Under a secret. */
export async function lock(secret: Bytes, label: string, content: Bytes): Promise<string> {
  const nonce = randomBytes(NONCE_BYTES);
  return toText(versioned(nonce, await encrypt(await aesKey(secret, label), nonce, content)));
}

export const unlock = async (secret: Bytes, label: string, locked: string): Promise<Bytes> =>
  decrypt(await aesKey(secret, label), ...splitVersioned(toBytes(locked), NONCE_BYTES));
