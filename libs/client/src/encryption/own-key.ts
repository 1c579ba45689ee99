/** The user's own key: making it, and bringing it to another device. */
import {
  Identity,
  lockSeed,
  newCode,
  openPairing,
  pairFrom,
  randomBytes,
  readCode,
  Rejected,
  sealPairing,
  sessionProof,
  toBytes,
  toText,
  unlockSeed,
  type Bytes,
  type CodeKind,
} from '@eludris/encryption';
import type { Id, OwnKeys } from '@eludris/todel';
import { EncryptionError } from '../errors';
import type { Api } from '../operations';
import { SECRET, type Storage } from './storage';
import type { OwnKeyStatus } from './types';

const OWN = `${SECRET}own key`;
const PAIRING = `${SECRET}pairing`;

/** With what the instance keeps, so that it can be given back after a restore. */
interface Kept {
  userId: Id;
  seed: string;
  generations: string[];
  recovery: string;
}

export const needsKey = (): EncryptionError =>
  new EncryptionError(
    'needs-key',
    'This device does not have your key. Set up encryption, pair the device, or use your recovery code.',
  );

const startsWith = (list: string[], start: string[]): boolean =>
  start.every((each, at) => each === list[at]);

async function withCode(kind: CodeKind, code: string, open: () => Promise<Bytes>): Promise<Bytes> {
  let isWhole = false;
  try {
    readCode(kind, code);
    isWhole = true;
    return await open();
  } catch (cause) {
    if (!(cause instanceof Rejected)) throw cause;
    throw new EncryptionError(
      'wrong-code',
      isWhole ? `That is not the ${kind} code.` : `${cause.message}.`,
      { cause },
    );
  }
}

export type HeldKey = Readonly<Pick<OwnKey, 'identity' | 'held' | 'read' | 'status'>>;

/** The same key, under the ID that a host has given the user. */
export const asVisitor = (key: OwnKey, visitorId: () => Id | undefined): HeldKey => ({
  get identity() {
    return key.identity;
  },
  get held() {
    const [{ identity }, userId] = [key.held, visitorId()];
    if (userId === undefined)
      throw new EncryptionError('refused', 'The host has not said who you are there.');
    return { identity, userId };
  },
  read: () => key.read(),
  status: () => key.status(),
});

export class OwnKey {
  identity: Identity | undefined;
  private kept: Kept | undefined;

  constructor(
    private readonly api: Api,
    private readonly storage: Storage,
    private readonly onChange: (userId: Id, identity: Identity) => Promise<void>,
  ) {}

  get held(): { userId: Id; identity: Identity } {
    if (!this.identity || !this.kept) throw needsKey();
    return { userId: this.kept.userId, identity: this.identity };
  }

  /** Another tab may have changed it. Tells whether that is so. */
  async read(): Promise<boolean> {
    const kept = await this.storage.get<Kept>(OWN);
    const isNew = kept?.seed !== this.kept?.seed;
    if (isNew) this.identity = kept && (await Identity.open(toBytes(kept.seed), kept.generations));
    this.kept = kept;
    return isNew;
  }

  /** Also tells the instance what it has forgotten: the key, or that this session holds it. */
  async status(): Promise<OwnKeyStatus> {
    const wasChanged = await this.read();
    let own = await this.api.getOwnKeys();
    const { identity, kept } = this;
    if (identity && wasChanged) await this.onChange(own.user_id, identity);
    const isTrusted = !!identity && !!kept && startsWith(identity.generations, own.generations);
    const isKnown = own.sessions.some(({ id, trusted }) => id === own.session_id && trusted);
    if (isTrusted && !(isKnown && own.generations.length === identity.generations.length)) {
      const proof = await sessionProof(identity, own.challenge);
      await (own.generations.length === identity.generations.length
        ? this.api.trustSession({ body: { proof } })
        : this.api.putKeys({
            body: { generations: kept.generations, recovery: kept.recovery, proof },
          }));
      own = await this.api.getOwnKeys();
    }
    return {
      state: isTrusted ? 'trusted' : own.generations.length > 0 ? 'untrusted' : 'none',
      awaitsCode: own.pairing_seed !== null,
      sessionId: own.session_id,
      sessions: own.sessions,
    };
  }

  async setUp(): Promise<string> {
    if ((await this.status()).state !== 'none')
      throw new EncryptionError(
        'refused',
        'This account has a key already. Pair this device, or use the recovery code.',
      );
    return this.publish(await Identity.create());
  }

  async publish(identity: Identity, replacing?: { password?: string }): Promise<string> {
    const [own, code] = [await this.api.getOwnKeys(), newCode('recovery')];
    const recovery = await lockSeed(identity.newest.seed, code);
    const proof = await sessionProof(identity, own.challenge);
    await this.api.putKeys({
      body: {
        generations: identity.generations,
        recovery,
        proof,
        replace: !!replacing,
        ...replacing,
      },
    });
    await this.keep({ ...own, recovery }, identity);
    return code;
  }

  async recover(code: string): Promise<void> {
    const own = await this.api.getOwnKeys();
    const { recovery } = own;
    if (!recovery) throw new EncryptionError('refused', 'This account has no key to recover.');
    await this.adopt(own, await withCode('recovery', code, () => unlockSeed(recovery, code)));
  }

  async requestPairing(): Promise<void> {
    const secret = randomBytes(32);
    await this.storage.set(PAIRING, toText(secret));
    await this.api.requestPairing({ body: { pairing_key: (await pairFrom(secret)).text } });
  }

  async pair(sessionId: Id): Promise<string> {
    const { pairing_key } =
      (await this.api.getOwnKeys()).sessions.find(({ id }) => id === sessionId) ?? {};
    if (!pairing_key)
      throw new EncryptionError('refused', 'That device has not asked to be paired.');
    const code = newCode('pairing');
    const pairing_seed = await sealPairing(this.held.identity.newest.seed, pairing_key, code);
    await this.api.answerPairing({ sessionId, body: { pairing_key, pairing_seed } });
    return code;
  }

  async finishPairing(code: string): Promise<void> {
    const [own, secret] = [await this.api.getOwnKeys(), await this.storage.get<string>(PAIRING)];
    const { pairing_seed } = own;
    if (!secret || !pairing_seed)
      throw new EncryptionError('refused', 'No other device has answered this one yet.');
    const pair = await pairFrom(toBytes(secret));
    await this.adopt(
      own,
      await withCode('pairing', code, () => openPairing(pair, pairing_seed, code)),
    );
  }

  private async adopt(own: OwnKeys, seed: Bytes): Promise<void> {
    const identity = await Identity.open(seed, own.generations).catch((cause: unknown) => {
      throw new EncryptionError(
        'tampered',
        'The code is right, but the instance shows another key as yours.',
        { cause },
      );
    });
    await this.keep(own, identity);
    await this.api.trustSession({ body: { proof: await sessionProof(identity, own.challenge) } });
  }

  private async keep({ user_id: userId, recovery }: OwnKeys, identity: Identity): Promise<void> {
    const kept = {
      userId,
      seed: toText(identity.newest.seed),
      generations: identity.generations,
      recovery: recovery ?? '',
    };
    await this.storage.set(OWN, kept);
    await this.storage.set(PAIRING, undefined);
    [this.identity, this.kept] = [identity, kept];
    await this.onChange(userId, identity);
  }
}
