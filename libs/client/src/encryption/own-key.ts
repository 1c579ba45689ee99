/** The user's own key: making it, and bringing it to another device. */
import {
  Identity,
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
import { supersedes, type Id, type KeyReceipt, type OwnKeys } from '@eludris/todel';
import { EludrisError, EncryptionError } from '../errors';
import type { Api } from '../operations';
import { KeyDrafts, newDraft, type KeyChange, type KeyDraft } from './key-drafts';
import { Queue } from './queue';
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
  receipt?: KeyReceipt | null;
}

export const needsKey = (): EncryptionError =>
  new EncryptionError(
    'needs-key',
    'This device does not have your key. Set up encryption, pair the device, or use your recovery code.',
  );

const refused = (message: string): EncryptionError => new EncryptionError('refused', message);

const startsWith = (list: string[], start: string[]): boolean =>
  start.every((each, at) => each === list[at]);

const hasGenerations = ({ generations }: OwnKeys, key: { generations: string[] }): boolean =>
  generations.join() === key.generations.join();

const shows = (own: OwnKeys, key: Kept | KeyDraft): boolean =>
  own.recovery === key.recovery && hasGenerations(own, key);

/** Whether the instance has gone back to before this key or its recovery copy, as after a restore. */
const isBehind = (own: OwnKeys, kept: Kept | undefined): boolean =>
  !!kept &&
  !shows(own, kept) &&
  supersedes(
    { generations: kept.generations, time: kept.receipt?.time ?? -1 },
    { generations: own.generations, time: own.receipt?.time ?? 0 },
  );

/** Neither side can tell this from a typing error, since a backup knows nothing of later codes. */
const IF_RESTORED =
  'If the instance has been restored from a backup that is older than your code, the code works again once a device that has your key connects.';

const WRONG_CODE: Record<CodeKind, string> = {
  recovery: `That is not the recovery code. ${IF_RESTORED} Until then, your earlier code works.`,
  pairing: 'That is not the pairing code.',
};

