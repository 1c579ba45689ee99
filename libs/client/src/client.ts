import {
  applyEvent,
  MAX_SUBSCRIBED_SPHERES,
  PREFIX,
  type Attachment,
  type FileData,
  type GatewayEvent,
  type Id,
  type InstanceInfo,
  type InteractionAnswer,
  type InteractionCreate,
  type Message,
  type MessageCreate,
  type ServerPayload,
  type Snapshot,
} from '@eludris/todel';
import { Attention } from './attention';
import { Commands } from './commands';
import { EncryptionGate } from './encryption/gate';
import type { Encryption, EncryptionChange, KeyStore } from './encryption/types';
import { EludrisError } from './errors';
import { Gateway, type GatewayStatus } from './gateway';
import { OPERATIONS, type Api } from './operations';
import { fetchAnswer, fetchBlob, randomKey, Rest } from './rest';
import { Subscription } from './subscription';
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
/** These take an Idempotency-Key, and so can be repeated. A `nonce` in their body is used as that. */
const WRITINGS = ['postMessage', 'createPost', 'createComment'];

const ABOUT_MEMBERS = /^(SPHERE_MEMBER_|USER_UPDATE|PRESENCE_UPDATE|ROLE_DELETE)/;

/** A header holds only ASCII. */
const keyFor = ({ nonce }: MessageCreate): string =>
  (nonce || randomKey()).replace(/[^!-~]/g, (unit) => unit.charCodeAt(0).toString(36));

