/** The keys of users, each pinned when it is first seen. */
import { CLOCK_SLACK_MS, extendsKeys } from '@eludris/encryption';
import type { Id } from '@eludris/todel';
import { Queue } from './queue';
import { ChangeMark, type Storage } from './storage';

const MAX_DECLINED = 100;

/** A key, as the hashes of its generations. */
type Key = string[];

interface Pin {
  hashes: Key;
  /** The generations of keys that were pinned before, or that the user has accepted as earlier ones. */
  former: string[];
  /** Earlier keys, on the word of the chain in which the user was first seen. Verifying ends that. */
  presumed?: Key[];
  /** Keys that were on show when the user chose another. Nothing that they have signed opens. */
  declined?: Key[];
  /** By generation: when this device learnt that it had been replaced. */
  ended?: Record<string, number>;
  verified?: boolean;
  /** An earlier generation was verified, and the user has not answered the news of this one. */
  wasVerified?: boolean;
  /** It is the user's own, and this device has held it. */
  held?: boolean;
}

export interface Claim {
  user_id: Id;
  hashes: Key;
}

/** `former` is any key in whose place the user has chosen another, whether or not it was ever real. */
export type Standing = 'current' | 'behind' | 'former' | 'unknown';

const newestOf = (key: Key): string => key.at(-1) ?? '';

const acceptedIn = ({ hashes, former, presumed = [] }: Pin): string[] => [
  ...hashes,
  ...former,
  ...presumed.flat(),
];

/** Notes the time for each generation that is not the newest, and lists no key twice. */
function tidied(pin: Pin): Pin {
  const [accepted, now] = [acceptedIn(pin), Date.now()];
  const replaced = accepted.filter((hash) => hash !== newestOf(pin.hashes));
  const declined = new Map(pin.declined?.map((key) => [newestOf(key), key]));
  for (const hash of accepted) declined.delete(hash);
  return {
    ...pin,
    former: [...new Set(pin.former)].filter((hash) => !pin.hashes.includes(hash)),
    declined: [...declined.values()].slice(-MAX_DECLINED),
    ended: Object.fromEntries(replaced.map((hash) => [hash, pin.ended?.[hash] ?? now])),
  };
}

export class Contacts {
  private readonly pins = new Map<Id, Pin>();
  /** Keys that someone has given for a user, and that their pin did not cover. */
  private readonly doubted = new Map<Id, Map<string, Key>>();
  private readonly unsaved = new Map<Id, Pin>();
  private readonly queue = new Queue();
  private readonly mark: ChangeMark;

  constructor(private readonly storage: Storage) {
    this.mark = new ChangeMark(storage, 'changed users');
  }

  /** Takes in what another tab has pinned, accepted or verified. */
  reread(): Promise<void> {
    return this.change([], () => undefined);
  }

  /** Takes in the keys that one source names. Of several for a user, the last is their present one. */
  observe(claims: Claim[]): Promise<void> {
    return this.change(claims, () => {
      const fresh = new Set<Id>();
      for (const { user_id, hashes } of claims) {
        const pin = this.pins.get(user_id);
        if (!pin || fresh.has(user_id)) {
          fresh.add(user_id);
          const presumed = pin ? [...(pin.presumed ?? []), pin.hashes] : [];
          this.put(user_id, { hashes, former: [], presumed });
        } else if (hashes.length > pin.hashes.length && extendsKeys(hashes, pin.hashes)) {
          const wasVerified = !!pin.verified || pin.wasVerified;
          this.put(user_id, { ...pin, hashes, verified: false, wasVerified });
        } else if (this.standingOf({ user_id, hashes }) === 'unknown')
          this.doubt(user_id, [hashes]);
      }
    });
  }

  /** Of a key that has been observed. */
  standingOf({ user_id, hashes }: Claim): Standing {
    const [pin, newest] = [this.pins.get(user_id), newestOf(hashes)];
    if (!pin) return 'unknown';
    if (extendsKeys(pin.hashes, hashes))
      return hashes.length < pin.hashes.length ? 'behind' : 'current';
    const isSettled =
      acceptedIn(pin).includes(newest) || pin.declined?.some((key) => newestOf(key) === newest);
    return isSettled ? 'former' : 'unknown';
  }

  /** Gives why a signature of that time by this key is not its user's, if it is not. */
  objectionTo({ user_id, hashes }: Claim, time: number): string | undefined {
    const [pin, newest] = [this.pins.get(user_id), newestOf(hashes)];
    if (!pin || !acceptedIn(pin).includes(newest))
      return 'It was signed with a key that you have not accepted';
    // Or whoever has a lost device could go on writing, in a chain that has not heard of the loss.
    const isLate = time > (pin.ended?.[newest] ?? Infinity) + CLOCK_SLACK_MS;
    return isLate ? 'It was signed with a key that its sender had replaced by then' : undefined;
  }