async function withCode(kind: CodeKind, code: string, open: () => Promise<Bytes>): Promise<Bytes> {
  let isWhole = false;
  try {
    readCode(kind, code);
    isWhole = true;
    return await open();
  } catch (cause) {
    if (!(cause instanceof Rejected)) throw cause;
    throw new EncryptionError('wrong-code', isWhole ? WRONG_CODE[kind] : `${cause.message}.`, {
      cause,
    });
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

interface Surroundings {
  api: Api;
  storage: Storage;
  /** Whom the session is for, if its token says. */
  userId: Id | undefined;
  /** `change` is there if this device has made the key. */
  onChange(userId: Id, change?: KeyChange): Promise<void>;
}

export class OwnKey {
  identity: Identity | undefined;
  private kept: Kept | undefined;
  private readonly api: Api;
  private readonly storage: Storage;
  private readonly drafts: KeyDrafts;
  private readonly queue = new Queue();

  constructor(private readonly around: Surroundings) {
    ({ api: this.api, storage: this.storage } = around);
    this.drafts = new KeyDrafts(this.storage);
  }

  get held(): { userId: Id; identity: Identity } {
    if (!this.identity || !this.kept) throw needsKey();
    return { userId: this.kept.userId, identity: this.identity };
  }

  /** Another tab may have changed it. Tells whether that is so. */
  async read(): Promise<boolean> {
    const stored = await this.storage.get<Kept>(OWN);
    const kept = stored?.userId === (this.around.userId ?? stored?.userId) ? stored : undefined;
    const isNew = kept?.seed !== this.kept?.seed;
    if (isNew) this.identity = kept && (await Identity.open(toBytes(kept.seed), kept.generations));
    this.kept = kept;
    return isNew;
  }

  status(): Promise<OwnKeyStatus> {
    return this.synced(async (own) => {
      const isTrusted = !!this.identity && startsWith(this.identity.generations, own.generations);
      const draft = await this.drafts.withRecovery(this.kept?.recovery ?? null);
      return {
        state: isTrusted ? 'trusted' : own.generations.length > 0 ? 'untrusted' : 'none',
        awaitsCode: own.pairing_seed !== null && !!(await this.storage.get(PAIRING)),
        newRecoveryCode: isTrusted ? draft?.code : undefined,
        sessionId: own.session_id,
        sessions: own.sessions,
      };
    });
  }

  setUp(): Promise<string> {
    return this.synced(async (own) => {
      if (!this.identity && own.generations.length === 0) return this.publish(own, 'set-up');
      const draft = await this.drafts.withRecovery(own.recovery);
      if (draft?.change === 'set-up' && !draft.isReturned) return this.codeOf(draft);
      throw refused('This account has a key already. Pair this device, or use the recovery code.');
    });
  }

  /** Gives the new recovery code. */
  change(change: Exclude<KeyChange, 'set-up'>, password?: string): Promise<string> {
    return this.synced((own) => this.publish(own, change, password));
  }

  recover(code: string): Promise<void> {
    return this.synced(async (own) => {
      const { recovery } = own;
      if (!recovery) throw refused(`This account has no key to recover. ${IF_RESTORED}`);
      const seed = await withCode('recovery', code, () => unlockSeed(recovery, code));
      await this.adopt(own, seed, { confirmsCode: true });
    });
  }

  requestPairing(): Promise<void> {
    return this.alone(async () => {
      // The same one each time, since an answer to an earlier request may still stand.
      const secret = (await this.storage.get<string>(PAIRING)) ?? toText(randomBytes(32));
      await this.storage.set(PAIRING, secret);
      const { text: pairing_key } = await pairFrom(toBytes(secret));
      await this.api.requestPairing({ body: { pairing_key } });
    });
  }

  pair(sessionId: Id): Promise<string> {
    return this.synced(async ({ sessions }) => {
      const { pairing_key } = sessions.find(({ id }) => id === sessionId) ?? {};
      if (!pairing_key) throw refused('That device has not asked to be paired.');
      const code = newCode('pairing');
      const pairing_seed = await sealPairing(this.held.identity.newest.seed, pairing_key, code);
      await this.api.answerPairing({ sessionId, body: { pairing_key, pairing_seed } });
      return code;
    });
  }

  finishPairing(code: string): Promise<void> {
    return this.synced(async (own) => {
      const [{ pairing_seed }, secret] = [own, await this.storage.get<string>(PAIRING)];
      if (!secret || !pairing_seed) throw refused('No other device has answered this one yet.');
      const pair = await pairFrom(toBytes(secret));
      const seed = await withCode('pairing', code, () => openPairing(pair, pairing_seed, code));
      await this.adopt(own, seed);
    });
  }

  /** One at a time, as the event about a change comes while that change is still under way. */
  alone<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.queue.run(work);
  }

  private synced<Result>(work: (own: OwnKeys) => Promise<Result>): Promise<Result> {
    return this.alone(async () => work(await this.sync()));
  }

  /** Leaves both this device and the instance with the later of their keys and recovery copies. */
  private async sync(): Promise<OwnKeys> {
    let own = await this.api.getOwnKeys();
    if (((await this.storage.get<Kept>(OWN))?.userId ?? own.user_id) !== own.user_id)
      throw refused('The key store holds the key of another account. Give each account its own.');
    if ((await this.read()) && this.identity) await this.around.onChange(own.user_id);
    if (this.kept && isBehind(own, this.kept)) own = await this.giveBack(own, this.kept);
    if (isBehind(own, this.kept)) return own;

    const draft = await this.drafts.withRecovery(own.recovery);
    if (draft && shows(own, draft) && this.kept?.recovery !== draft.recovery) {
      await this.keep(own, await Identity.open(toBytes(draft.seed), draft.generations));
      await this.around.onChange(own.user_id, draft.change);
    }
    const { identity } = this;
    if (!identity || !hasGenerations(own, identity)) return own;
    if (own.recovery !== this.kept?.recovery || own.receipt?.mac !== this.kept.receipt?.mac)
      await this.keep(own, identity);
    if (own.sessions.some(({ id, trusted }) => id === own.session_id && trusted)) return own;
    await this.trustSession(own, identity);
    return this.api.getOwnKeys();
  }

  private async giveBack({ challenge }: OwnKeys, kept: Kept): Promise<OwnKeys> {
    const { generations, recovery, receipt } = kept;
    const proof = await sessionProof(this.held.identity, challenge);
    await this.api
      .putKeys({ body: { generations, recovery, proof, receipt: receipt ?? undefined } })
      .catch((error: unknown) => {
        // Another device has been quicker, with a later one.
        if (!(error instanceof EludrisError && error.status === 409)) throw error;
      });
    return this.api.getOwnKeys();
  }

  /** What the instance shows afterwards decides, since it may have taken a request that has failed. */
  private async publish(own: OwnKeys, change: KeyChange, password?: string): Promise<string> {
    const draft = await this.draftFor(own, change);
    await this.drafts.save(draft);
    const { seed, generations, recovery } = draft;
    const proof = await sessionProof(
      await Identity.open(toBytes(seed), generations),
      own.challenge,
    );
    const failure = await this.api
      .putKeys({
        body: { generations, recovery, proof, password, replace: change === 'start-over' },
      })
      .catch((error: unknown) => error as Error);
    await this.sync().catch((error: unknown) => {
      throw failure ?? error;
    });
    if (this.kept?.recovery === recovery) return this.codeOf(draft);
    throw failure ?? refused('The instance shows another key or code than was sent. Try again.');
  }

  /** A second attempt sends what the first did, which may yet arrive. */
  private async draftFor(own: OwnKeys, change: KeyChange): Promise<KeyDraft> {
    const about = { change, userId: own.user_id, replaces: own.recovery };
    const earlier = (await this.drafts.all()).find(
      (each) =>
        each.change === change &&
        each.userId === about.userId &&
        each.replaces === own.recovery &&
        !each.isReturned,
    );
    if (earlier) return earlier;
    if (change === 'code') return newDraft(this.held.identity, about);
    const last = change === 'renewal' ? this.held.identity : undefined;
    return newDraft(await Identity.create(last), about);
  }

  private async codeOf(draft: KeyDraft): Promise<string> {
    await this.drafts.save({ ...draft, isReturned: true });
    return draft.code;
  }

  private async adopt(own: OwnKeys, seed: Bytes, { confirmsCode = false } = {}): Promise<void> {
    const identity = await Identity.open(seed, own.generations).catch((cause: unknown) => {
      throw new EncryptionError(
        'tampered',
        'The code is right, but the instance shows another key as yours.',
        { cause },
      );
    });
    if (isBehind(own, this.kept))
      throw new EncryptionError(
        'tampered',
        'The instance shows an older key or recovery code than this device has.',
      );
    const isNew = identity.known.hashes.join() !== this.identity?.known.hashes.join();
    await this.keep(own, identity);
    if (confirmsCode && own.recovery) await this.drafts.delete(own.recovery);
    await this.around.onChange(own.user_id);
    if (isNew) await this.trustSession(own, identity);
  }

  private async trustSession({ challenge }: OwnKeys, identity: Identity): Promise<void> {
    await this.api.trustSession({ body: { proof: await sessionProof(identity, challenge) } });
  }

  private async keep({ user_id, recovery, receipt }: OwnKeys, identity: Identity): Promise<void> {
    const replaced = this.kept?.recovery;
    const kept = {
      ...{ userId: user_id, recovery: recovery ?? '', receipt },
      seed: toText(identity.newest.seed),
      generations: identity.generations,
    };
    await this.storage.set(OWN, kept);
    [this.identity, this.kept] = [identity, kept];
    await this.storage.set(PAIRING, undefined);
    if (replaced !== undefined && replaced !== recovery) await this.drafts.delete(replaced);
  }
}
