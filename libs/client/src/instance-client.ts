/** All that a client does on one instance, be that its home or a host that it visits. */
import {
  applyEvent,
  type Attachment,
  type FileData,
  type GatewayEvent,
  type Id,
  type InstanceInfo,
  type InteractionAnswer,
  type InteractionCreate,
  type Member,
  type Message,
  type MessageCreate,
  type ServerPayload,
  type Snapshot,
} from '@eludris/todel';
import { EncryptionGate } from './encryption/gate';
import type { Encryption, EncryptionChange, KeyStore } from './encryption/types';
import { EludrisError } from './errors';
import type { GatewayStatus } from './gateway';
import { OPERATIONS, type Api } from './operations';
import { exchangeFor, queryOf, type Input } from './requests';
import { fetchBlob, Rest, type Recheck } from './rest';
import { sendFile, type UploadOptions } from './upload';
import type { CallOptions, VoiceCall } from './voice/call';

export interface ClientOptions {
  token?: string;
  /** A rate limit that would take longer to wait out is thrown instead. A minute by default. */
  maxWaitMs?: number;
  /** How often a call that is safe to repeat is tried in an outage. 9 by default, which take about 35 s. */
  maxAttempts?: number;
  /** Spheres then list no member but the user. */
  lazyMembers?: boolean;
  /** With `subscribed`, presence is heard only of friends and of the spheres given to `subscribe`. */
  presence?: 'subscribed';
  /** Where this user's keys, and those of others, outlive the process. By default they do not. */
  keyStore?: KeyStore;
}

export interface Sending {
  rest?: Rest;
  recheck?: Recheck;
}

type Events = {
  [Payload in ServerPayload as Payload['op']]: 'd' extends keyof Payload ? Payload['d'] : undefined;
} & {
  /** Every payload, after `state` has taken it in. */
  payload: ServerPayload;
  status: GatewayStatus;
  encryption: EncryptionChange;
};

const PAGE_SIZE = 100;
/** The server says sooner that a bot has not answered, unless the connection is down. */
const ANSWER_PATIENCE_MS = 20_000;

const ABOUT_MEMBERS = /^(SPHERE_MEMBER_|USER_UPDATE|PRESENCE_UPDATE|ROLE_DELETE)/;

export abstract class InstanceClient {
  readonly api: Api;
  readonly encryption: Encryption;
  abstract readonly token: string | undefined;
  abstract readonly options: ClientOptions;
  status: GatewayStatus = 'closed';
  /** What the user can see, kept current from `connect` on. It is changed in place. */
  state: Snapshot | undefined;
  /** The latest call, which may have ended. */
  voice: VoiceCall | undefined;
  protected instanceInfo: InstanceInfo | undefined;
  /** The home's client, and those for its hosts. */
  private readonly family: InstanceClient[];
  private readonly gate: EncryptionGate;
  private readonly rest: Rest;
  private readonly listeners = new Map<string, Set<(data: never) => unknown>>();

  /** `apiUrl` is what a route's path is added to. */
  protected constructor(
    protected readonly apiUrl: string,
    { maxWaitMs, maxAttempts }: ClientOptions,
    private readonly homeClient?: InstanceClient,
  ) {
    this.rest = new Rest(maxWaitMs, maxAttempts);
    (this.family = homeClient?.family ?? []).push(this);
    const apiOf = (call: (name: keyof Api, input: Input) => Promise<unknown>) =>
      Object.fromEntries(
        Object.keys(OPERATIONS).map((name) => [
          name,
          (input = {}) => call(name as keyof Api, input),
        ]),
      ) as unknown as Api;
    this.gate = new EncryptionGate({
      client: this,
      home: homeClient?.gate,
      api: apiOf((name, input) => this.call(name, input)),
      send: (name, input, recheck) => this.call(name, input, { recheck }),
      storeIn: (whole) => this.storeIn(whole),
      announce: (change) => this.emit('encryption', change),
    });
    this.api = apiOf((name, input) => this.gate.call(name, input));
    this.encryption = this.gate.encryption;
  }

  /** Resolves with the first snapshot. A later AUTHENTICATED means that events were missed. */
  abstract connect(): Promise<Snapshot>;

  abstract subscribe(sphereIds: Id[]): Promise<void>;

