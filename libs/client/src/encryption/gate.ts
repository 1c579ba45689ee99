/** All that a client loads of encryption until it meets some. Every call, upload and event passes here. */
import type { Comment, Id, Post, ServerPayload } from '@eludris/todel';
import { EludrisError, EncryptionError } from '../errors';
import type { InstanceClient } from '../instance-client';
import type { Api } from '../operations';
import type { Input } from '../requests';
import type { Recheck } from '../rest';
import type { Engine } from './engine';
import { UNREAD, withheld } from './fields';
import { hasStatus, PlaceLookup } from './place-lookup';
import { itemKindOf, itemsIn, looksEncrypted, placesIn } from './shown';
import { CALLS, EVENTS, type Treatment, type WritingCall } from './treatments';
import type { Encryption, EncryptionChange, KeyStore } from './types';

export interface Host {
  client: InstanceClient;
  /** On an instance that the user visits. Their own key is their home's. */
  home?: EncryptionGate;
  /** These calls go to the instance as they are. */
  api: Api;
  announce: (change: EncryptionChange) => void;
  lookup: PlaceLookup;
}

interface Wiring extends Omit<Host, 'lookup'> {
  /** As `api`. */
  send: (name: keyof Api, input: Input, recheck?: Recheck) => Promise<unknown>;
  /** This instance's part of the user's store. */
  storeIn: (whole: KeyStore) => Promise<KeyStore>;
}

export type { Input };

export const IN_USE = 'format';

const METHODS = [
  ...['status', 'setUp', 'recover', 'replaceRecoveryCode', 'renew', 'startOver', 'forget'],
  ...['requestPairing', 'pair', 'finishPairing', 'contact', 'verify', 'accept', 'place', 'enable'],
  ...['letIn', 'setAdmin', 'rotate', 'acceptFork', 'inviteSecret', 'join'],
] as Exclude<keyof Encryption, 'isInUse' | 'isEncrypted'>[];

interface Session {
  token: string | undefined;
  store: KeyStore;
  /** Whether the store has been used for encryption. It is a promise while the store is being asked. */
  isInUse?: boolean | Promise<boolean>;
  loading?: Promise<Engine>;
  engine?: Engine;
}

/** A write that was waiting to be sent in the clear, and must be sealed after all. */
class TurnedEncrypted extends Error {}

/** One that cannot be read may well hold pins. */
const wasUsed = (store: KeyStore): Promise<boolean> =>
  Promise.resolve()
    .then(() => store.get(IN_USE))
    .then(Boolean, () => true);

function hasWords({ clear }: Treatment, { body }: Input): boolean {
  if (!clear) return true;
  return Object.entries(body ?? {}).some(
    ([name, value]) => value !== undefined && !clear.includes(name),
  );
}

/** What is left of an event when nothing can be verified. */
function unread(payload: ServerPayload, treatment: Treatment): ServerPayload | undefined {
  const kind = itemKindOf(treatment);
  const [item] = 'd' in payload ? itemsIn(treatment, payload.d) : [];
  if (kind && item) return { ...payload, d: withheld(kind, item) } as ServerPayload;
  if (payload.op !== 'MESSAGE_UPDATE') return treatment.hasText ? undefined : payload;
  const { channel_id, message_id, edited_at } = payload.d;
  return { ...payload, d: { channel_id, message_id, edited_at, data: {}, encryption: UNREAD } };
}

export class EncryptionGate {
  readonly encryption: Encryption;
  private readonly lookup: PlaceLookup;
  private latest: Session | undefined;
  private backlog: Promise<void> | undefined;
  /** Ends once each event so far that may have shown an encrypted place has been taken in. */
  private news: Promise<void> | undefined;

  constructor(private readonly wiring: Wiring) {
    const engine = () => this.session.engine;
    this.lookup = new PlaceLookup(wiring.client, wiring.api, () => !!engine()?.own.identity);
    const methods = METHODS.map((name) => [
      name,
      async (...values: unknown[]) =>
        Reflect.apply((await this.load()).methods[name], undefined, values) as unknown,
    ]);
    this.encryption = {
      ...(Object.fromEntries(methods) as Encryption),
      isEncrypted: (placeId) => engine()?.places.isPinned(placeId) ?? false,
      get isInUse() {
        return engine() !== undefined;
      },
    };
  }