  isVerified(claim: Claim): boolean {
    return !!this.pins.get(claim.user_id)?.verified && this.standingOf(claim) === 'current';
  }

  wasVerified(userId: Id): boolean {
    return !!this.pins.get(userId)?.wasVerified;
  }

  isDisputed(userId: Id): boolean {
    return this.disputed(userId).length > 0;
  }

  /** The newest hash of each key that has been seen for the user, and does not count as theirs. */
  unaccepted(userId: Id): string[] {
    return this.unacceptedKeys(userId).map(newestOf);
  }

  /** Makes this the user's key, and vouches for no other. The one that was pinned is a former one. */
  pin({ user_id, hashes }: Claim, verified = false): Promise<void> {
    return this.change([{ user_id }], () => {
      const old = this.pins.get(user_id) ?? { hashes, former: [] };
      const { presumed = [], declined = [] } = old;
      this.put(user_id, {
        ...{ ...old, hashes, verified, wasVerified: false },
        former: [...old.former, ...old.hashes],
        presumed: verified ? [] : presumed,
        declined: [...declined, ...this.disputed(user_id), ...(verified ? presumed : [])],
      });
    });
  }

  /**
   * For the key that this device holds. What was pinned for the user on the instance's word does
   * not count as theirs, unless `keepsPinned`.
   */
  pinOwn({ user_id, hashes }: Claim, keepsPinned = false): Promise<void> {
    return this.change([{ user_id }], () => {
      const old = this.pins.get(user_id) ?? { hashes, former: [] };
      // Another of the user's devices may have added a generation.
      const isSame = extendsKeys(old.hashes, hashes);
      if (isSame && old.held) return;
      const earlier = [old.hashes, ...(old.presumed ?? [])];
      const isKept = keepsPinned || old.held;
      if (!isKept) this.doubt(user_id, earlier);
      this.put(user_id, {
        ...{ ...old, hashes: isSame ? old.hashes : hashes, presumed: [], held: true },
        former: [...old.former, ...(isKept ? earlier.flat() : [])],
        verified: false,
      });
    });
  }

  /** Counts one of `unaccepted` as an earlier key of the user's. Tells whether there was such a key. */
  acceptEarlier(userId: Id, newest: string): Promise<boolean> {
    return this.change([{ user_id: userId }], () => {
      const pin = this.pins.get(userId);
      const key = this.unacceptedKeys(userId).find((each) => newestOf(each) === newest);
      if (pin && key) this.put(userId, { ...pin, former: [...pin.former, ...key] });
      return key !== undefined;
    });
  }

  private doubt(userId: Id, keys: Key[]): void {
    const doubted = this.doubted.get(userId) ?? new Map<string, Key>();
    for (const key of keys) doubted.set(newestOf(key), key);
    this.doubted.set(userId, doubted);
  }

  private disputed(user_id: Id): Key[] {
    return [...(this.doubted.get(user_id)?.values() ?? [])].filter(
      (hashes) => this.standingOf({ user_id, hashes }) === 'unknown',
    );
  }

  private unacceptedKeys(userId: Id): Key[] {
    return [...(this.pins.get(userId)?.declined ?? []), ...this.disputed(userId)];
  }

  /** Runs `edit` on the pins as they are stored at this moment, and stores those that it puts. */
  private change<Result>(users: Pick<Claim, 'user_id'>[], edit: () => Result): Promise<Result> {
    return this.queue.run(async () => {
      await this.mark.whenChanged(() => this.read([...this.pins.keys()]));
      await this.read(users.map(({ user_id }) => user_id).filter((id) => !this.pins.has(id)));
      const result = edit();
      await this.save();
      return result;
    });
  }

  private async read(userIds: Id[]): Promise<void> {
    await Promise.all(
      [...new Set(userIds)].map(async (id) => {
        const stored = await this.storage.get<Pin>(`user ${id}`);
        if (!stored) return;
        this.pins.set(id, stored);
        if (!stored.ended && acceptedIn(stored).length > 1) this.put(id, stored);
      }),
    );
  }

  private put(userId: Id, pin: Pin): void {
    this.pins.set(userId, pin);
    this.unsaved.set(userId, pin);
  }

  private async save(): Promise<void> {
    const changed = [...this.unsaved].map(([id, pin]) => [id, tidied(pin)] as const);
    if (changed.length === 0) return;
    this.unsaved.clear();
    for (const [id, pin] of changed) this.pins.set(id, pin);
    await Promise.all(changed.map(([id, pin]) => this.storage.set(`user ${id}`, pin)));
    await this.mark.set();
  }
}
