/** Puts the parts of a client's encryption together. It is loaded when it is first needed. */
import { requireSupport, Unsupported } from '@eludris/encryption';
import type { Id } from '@eludris/todel';
import { EncryptionError } from '../errors';
import type { InstanceClient } from '../instance-client';
import type { Api } from '../operations';
import { userIdIn } from '../tokens';
import { enable, holdInvite, letIn, secretOfInvite, setAdmin } from './admitting';
import { handle, seal } from './calls';
import { Contacts } from './contacts';
import { openEvent } from './events';
import { Files } from './files';
import { IN_USE, type Host } from './gate';
import type { KeyChange } from './key-drafts';
import { asVisitor, OwnKey, type HeldKey } from './own-key';
import { Places } from './places';
import { Reader } from './reader';
import { openReply, sphereOfWritten } from './replies';
import { Room } from './room';
import { statusOf, statusWithout } from './status';
import { Storage } from './storage';
import type { Encryption, EncryptionChange, KeyStore } from './types';
import { Upkeep } from './upkeep';
import { accept, lookUp, verify } from './verifying';
import { Writer } from './writer';

const FORMAT = 1;

export type Parts = Pick<
  Engine,
  | 'client'
  | 'api'
  | 'storage'
  | 'own'
  | 'contacts'
  | 'places'
  | 'roomOf'
  | 'announce'
  | 'onRestored'
  | 'unsupported'
>;

export class Engine {
  readonly client: InstanceClient;
  readonly api: Api;
  readonly announce: (change: EncryptionChange) => void;
  readonly storage: Storage;
  /** With the ID that the user has on this instance. */
  readonly own: HeldKey;
  readonly contacts: Contacts;
  readonly places: Places;
  readonly files = new Files(this);
  readonly upkeep = new Upkeep(this);
  reader = new Reader(this);
  /** Why this runtime cannot encrypt. It must still know which places not to write to. */
  unsupported: EncryptionError | undefined;
  private readonly rooms = new Map<Id, Room>();
  private readonly key: OwnKey;
  /** Those for the hosts that the user visits. */
  private readonly abroad = new Set<Engine>();
  private visitorId: Id | undefined;
  /** Of the rosters, after a renewal. */
  private settling: Promise<void> | undefined;

  private constructor(
    host: Host,
    store: KeyStore,
    private readonly home: Engine | undefined,
  ) {
    ({ client: this.client, api: this.api, announce: this.announce } = host);
    this.storage = new Storage(store);
    this.contacts = new Contacts(this.storage);
    this.places = new Places(host, this.storage);
    this.key =
      home?.key ??
      new OwnKey({
        ...{ api: this.api, storage: this.storage, userId: userIdIn(this.client.token) },
        onChange: (...change) => this.takeKey(...change),
      });
    this.own = home
      ? asVisitor(this.key, () => this.client.state?.user.id ?? this.visitorId)
      : this.key;
    home?.abroad.add(this);
  }

  static async start(host: Host, store: KeyStore): Promise<Engine> {
    const engine = new Engine(host, store, await host.home?.load());
    const format = (await engine.storage.get<number>(IN_USE)) ?? FORMAT;
    if (format !== FORMAT)
      throw new EncryptionError(
        'refused',
        `The key store has format ${format}, which this client does not know.`,
      );
    await engine.storage.set(IN_USE, FORMAT);
    await engine.places.save();
    await requireSupport().catch((cause: unknown) => {
      if (!(cause instanceof Unsupported)) throw cause;
      engine.unsupported = new EncryptionError('unsupported', cause.message, { cause });
    });
    if (!engine.unsupported && !host.home && (await engine.own.read()))
      await engine.pinOwn(engine.own.held.userId);
    const { conversations = [], spheres = [] } = host.client.state ?? {};
    await engine.places.note([...conversations, ...spheres]);
    return engine;
  }

  get writer(): Writer {
    return new Writer(this, this.reader, this.files);
  }

  readonly roomOf = (id: Id): Room => {
    if (this.unsupported) throw this.unsupported;
    const room = this.rooms.get(id) ?? new Room(id, this);
    this.rooms.set(id, room);
    return room;
  };

  readonly onRestored = (id: Id): void => this.upkeep.deliver(id);

  /** Without an ID, all chains. */
  markBehind(id?: Id): void {
    for (const room of this.rooms.values()) room.replica.isBehind ||= room.id === (id ?? room.id);
  }

  readonly seal = seal.bind(undefined, this);
  readonly handle = handle.bind(undefined, this);
  readonly openReply = openReply.bind(undefined, this);
  readonly sphereOfWritten = sphereOfWritten.bind(undefined, this);
  readonly receive = openEvent.bind(undefined, this);

  stop(): void {
    this.storage.isClosed = true;
    this.upkeep.stop();
    this.home?.abroad.delete(this);
  }