  /** The engine, if the store or the instance has shown a need for it. */
  async ready(): Promise<Engine | undefined> {
    return (await this.isNeeded()) ? this.load() : undefined;
  }

  load(): Promise<Engine> {
    const { session, wiring, lookup } = this;
    // Also if it fails: the next need tries again, and nothing goes out in the clear meanwhile.
    session.isInUse = true;
    const start = async (): Promise<Engine> => {
      const store = await wiring.storeIn((wiring.home?.session ?? session).store);
      const { Engine } = await import('./engine');
      return (session.engine = await Engine.start({ ...wiring, lookup }, store));
    };
    return (session.loading ??= start().catch((error: unknown) => {
      session.loading = undefined;
      throw error;
    }));
  }

  async call(name: keyof Api, input: Input): Promise<unknown> {
    const treatment = CALLS[name];
    const placeId = hasWords(treatment, input) ? await this.placeFor(treatment, input) : undefined;
    if (placeId === undefined) return this.pass(name, input);
    const refused = async (error: unknown): Promise<never> => {
      // An empty message gets the route's own reason, such as that the channel has been deleted.
      if (name === 'postMessage' && hasStatus(error, 404))
        await this.wiring.send(name, { channelId: placeId, body: {} });
      throw error;
    };
    return this.write(placeId, {
      plain: (recheck) => this.pass(name, input, recheck),
      sealed: (engine) => engine.seal(name as WritingCall, input, placeId),
      refused,
    });
  }

  /** Nothing is written until it is known which of the two ways is the right one. */
  async write<Result>(
    placeId: Id,
    ways: {
      plain: (recheck: Recheck) => Promise<Result>;
      sealed: (engine: Engine) => Promise<Result>;
      /** For when the instance does not say. */
      refused?: (error: unknown) => Promise<never>;
    },
  ): Promise<Result> {
    const isEncrypted = () => this.isEncrypted(placeId).catch(ways.refused);
    const recheck: Recheck = async (mayHaveArrived) => {
      if (!(await isEncrypted())) return;
      if (!mayHaveArrived) throw new TurnedEncrypted();
      throw new EncryptionError(
        'refused',
        'Encryption has been turned on here, and this may have arrived before that. It was not sent again.',
      );
    };
    if (!(await isEncrypted())) {
      try {
        return await ways.plain(recheck);
      } catch (error) {
        const isOvertaken =
          error instanceof EludrisError && error.response?.value_name === 'ciphertext';
        if (isOvertaken) await (await this.load()).places.refresh(placeId);
        if (!(
          error instanceof TurnedEncrypted ||
          (isOvertaken && this.encryption.isEncrypted(placeId))
        ))
          throw error;
      }
    }
    return ways.sealed(await this.load());
  }

  receive(payload: ServerPayload, deliver: (payload: ServerPayload) => void): void {
    const [treatment = {}, data] = [EVENTS[payload.op], 'd' in payload ? payload.d : undefined];
    const isSign = !!(treatment.gives ?? treatment.hasHandler) && looksEncrypted(data);
    this.lookup.heardAt = Date.now();
    if (payload.op === 'INTERACTION_CREATE')
      this.lookup.noteWithin(payload.d.id, payload.d.channel_id);
    this.noteWritten(treatment, data);
    const open = async (): Promise<void> => {
      const opened = await (isSign ? this.load() : this.ready()).then(
        (engine) => (engine ? engine.receive(payload) : payload),
        () => unread(payload, treatment),
      );
      if (opened) deliver(opened);
    };
    this.inOrder(() => (isSign || this.isNeeded() !== false ? open() : deliver(payload)));
    if (isSign && !itemKindOf(treatment) && !treatment.hasText) this.news = this.backlog;
  }