  async info(): Promise<InstanceInfo> {
    return (this.instanceInfo ??= await this.api.getInstanceInfo());
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof Events>(name: Name, listener: (data: Events[Name]) => unknown): () => void {
    this.listeners.set(name, (this.listeners.get(name) ?? new Set()).add(listener));
    return () => void this.listeners.get(name)?.delete(listener);
  }

  /** Marks every channel as read, or those of one sphere, however many they are. */
  async markAllRead(sphereId?: Id): Promise<void> {
    for (let remaining = 1; remaining > 0;)
      ({ remaining } = await this.api.markAllRead({ body: { sphere_id: sphereId } }));
  }

  /** Fills in the members of one sphere in `state`, which events then keep current. */
  async loadMembers(sphereId: Id): Promise<void> {
    const meanwhile: ServerPayload[] = [];
    const stop = this.on(
      'payload',
      (payload) => ABOUT_MEMBERS.test(payload.op) && meanwhile.push(payload),
    );
    const members = await this.fetchMembers(sphereId).finally(stop);
    const sphere = this.state?.spheres.find(({ id }) => id === sphereId);
    if (!this.state || !sphere) return;
    // The answer may be older than these events, and applying one twice does no harm.
    const loaded = { ...structuredClone({ ...sphere, members: [] }), members };
    const scratch = { ...this.state, spheres: [loaded], conversations: [], relationships: [] };
    for (const event of meanwhile) applyEvent(scratch, event as GatewayEvent);
    sphere.members = loaded.members;
  }

  /** Retries through a break, and is still stored once. So is one that is sent again with its `nonce`. */
  send(channelId: Id, message: string | MessageCreate): Promise<Message> {
    return this.api.postMessage({
      channelId,
      body: typeof message === 'string' ? { content: message } : message,
    });
  }

  /** Uses a bot's command, component or form, and gives the first answer. It takes a connection. */
  async interact(channelId: Id, body: InteractionCreate): Promise<InteractionAnswer> {
    // The answer can come ahead of the reply that says what it is an answer to.
    const heard: InteractionAnswer[] = [];
    let wake = (): void => undefined;
    const stop = this.on('INTERACTION_ANSWER', (answer) => {
      heard.push(answer);
      wake();
    });
    const giveUpAt = Date.now() + ANSWER_PATIENCE_MS;
    const timer = setInterval(() => wake(), 1000);
    try {
      const { id } = await this.api.createInteraction({ channelId, body });
      for (;;) {
        const answer = heard.find(({ interaction_id }) => interaction_id === id);
        if (answer && answer.type !== 'FAILED') return answer;
        if (answer || Date.now() > giveUpAt)
          throw new EludrisError(408, { message: 'The bot did not answer' });
        await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      clearInterval(timer);
      stop();
    }
  }

  /** Leaves any other call first. It resolves before the call connects: follow that with `onChange`. */
  async joinCall(channelId: Id, options: CallOptions = {}): Promise<VoiceCall> {
    const { VoiceCall } = await import('./voice/call');
    const left = new Set<VoiceCall | undefined>([undefined]);
    // Another call of this method may have got here first, also on another instance.
    for (let other; (other = this.family.find(({ voice }) => !left.has(voice))?.voice);) {
      left.add(other);
      await other.leave();
    }
    return (this.voice = new VoiceCall(this.api, channelId, options));
  }

  /** A channel's messages from the newest back, or with `after` from there forward. */
  async *history(
    channelId: Id,
    { before, after }: { before?: Id; after?: Id } = {},
  ): AsyncGenerator<Message> {
    const sort = after === undefined ? 'newest' : 'oldest';
    for (;;) {
      const page = await this.api.getMessages({ channelId, before, after, sort, limit: PAGE_SIZE });
      if (sort === 'newest') before = page[0]?.id;
      else after = page.at(-1)?.id;
      yield* sort === 'newest' ? page.reverse() : page;
      if (page.length < PAGE_SIZE) return;
    }
  }

  async upload(file: Blob, options: UploadOptions = {}): Promise<FileData> {
    const plain = async (recheck?: Recheck): Promise<FileData> => {
      const url = `${this.filesUrl}/${options.bucket ?? 'attachments'}`;
      const send = () => sendFile(url, this.headers(), file, options);
      return (await this.rest.run({
        limitKey: url,
        isRepeatable: false,
        send,
        recheck,
      })) as FileData;
    };
    await (this.homeClient ?? this).info();
    if (options.channelId === undefined) return plain();
    return this.gate.write(options.channelId, {
      plain,
      sealed: ({ files }) => files.upload(file, options),
    });
  }

  /** An attachment's content. An encrypted one is checked and opened. */
  async download(attachment: Attachment): Promise<Blob> {
    await (this.homeClient ?? this).info();
    const blob = await fetchBlob(this.fileUrl(attachment.file));
    return attachment.encryption ? (await this.gate.load()).files.open(blob, attachment) : blob;
  }

  /** Needs `info` or `connect` to have been awaited. */
  fileUrl(
    { bucket, id, key }: { bucket: string; id: Id; key?: string },
    { size, download }: { size?: number; download?: boolean } = {},
  ): string {
    return `${this.filesUrl}/${bucket}/${id}${download ? '/download' : ''}${queryOf({ size, key })}`;
  }

  /** What a file's bucket is added to. */
  protected get filesUrl(): string {
    return (this.homeClient ?? this).instanceInfo?.effis_url ?? '';
  }

  protected headers(): Record<string, string> {
    return this.token ? { Authorization: this.token } : {};
  }

  protected call(
    name: keyof Api,
    input: Input,
    { rest = this.rest, recheck }: Sending = {},
  ): Promise<unknown> {
    return rest.run({ ...exchangeFor(this.apiUrl, this.headers(), name, input), recheck });
  }

  /** This instance's part of the user's key store. */
  protected storeIn(whole: KeyStore): Promise<KeyStore> {
    return Promise.resolve(whole);
  }

  protected async fetchMembers(sphere: Id): Promise<Member[]> {
    return (await this.api.getSphere({ sphere })).members;
  }

  protected async loadKeys(): Promise<void> {
    await this.gate.ready();
  }

  /** After all the payloads so far, which may take a while to open. */
  protected inOrder(step: () => void): void {
    this.gate.inOrder(step);
  }

  /** Opens a payload, brings `state` up to it, and tells the listeners. */
  protected take(received: ServerPayload, onSnapshot?: (snapshot: Snapshot) => void): void {
    this.gate.receive(received, (payload) => {
      if (payload.op === 'AUTHENTICATED') {
        this.state = payload.d;
        onSnapshot?.(payload.d);
      } else if (this.state && 'd' in payload && payload.s && payload.op !== 'PONG')
        applyEvent(this.state, payload as GatewayEvent);
      this.emit('payload', payload);
      this.emit(payload.op, 'd' in payload ? payload.d : undefined);
    });
  }

  protected emit(name: string, data: unknown): void {
    for (const listener of this.listeners.get(name) ?? []) {
      // In a promise, so that a listener's error is reported and still costs no later event.
      void new Promise((resolve) => resolve(listener(data as never)));
    }
  }
}
