import type { Id, OwnKeys } from '@eludris/todel';

/**
 * Keeps JSON values for one user. A `Map` will do, and each method may return a promise.
 * The values whose names start with `secret ` must be kept as a password is.
 */
export interface KeyStore {
  get(name: string): unknown;
  set(name: string, value: unknown): unknown;
  delete(name: string): unknown;
  keys(): Iterable<string> | Promise<Iterable<string>>;
}

/** What keeps a user from writing in an encrypted place. */
export type Obstacle =
  /** This device does not hold the user's key. */
  | 'needs-key'
  /** The place has no chain, or none that anyone can add to. */
  | 'not-started'
  /** Nobody has let the user into the roster. */
  | 'outside'
  /** No member has been online to hand over the place's key, or no admin to remove one who `wasRemoved`. */
  | 'waiting'
  | 'changed-key'
  /** The instance shows a chain that differs from the one that this device has seen. */
  | 'forked'
  | 'tampered'
  /** The browser or runtime is too old, or the page is not served over HTTPS. */
  | 'unsupported';

export type EncryptionProblem = Obstacle | 'wrong-code' | 'refused';

export interface OwnKeyStatus {
  state: 'none' | 'untrusted' | 'trusted';
  /** Another device has answered `requestPairing`, and shows a code. */
  awaitsCode: boolean;
  /** A recovery code that this device has made. It is given until it has been passed to `recover`. */
  newRecoveryCode?: string;
  sessionId: Id;
  sessions: OwnKeys['sessions'];
}

export interface PlaceStatus {
  state: 'off' | 'ready' | Obstacle;
  /** For a person to read. */
  reason?: string;
  /** The conversation, the sphere or the restricted channel whose roster this is. */
  placeId: Id;
  /** The roster. After a fork, the instance's. Those who have left or were removed get no new key. */
  members: {
    userId: Id;
    isAdmin: boolean;
    isVerified: boolean;
    /** Says the instance. The next sender takes them out. */
    hasLeft?: boolean;
    /** This device has seen their removal or the end of their invite, and this roster lacks that. */
    wasRemoved?: boolean;
  }[];
  /** Those who see the place, says the instance, and cannot read it. */
  waiting: {
    userId: Id;
    hasKey: boolean;
    /** They were removed or had left before. Ask about each of them by name. */
    wasRemoved?: boolean;
  }[];
  /** Those whose other key must be accepted. */
  changed: Id[];
  /** Those who were verified, and have renewed their key since. `verify` or `accept` takes them off this list. */
  verifyAgain: Id[];
  /**
   * The live invites whose links let their holders read. `tag` is the `inviteTag` of the code, and
   * the link stops doing so when one of `endsWith` leaves.
   */
  invites: { tag: string; endsWith: Id[] }[];
  isAdmin: boolean;
  mayAdd: boolean;
}

export interface Contact {
  state: 'no-key' | 'pinned' | 'verified' | 'changed';
  /** Names their present key, for `accept`. */
  key?: string;
  /** Other keys that rosters have shown for them. What those have signed is `untrusted`. */
  otherKeys: string[];
  /** It is the same on both sides, unless someone stands between them. */
  safetyNumber?: string;
  untrustedSessions: number;
}

export interface EncryptionChange {
  /** Without it, the change may concern any place. */
  placeId?: Id;
  /** What has arrived as `locked` or `untrusted` may open now, if it is fetched again. */
  opensMore: boolean;
}

/** A place is a DM, a group, a sphere, or a channel in a sphere. */
export interface Encryption {
  /** Whether this client has met a key or an encrypted place, and has loaded the code for them. */
  readonly isInUse: boolean;
  /** By what this client has seen so far. Once true, nothing that the instance says undoes it. */
  isEncrypted(placeId: Id): boolean;

  /** Also finishes a change whose answer was lost, and gives a restored instance the present key. */
  status(): Promise<OwnKeyStatus>;
  /** Makes the user's key, and gives its recovery code. */
  setUp(): Promise<string>;
  /** On a device that has the key, this only confirms that the user holds the present code. */
  recover(recoveryCode: string): Promise<void>;
  /** Gives a new code. The old one then opens nothing but old backups. */
  replaceRecoveryCode(): Promise<string>;
  /** After a lost device: no other session reads what follows until it is paired again. Gives a new code. */
  renew(): Promise<string>;
  /** When every device and the code are lost. Others must accept the new key. Gives a new code. */
  startOver(password?: string): Promise<string>;
  /** On the new device. Then the old one calls `pair`, and this one `finishPairing` with the code from that. */
  requestPairing(): Promise<void>;
  pair(sessionId: Id): Promise<string>;
  finishPairing(pairingCode: string): Promise<void>;
  /** Takes all secrets out of the store, as logging out does. What is known of others stays. */
  forget(): Promise<void>;

  contact(userId: Id): Promise<Contact>;
  /** Notes that the two have compared this number. */
  verify(userId: Id, safetyNumber: string): Promise<void>;
  /** Takes their present key, and no other. With one of `otherKeys`, takes that as an earlier key of theirs. */
  accept(userId: Id, key?: string): Promise<void>;

  place(placeId: Id): Promise<PlaceStatus>;
  /** Turns encryption on, and lets in those with a key who see the place now, or only `userIds`. */
  enable(placeId: Id, userIds?: Id[]): Promise<void>;
  letIn(placeId: Id, userIds: Id[]): Promise<void>;
  setAdmin(placeId: Id, userId: Id, isAdmin: boolean): Promise<void>;
  rotate(placeId: Id): Promise<void>;
  /** Takes the roster that `place` has shown for a fork. Whoever `wasRemoved` stays out. */
  acceptFork(placeId: Id): Promise<void>;
  /** For an invite that the user has made as an admin. Whoever has it can let themself in, with `join`. */
  inviteSecret(sphereId: Id, inviteCode: string): Promise<string | undefined>;
  /** If the user has no key yet, it is done once they have. */
  join(sphereId: Id, secret: string): Promise<void>;
}