  /** Opening takes time, and what comes meanwhile must not overtake it. */
  inOrder(step: () => Promise<void> | void): void {
    const running = this.backlog ? this.backlog.then(step) : step();
    if (!running) return;
    const done = running.catch(console.error).then(() => {
      if (this.backlog === done) this.backlog = undefined;
    });
    this.backlog = done;
  }

  /** A call with nothing in it to hide. */
  private async pass(name: keyof Api, input: Input, recheck?: Recheck): Promise<unknown> {
    const treatment = CALLS[name];
    const send = async (body = input.body): Promise<unknown> => {
      const reply = await this.wiring.send(name, { ...input, body }, recheck);
      if (!treatment.gives) return reply;
      this.lookup.notePlaces(placesIn(treatment, reply, Number(input.sphereId) || undefined));
      this.noteWritten(treatment, reply);
      const engine = await (looksEncrypted(reply) ? this.load() : this.ready());
      return engine ? engine.openReply(name, input, reply) : reply;
    };
    const engine = await this.ready();
    return engine && treatment.hasHandler ? engine.handle(name, input, send) : send();
  }

  private noteWritten(treatment: Treatment, whole: unknown): void {
    if (treatment.gives === 'message') return;
    for (const item of itemsIn(treatment, whole)) this.lookup.noteWritten(item as Post | Comment);
  }

  /** Gives nothing for a call that writes to no place, or to none that could be encrypted. */
  private async placeFor({ writesTo }: Treatment, input: Input): Promise<Id | undefined> {
    if (!writesTo) return undefined;
    if (writesTo === 'channel') return Number(input.channelId);
    const engine = await this.readyToWrite();
    if (writesTo === 'sphere')
      return (engine?.places ?? this.lookup).sphereIdOf(
        (input.sphereId ?? input.sphere) as Id | string,
      );
    if (writesTo === 'interaction') return this.placeOfInteraction(Number(input.interactionId));
    const id = Number(writesTo === 'post' ? input.postId : input.commentId);
    const known = (await engine?.sphereOfWritten(id)) ?? this.lookup.placeOf(id);
    if (known !== undefined) return known;
    const written = await (writesTo === 'post'
      ? this.call('getPost', { postId: id })
      : this.call('getComment', { commentId: id }));
    return (written as Post | Comment).sphere_id;
  }

  /** Only its event says where an interaction is. */
  private async placeOfInteraction(id: Id): Promise<Id | undefined> {
    const placeId = this.lookup.placeOf(id);
    if (placeId !== undefined) return placeId;
    const hasPins = (await this.ready())?.places.hasAny;
    if (!hasPins && (await this.wiring.api.getChains()).length === 0) return undefined;
    throw new EncryptionError(
      'refused',
      'This bot is in encrypted places, so only the client that has heard an interaction can answer it.',
    );
  }

  private async isEncrypted(placeId: Id): Promise<boolean> {
    await this.news;
    const engine = await this.readyToWrite();
    if (engine) return engine.places.isEncrypted(placeId);
    const found = await this.lookup.find(placeId);
    return found.isEncrypted && (await this.load()).places.take(placeId, found);
  }

  /** As `ready`, with all that other tabs have stored by now. */
  private async readyToWrite(): Promise<Engine | undefined> {
    const { session } = this.wiring.home ?? this;
    if (session.isInUse === false && (await wasUsed(session.store))) session.isInUse = true;
    const engine = await this.ready();
    await engine?.places.reread();
    return engine;
  }

  /** It is no promise once it is known, so that plain events are delivered at once. */
  private isNeeded(): boolean | Promise<boolean> {
    const { session, wiring } = this;
    if (wiring.home) return session.isInUse ?? wiring.home.isNeeded();
    if (!session.token) return session.isInUse ?? false;
    return (session.isInUse ??= wasUsed(session.store).then(
      (isUsed) => (session.isInUse = session.isInUse === true || isUsed),
    ));
  }

  /** Another token may be another user's. */
  private get session(): Session {
    const { token } = this.wiring.client;
    if (this.latest && this.latest.token === token) return this.latest;
    this.latest?.engine?.stop();
    const { keyStore = new Map<string, unknown>() } = this.wiring.client.options;
    return (this.latest = { token, store: keyStore });
  }
}
