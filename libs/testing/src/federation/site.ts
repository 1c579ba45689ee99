import type { HttpClient } from '../http-client';
import { prepareInstance, type InstanceOptions, type TestInstance } from '../instance';
import { freePort } from '../processes';
import { printing, TestServer } from '../servers';
import { ok, type TestUser } from '../user';
import { Front } from './front';

export interface SiteOptions extends InstanceOptions {
  /** Under which its proxy has it. */
  path?: string;
  /** With MariaDB, starts a second Oprish. */
  isPaired?: boolean;
}

/** An instance that federates, with anyone on loopback unless its settings say otherwise. */
export class Site {
  /** The second Oprish. */
  replica: TestServer | undefined;

  private constructor(
    readonly instance: TestInstance,
    public front: Front,
    private settings: Record<string, object> = {},
  ) {}

  /** Leaves it unstarted. With `front`, it takes the place of the site that had that. */
  static async prepare(options: SiteOptions = {}, front?: Front): Promise<Site> {
    const instance = await prepareInstance({ deployed: false, ...options });
    const site = new Site(instance, front ?? (await Front.start(options.path)));
    if (options.isPaired) {
      const OPRISH_PORT = `${await freePort()}`;
      const launch = () => instance.spawn(['start', 'oprish'], { OPRISH_PORT });
      site.replica = new TestServer(
        `http://127.0.0.1:${OPRISH_PORT}`,
        launch,
        printing(/is running/),
      );
    }
    site.configure(options.settings);
    return site;
  }

  static start = async (options?: SiteOptions): Promise<Site> =>
    (await Site.prepare(options)).start();

  get host(): string {
    return this.front.host;
  }

  /** Where its own users reach each Oprish. */
  get oprishUrls(): string[] {
    return [this.instance.oprish, ...(this.replica ? [this.replica] : [])].map(({ url }) => url);
  }

  /** Adds to its settings, from the next start on. */
  configure(more: object = {}): void {
    const settings = (this.settings = { ...this.settings, ...more });
    const { url } = this.front;
    const gateway = this.instance.pandemonium.url.replace('http', 'ws');
    this.instance.configure({
      outbound: { allow: ['127.0.0.1'] },
      ...settings,
      federation: { mode: 'open', ...settings.federation },
      oprish: { url, ...settings.oprish },
      effis: { url: `${url}/cdn`, ...settings.effis },
      pandemonium: { url: gateway, ...settings.pandemonium },
    });
  }

  async start(): Promise<this> {
    Object.assign(this.front, { oprish: this.oprishUrls, effis: this.instance.effis.url });
    await Promise.all([this.instance.start(), this.replica?.start()]);
    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    await Promise.all([this.instance.stop(signal), this.replica?.stop(signal)]);
  }

  signal(signal: NodeJS.Signals): void {
    for (const each of new Set([...Object.values(this.instance.processes), this.replica?.process]))
      each?.signal(signal);
  }

  async signUp(name?: string): Promise<TestUser & { handle: string }> {
    const user = await this.instance.signUp(name);
    return Object.assign(user, { handle: `${user.username}@${this.host}` });
  }

  async signUpAdmin(): Promise<TestUser> {
    const admin = await this.signUp('admin');
    await ok(admin.post('/admin/claim', { code: await this.instance.claimCode() }));
    return admin;
  }

  /** This site's API for a user of another, through their home. */
  for(user: HttpClient): HttpClient {
    return user.under(`/external/${this.host}`);
  }
}
