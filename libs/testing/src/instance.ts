import { readdirSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { ClientOptions } from 'ws';
import { tempFolder } from './cleanup';
import { watchReplies } from './contract';
import { queryDatabase } from './database';
import { GatewayClient } from './gateway-client';
import { HttpClient } from './http-client';
import { freePort, run, TestProcess, type Outcome } from './processes';
import { createDatabase, startRedis, type TestServer } from './servers';
import { TestUser } from './user';

const MODE = (globalThis as { ELUDRIS_TEST_MODE?: string }).ELUDRIS_TEST_MODE;

/** True in the run of the black-box suite that uses MariaDB and Redis. */
export const isDeployed = MODE === 'deployed' || MODE === 'combined';

export const COMMAND = resolve('dist/eludris.js');

const SERVICES = ['oprish', 'pandemonium', 'effis'] as const;
type ServiceName = (typeof SERVICES)[number];

type Variables = Record<string, string>;

export interface InstanceOptions {
  /** Eludris.toml as an object. Rate limits are out of the way unless it sets the multiplier. */
  settings?: object;
  env?: Variables;
  /** In deployed mode, the services to start. */
  services?: ServiceName[];
  deployed?: boolean;
}

function tomlOf(table: object, separator = '\n'): string {
  return Object.entries(table)
    .map(([key, value]: [string, unknown]) => {
      const isTable = typeof value === 'object' && value !== null && !Array.isArray(value);
      return `${key} = ${isTable ? `{ ${tomlOf(value, ', ')} }` : JSON.stringify(value)}`;
    })
    .join(separator);
}

/** The built `eludris` command, run in a folder of its own. */
export class TestInstance {
  readonly oprish: HttpClient;
  readonly pandemonium: HttpClient;
  readonly effis: HttpClient;
  /** Oprish under `/v0.4`, as a guest. */
  readonly api: HttpClient;
  /** In embedded and combined mode, all three are the same process. */
  readonly processes = {} as Record<ServiceName, TestProcess>;

  /** `TEST_NODE` runs the product on another Node than the tests. */
  node = process.env.TEST_NODE ?? process.execPath;

  private accounts = 0;

  constructor(
    readonly folder: string,
    readonly env: Variables,
    readonly redis: TestServer | undefined,
    private readonly services: readonly ServiceName[],
    private readonly isOneProcess: boolean,
  ) {
    this.oprish = new HttpClient(`http://127.0.0.1:${env.OPRISH_PORT ?? ''}`);
    this.api = this.oprish.under('/v0.4');
    this.pandemonium = new HttpClient(`http://127.0.0.1:${env.PANDEMONIUM_PORT ?? ''}`);
    this.effis = new HttpClient(`http://127.0.0.1:${env.EFFIS_PORT ?? ''}`);
    for (const name of SERVICES) watchReplies(this[name].url, name);
  }

  get output(): string {
    return [...new Set(Object.values(this.processes))].map(({ output }) => output).join('');
  }

  configure(settings: object = {}): void {
    // No link in a test's message may make the instance reach beyond this machine.
    const all = {
      instance_name: 'Test',
      rate_limit_multiplier: 10_000,
      outbound: { enabled: false },
      ...settings,
    };
    writeFileSync(join(this.folder, 'Eludris.toml'), tomlOf(all));
  }

  /** `wrapper` is a command that sets something up and then runs its arguments. */
  spawn(args: string[], env: Variables = {}, wrapper: string[] = []): TestProcess {
    const [program = '', ...rest] = [...wrapper, this.node, COMMAND, ...args];
    return new TestProcess(program, rest, { cwd: this.folder, env: { ...this.env, ...env } });
  }

  /** Runs the `eludris` command to its end. */
  cli(args: string[], { env, input }: { env?: Variables; input?: string } = {}): Promise<Outcome> {
    const options = { cwd: this.folder, env: { ...this.env, ...env }, input };
    return run(this.node, [COMMAND, ...args], options);
  }

  async start(services = this.services): Promise<this> {
    const shared = this.isOneProcess ? this.spawn(['start']) : undefined;
    for (const name of shared ? SERVICES : services) {
      this.processes[name] = shared ?? this.spawn(['start', name]);
    }
    await Promise.all(services.map((name) => this.processes[name].printed(/is running/)));
    return this;
  }

  /** Starts one more process of a service, on another port. */
  async addReplica(
    name: ServiceName,
    env: Variables = {},
  ): Promise<HttpClient & { process: TestProcess }> {
    const port = await freePort();
    const replica = this.spawn(['start', name], {
      ...env,
      [`${name.toUpperCase()}_PORT`]: `${port}`,
    });
    await replica.printed(/is running/);
    watchReplies(`http://127.0.0.1:${port}`, name);
    return Object.assign(new HttpClient(`http://127.0.0.1:${port}`), { process: replica });
  }

  stop(signal?: NodeJS.Signals): Promise<(number | string)[]> {
    const distinct = new Set(Object.values(this.processes));
    return Promise.all([...distinct].map((child) => child.stop(signal)));
  }

  async restart(signal?: NodeJS.Signals): Promise<void> {
    await this.stop(signal);
    await this.start();
  }

  /** Opens a gateway connection and waits for nothing. */
  openGateway(path = '/', options?: ClientOptions): Promise<GatewayClient> {
    return GatewayClient.open(this.pandemonium.url.replace('http', 'ws') + path, options);
  }

  async connect(path?: string, options?: ClientOptions): Promise<GatewayClient> {
    const client = await this.openGateway(path, options);
    await client.next('HELLO');
    return client;
  }

  /** Makes an account and logs in. The name gets a suffix, so that tests can share an instance. */
  signUp(name = 'user'): Promise<TestUser> {
    return TestUser.signUp(this, `${name}-${++this.accounts}`);
  }

  /** The code in the link that makes the first admin. */
  async claimCode(): Promise<string> {
    const code = /(?<=#\/claim\/)\w+(?=\n)/;
    await this.processes.oprish.printed(code);
    return code.exec(this.processes.oprish.output)?.[0] ?? '';
  }

  /** Runs SQL behind the services' backs. */
  query(sql: string): Promise<unknown> {
    return queryDatabase(this.env.DATABASE_URL ?? join(this.folder, 'data/eludris.db'), sql);
  }

  /** Everything under `data/files`, by relative path. */
  filesOnDisk(): string[] {
    const root = join(this.folder, 'data/files');
    return readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => !entry.isDirectory())
      .map((entry) => relative(root, join(entry.parentPath, entry.name)))
      .sort();
  }
}

/** Makes the folder, ports and servers of an instance, and does not start it. */
export async function prepareInstance(options: InstanceOptions = {}): Promise<TestInstance> {
  const redis = (options.deployed ?? isDeployed) ? await startRedis() : undefined;
  const env = {
    OPRISH_PORT: `${await freePort()}`,
    PANDEMONIUM_PORT: `${await freePort()}`,
    EFFIS_PORT: `${await freePort()}`,
    VOICE_PORT: `${await freePort()}`,
    ...(redis && {
      REDIS_URL: redis.url,
      DATABASE_URL: options.env?.DATABASE_URL ?? (await createDatabase()),
    }),
    ...options.env,
  };
  const { services = SERVICES } = options;
  const isOneProcess = !redis || (MODE === 'combined' && services.length > 1);
  const instance = new TestInstance(tempFolder(), env, redis, services, isOneProcess);
  instance.configure(options.settings);
  return instance;
}

export const startInstance = async (options?: InstanceOptions): Promise<TestInstance> =>
  (await prepareInstance(options)).start();
