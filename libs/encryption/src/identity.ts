/** A user's super key, in generations. Each is signed by the last, and holds that one's seed. */
import {
  concat,
  demand,
  labelled,
  randomBytes,
  toBigInt,
  toBytes,
  toText,
  utf8,
  type Bytes,
} from './bytes';
import { MAX_GENERATIONS } from './limits';
import {
  lock,
  pairFrom,
  requireSoundKey,
  sha256,
  signerFrom,
  unlock,
  type KeyPair,
  type Signer,
} from './primitives';
import { readRecord, signRecord } from './records';
import { digest, fields, maybe, text } from './shapes';

const Generation = fields({
  signing_key: digest,
  encryption_key: digest,
  previous: maybe(digest),
  previous_seed: maybe(text(100)),
});

export const MAX_GENERATION_LENGTH = 1024;

export interface PublicIdentity {
  fingerprint: string;
  /** Of each generation, from the first, whose hash is the fingerprint. */
  hashes: string[];
  /** These two are the newest generation's. */
  signing_key: string;
  encryption_key: string;
}

const readGeneration = (generation: string) =>
  readRecord(toBytes(text(MAX_GENERATION_LENGTH)(generation)), 'generation', Generation);

export async function readIdentity(generations: string[]): Promise<PublicIdentity> {
  demand(generations.length <= MAX_GENERATIONS, `A key has at most ${MAX_GENERATIONS} generations`);
  let identity: PublicIdentity | undefined;
  for (const record of generations.map(readGeneration)) {
    const { signing_key, encryption_key, previous } = record.value;
    requireSoundKey('Ed25519', toBytes(signing_key));
    requireSoundKey('X25519', toBytes(encryption_key));
    demand(previous === identity?.hashes.at(-1), 'A generation does not follow the last');
    await record.requireBy(identity?.signing_key ?? signing_key);
    const hash = await record.hash();
    const [fingerprint, hashes] = [
      identity?.fingerprint ?? hash,
      [...(identity?.hashes ?? []), hash],
    ];
    identity = { fingerprint, hashes, signing_key, encryption_key };
  }
  demand(identity, 'A key has at least one generation');
  return identity;
}

export const signingKeysOf = (generations: string[]): string[] =>
  generations.map((generation) => readGeneration(generation).value.signing_key);

/** Whether `later` is `earlier`, or was signed by it in turn. Both are lists of hashes. */
export const extendsKeys = (later: string[], earlier: string[]): boolean =>
  later[earlier.length - 1] === earlier.at(-1);

interface SuperKey {
  seed: Bytes;
  signer: Signer;
  pair: KeyPair;
}

const superKey = async (seed: Bytes): Promise<SuperKey> => ({
  seed,
  signer: await signerFrom(seed),
  pair: await pairFrom(seed),
});

/** One's own key, with all its generations. */
export class Identity {
  private constructor(
    readonly generations: string[],
    readonly known: PublicIdentity,
    /** From the first. A roster that has not heard of the newest still names an earlier one. */
    readonly keys: SuperKey[],
    readonly newest: SuperKey,
  ) {}

  /** With `last`, its next generation. */
  static async create(last?: Identity, seed = randomBytes(32)): Promise<Identity> {
    const { signer, pair } = await superKey(seed);
    const record = await signRecord(last?.newest.signer ?? signer, 'generation', {
      signing_key: signer.text,
      encryption_key: pair.text,
      previous: last?.known.hashes.at(-1),
      previous_seed: last && (await lock(seed, 'previous seed', last.newest.seed)),
    });
    return Identity.open(seed, [...(last?.generations ?? []), toText(record)]);
  }

  /** `seed` is the newest generation's. */
  static async open(seed: Bytes, generations: string[]): Promise<Identity> {
    const [known, newest] = [await readIdentity(generations), await superKey(seed)];
    const keys: SuperKey[] = [];
    let key = newest;
    for (const { value } of generations.toReversed().map(readGeneration)) {
      demand(
        key.signer.text === value.signing_key && key.pair.text === value.encryption_key,
        'It is not the key that the account has',
      );
      keys.unshift(key);
      if (value.previous_seed)
        key = await superKey(await unlock(key.seed, 'previous seed', value.previous_seed));
    }
    return new Identity(generations, known, keys, newest);
  }

  /** The generation that a roster names, or else the newest. */
  signerFor(member?: Pick<PublicIdentity, 'signing_key'>): Signer {
    return (this.keys.find(({ signer }) => signer.text === member?.signing_key) ?? this.newest)
      .signer;
  }
}

/** Twelve groups of five digits, the same on both sides. */
export async function safetyNumber(ownHashes: string[], otherHashes: string[]): Promise<string> {
  const both = [ownHashes.at(-1), otherHashes.at(-1)].sort().join('');
  const number = toBigInt(await sha256(concat(labelled('safety number'), utf8(both)))) % 10n ** 60n;
  return `${number}`.padStart(60, '0').replace(/\d{5}(?=\d)/g, '$& ');
}

export const sessionProof = async ({ newest }: Identity, challenge: string): Promise<string> =>
  toText(await signRecord(newest.signer, 'session', { challenge }));

export async function requireSessionProof(
  { signing_key }: PublicIdentity,
  challenge: string,
  proof: string,
): Promise<void> {
  const record = readRecord(toBytes(proof), 'session', fields({ challenge: text() }));
  demand(record.value.challenge === challenge, 'It answers another challenge');
  await record.requireBy(signing_key);
}