/** Checked here, as `fetch` would report it as a network fault, which is tried again and again. */
function baseUrlOf(url: string): string {
  const text = typeof url === 'string' ? url.trim() : undefined;
  const isWhole = text !== undefined && /^https?:\/\//i.test(text) && URL.canParse(text);
  const isOnThisPage =
    text !== undefined && 'location' in globalThis && /^(\.{0,2}(\/|$))/.test(text);
  if (!isWhole && !isOnThisPage)
    throw new TypeError(
      `The instance's URL must start with https:// or http://, as in https://chat.example.org, and is ${JSON.stringify(url)}`,
    );
  return text.replace(/(\/+v0\.4)?\/*$/, '');
}

export class Client {
  readonly url: string;
  readonly api: Api;
  /** For a bot. */
  readonly commands: Commands;
  readonly encryption: Encryption;
  token: string | undefined;
  status: GatewayStatus = 'closed';
  /** What the user can see, kept current from `connect` on. It is changed in place. */
  state: Snapshot | undefined;
  /** The latest call, which may have ended. */
  voice: VoiceCall | undefined;
  private readonly rest: Rest;
  private readonly gate: EncryptionGate;
  private readonly listeners = new Map<string, Set<(data: never) => unknown>>();
  private readonly subscription = new Subscription();
  private readonly attention = new Attention();
  private gateway: Gateway | undefined;
  private instanceInfo: InstanceInfo | undefined;

  /** `url` is the instance's Oprish, with or without `/v0.4`. */
  constructor(
    url: string,
    readonly options: ClientOptions = {},
  ) {
    this.url = baseUrlOf(url);
    this.token = options.token;
    this.rest = new Rest(options.maxWaitMs, options.maxAttempts);
    const apiOf = (call: (name: keyof Api, input: Record<string, unknown>) => Promise<unknown>) =>
      Object.fromEntries(
        Object.keys(OPERATIONS).map((name) => [
          name,
          (input = {}) => call(name as keyof Api, input),
        ]),
      ) as unknown as Api;
    this.gate = new EncryptionGate({
      client: this,
      api: apiOf((name, input) => this.call(name, OPERATIONS[name], input)),
      announce: (change) => this.emit('encryption', change),
    });
    this.api = apiOf((name, input) => this.gate.call(name, input));
    this.encryption = this.gate.encryption;
    this.commands = new Commands(this.api);
    // One caller's failure, or an answer that comes too late, must not end the bot.
    this.on('INTERACTION_CREATE', (asked) => this.commands.handle(asked).catch(console.error));
  }

  async info(): Promise<InstanceInfo> {
    return (this.instanceInfo ??= await this.api.getInstanceInfo());
  }

  /** `code` is for an account with two-factor log-in, which fails about `code` without it. */
  async logIn(
    identifier: string,
    password: string,
    client = 'eludris/client',
    code?: string,
  ): Promise<string> {
    const platform = 'document' in globalThis ? 'browser' : 'node';
    return (this.token = (
      await this.api.createSession({ body: { identifier, password, platform, client, code } })
    ).token);
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof Events>(name: Name, listener: (data: Events[Name]) => unknown): () => void {
    this.listeners.set(name, (this.listeners.get(name) ?? new Set()).add(listener));
    return () => void this.listeners.get(name)?.delete(listener);
  }

  /** Resolves with the first snapshot. A later AUTHENTICATED means that events were missed. */
  async connect(): Promise<Snapshot> {
    const { pandemonium_url } = await this.info();
    const { token } = this;
    if (!token) throw new Error('Log in, or give the client a token, before connecting');
    const { lazyMembers, presence } = this.options;
    await this.commands.publish();
    await this.gate.ready();
    this.disconnect();
    return new Promise((resolve, reject) => {
      this.gateway = new Gateway({
        url:
          pandemonium_url +
          queryOf({ bulk: true, members: lazyMembers ? 'lazy' : undefined, presence }),
        token,
        subscription: this.subscription,
        attention: this.attention,
        onStatus: (status) =>
          this.gate.inOrder(() => {
            if (status === 'closed')
              reject(new EludrisError(401, { message: 'The session has ended' }));
            this.emit('status', (this.status = status));
          }),
        onPayload: (received) =>
          this.gate.receive(received, (payload) => {
            if (payload.op === 'AUTHENTICATED') resolve((this.state = payload.d));
            else if (this.state && 'd' in payload && payload.s && payload.op !== 'PONG')
              applyEvent(this.state, payload as GatewayEvent);
            this.emit('payload', payload);
            this.emit(payload.op, 'd' in payload ? payload.d : undefined);
          }),
      });
    });
  }

  disconnect(): void {
    this.gateway?.close();
  }

  /**
   * Names the spheres whose presence is heard, in place of the earlier ones, also after a break.
   * Resolves once the gateway has taken them, so load their members then.
   */
  subscribe(sphereIds: Id[]): Promise<void> {
    if (new Set(sphereIds).size > MAX_SUBSCRIBED_SPHERES)
      return Promise.reject(
        new RangeError(`At most ${MAX_SUBSCRIBED_SPHERES} spheres can be subscribed to`),
      );
    return this.subscription.set(sphereIds);
  }

  /** A user gets no push while any connection of theirs is looking, which each is until it says not. */
  setLooking(isLooking: boolean): void {
    this.attention.set(isLooking);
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
    const loaded = await this.api.getSphere({ sphere: sphereId }).finally(stop);
    const sphere = this.state?.spheres.find(({ id }) => id === sphereId);
    if (!this.state || !sphere) return;
    // The answer may be older than these events, and applying one twice does no harm.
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
    // Another call of this method may have got here first.
    for (let left; left !== this.voice;) await (left = this.voice)?.leave();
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
    const engine = options.channelId === undefined ? undefined : await this.gate.ready();
    const sealed = await engine?.files.upload(file, options);
    if (sealed) return sealed;
    const url = `${(await this.info()).effis_url}/${options.bucket ?? 'attachments'}`;
    const send = () => sendFile(url, this.headers(), file, options);
    return (await this.rest.run({ limitKey: url, isRepeatable: false, send })) as FileData;
  }

  /** An attachment's content. An encrypted one is checked and opened. */
  async download(attachment: Attachment): Promise<Blob> {
    await this.info();
    const blob = await fetchBlob(this.fileUrl(attachment.file));
    return attachment.encryption ? (await this.gate.load()).files.open(blob, attachment) : blob;
  }

  /** As `api.exportAccount`, but with no time limit, and not parsed: it can be large. */
  downloadExport(): Promise<Blob> {
    return fetchBlob(this.url + PREFIX + OPERATIONS.exportAccount.path, this.headers());
  }

  /** Needs `info` or `connect` to have been awaited. */
  fileUrl(
    { bucket, id, key }: { bucket: string; id: Id; key?: string },
    { size, download }: { size?: number; download?: boolean } = {},
  ): string {
    return `${this.instanceInfo?.effis_url ?? ''}/${bucket}/${id}${download ? '/download' : ''}${queryOf({ size, key })}`;
  }

  private headers(): Record<string, string> {
    return this.token ? { Authorization: this.token } : {};
  }

  private call(
    name: string,
    { method, path }: { method: string; path: string },
    { body, ...values }: Record<string, unknown>,
  ): Promise<unknown> {
    const query = Object.fromEntries(
      Object.entries(values).filter(([key]) => !path.includes(`{${key}}`)),
    );
    const filled = path.replace(/\{(\w+)\}/g, (_, key: string) =>
      encodeURIComponent(String(values[key])),
    );
    const isWriting = WRITINGS.includes(name);
    const key = isWriting && keyFor(body as MessageCreate);
    const headers = { ...this.headers(), ...(key && { 'Idempotency-Key': key }) };
    const request = { method, headers, body: JSON.stringify(body) };
    return this.rest.run({
      limitKey: `${name} ${String(values.channelId)}`,
      isRepeatable: isWriting || (['GET', 'PUT'].includes(method) && name !== 'joinSphere'),
      send: () => fetchAnswer(this.url + PREFIX + filled + queryOf(query), request),
    });
  }

  private emit(name: string, data: unknown): void {
    for (const listener of this.listeners.get(name) ?? []) {
      // In a promise, so that a listener's error is reported and still costs no later event.
      void new Promise((resolve) => resolve(listener(data as never)));
    }
  }
}

function queryOf(values: Record<string, unknown>): string {
  const present = Object.entries(values).filter(([, value]) => value !== undefined);
  return present.length === 0
    ? ''
    : `?${new URLSearchParams(present.map(([key, value]) => [key, String(value)])).toString()}`;
}