  readonly methods: Omit<Encryption, 'isInUse' | 'isEncrypted'> = {
    status: () => this.supported.key.status(),
    setUp: () => this.supported.key.setUp(),
    recover: (code) => this.supported.key.recover(code),
    replaceRecoveryCode: () => this.supported.key.change('code'),
    renew: async () => {
      if (this.home) return this.home.methods.renew();
      const code = await this.supported.key.change('renewal');
      await Promise.all([this, ...this.abroad].map(async ({ settling }) => settling));
      return code;
    },
    startOver: async (password) => {
      if (this.home) return this.home.methods.startOver(password);
      // Pinned first, so that what the old key has signed still counts as the user's.
      await lookUp(this.supported, (await this.api.getOwnKeys()).user_id);
      return this.key.change('start-over', password);
    },
    requestPairing: () => this.supported.key.requestPairing(),
    pair: (sessionId) => this.supported.key.pair(sessionId),
    finishPairing: (code) => this.supported.key.finishPairing(code),
    forget: async () => {
      const home = this.home ?? this;
      await Promise.all([home, ...home.abroad].map((engine) => engine.dropSecrets()));
      await this.key.read();
    },

    contact: async (userId) => (await lookUp(this.supported, userId)).contact,
    verify: async (userId, number) => verify(await this.knowingOwnId(), userId, number),
    accept: async (userId, key) => accept(await this.knowingOwnId(), userId, key),

    place: async (id) =>
      this.unsupported
        ? statusWithout(this, id, this.unsupported)
        : statusOf(this, await this.roomAt(id)),
    enable: async (id, userIds) => enable(this, await this.roomAt(id), userIds),
    letIn: async (id, userIds) => letIn(this, await this.roomAt(id), userIds),
    setAdmin: async (id, userId, isAdmin) => setAdmin(await this.roomAt(id), userId, isAdmin),
    rotate: async (id) =>
      void (await (await this.roomAt(id)).settle({ asks: true, rotates: true })),
    acceptFork: async (id) => {
      const room = await this.roomAt(id);
      await room.acceptFork();
      this.announce({ placeId: room.id, opensMore: true });
    },
    inviteSecret: async (id, code) =>
      secretOfInvite(await this.knowingOwnId(), this.roomOf(id), code),
    join: async (id, secret) => holdInvite(await this.knowingOwnId(), this.roomOf(id), secret),
  };

  private get supported(): this {
    if (this.unsupported) throw this.unsupported;
    return this;
  }

  private async knowingOwnId(): Promise<Parts> {
    await this.supported.learnOwnId();
    return this;
  }

  private async takeKey(userId: Id | undefined, change?: KeyChange): Promise<void> {
    if (userId !== undefined) await this.pinOwn(userId, change === 'start-over');
    this.markBehind();
    if (change === 'renewal') this.settling = this.settleAll();
    if (this.client.status === 'open') this.upkeep.resume();
    this.announce({ opensMore: true });
    for (const engine of this.abroad) await engine.takeKey(engine.visitorId, change);
  }

  private async pinOwn(user_id: Id, keepsPinned?: boolean): Promise<void> {
    const hashes = this.key.identity?.known.hashes;
    if (hashes) await this.contacts.pinOwn({ user_id, hashes }, keepsPinned);
  }

  /** On a host. Pinned, or the host could show the user another key as their own. */
  async learnOwnId(known = this.client.state?.user.id): Promise<void> {
    if (!this.home) return;
    const user_id = known ?? this.visitorId ?? (await this.api.getUser({ user: '@me' })).id;
    if (user_id === this.visitorId) return;
    this.visitorId = user_id;
    await this.pinOwn(user_id);
  }

  /** After a renewal. It is not left to the next sender, whom the instance need not tell. */
  private async settleAll(): Promise<void> {
    // A call to a host that the user has left would make them its visitor again.
    if (this.home && this.client.status === 'closed') return;
    for (const { place_id } of await this.api.getChains().catch(() => []))
      await this.roomAt(place_id)
        .then((room) => room.settle({ asks: true }))
        .catch(() => undefined);
  }

  /** At once, and again after whatever is under way. */
  private async dropSecrets(): Promise<void> {
    await this.storage.dropSecrets();
    const busy = [this.key, ...this.rooms.values()];
    await Promise.all(busy.map((each) => each.alone(() => Promise.resolve())));
    this.rooms.clear();
    this.reader = new Reader(this);
    await this.storage.dropSecrets();
  }

  private async roomAt(placeId: Id): Promise<Room> {
    await this.learnOwnId();
    await this.places.reread();
    const room = this.roomOf(await this.places.chainFor(placeId));
    room.replica.isBehind ||= this.client.status !== 'open';
    return room;
  }
}
