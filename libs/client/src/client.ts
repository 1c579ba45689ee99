import { MAX_SUBSCRIBED_SPHERES, PREFIX, readHost, type Id, type Snapshot } from '@eludris/todel';
import { Attention } from './attention';
import { Commands } from './commands';
import { EludrisError } from './errors';
import { ExternalClient } from './external';
import { Gateway } from './gateway';
import { InstanceClient, type ClientOptions } from './instance-client';
import { OPERATIONS } from './operations';
import { queryOf } from './requests';
import { fetchBlob } from './rest';
import { Subscription } from './subscription';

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

export class Client extends InstanceClient {
  readonly url: string;
  /** For a bot. */
  readonly commands: Commands;
  token: string | undefined;
  private readonly subscription = new Subscription();
  private readonly attention = new Attention();
  private readonly externals = new Map<string, ExternalClient>();
  private gateway: Gateway | undefined;

  /** `url` is the instance's Oprish, with or without `/v0.4`. */
  constructor(
    url: string,
    readonly options: ClientOptions = {},
  ) {
    super(baseUrlOf(url) + PREFIX, options);
    this.url = baseUrlOf(url);
    this.token = options.token;
    this.commands = new Commands(this.api);
    // One caller's failure, or an answer that comes too late, must not end the bot.
    this.on('INTERACTION_CREATE', (asked) => this.commands.handle(asked).catch(console.error));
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

  async connect(): Promise<Snapshot> {
    const { pandemonium_url } = await this.info();
    const { token } = this;
    if (!token) throw new Error('Log in, or give the client a token, before connecting');
    const { lazyMembers, presence } = this.options;
    await this.commands.publish();
    await this.loadKeys();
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
          this.inOrder(() => {
            if (status === 'closed')
              reject(new EludrisError(401, { message: 'The session has ended' }));
            this.emit('status', (this.status = status));
          }),
        onPayload: (payload) => this.take(payload, resolve),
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

  /** The user on another instance, through this one. It is connected whenever this client is and they visit there. */
  external(host: string): ExternalClient {
    const name = /^\d+$/.test(host) ? undefined : readHost(host);
    if (!name)
      throw new TypeError(
        `An instance's name is its host, as in chat.example.org, and not ${JSON.stringify(host)}`,
      );
    const external = this.externals.get(name) ?? new ExternalClient(this, name);
    this.externals.set(name, external);
    return external;
  }

  /** As `api.exportAccount`, but with no time limit, and not parsed: it can be large. */
  downloadExport(): Promise<Blob> {
    return fetchBlob(this.apiUrl + OPERATIONS.exportAccount.path, this.headers());
  }
}
