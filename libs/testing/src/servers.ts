import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { tempFolder } from './cleanup';
import { queryDatabase } from './database';
import { freePort, run, SEARCH_PATH, TestProcess } from './processes';
import { eventually } from './waiting';

export const findProgram = (name: string): string | undefined =>
  SEARCH_PATH.split(':')
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));

/** Whether tests that need these programs can run. In CI they must. */
export function hasPrograms(purpose: string, ...names: string[]): boolean {
  const missing = names
    .map((name) => (name === 'redis-server' ? BUS_SERVER : name))
    .filter((name) => !findProgram(name))
    .join(' and ');
  if (!missing) return true;
  if (process.env.CI === 'true') throw new Error(`CI needs ${missing} for ${purpose}`);
  process.stderr.write(`\nNOTICE: skipping ${purpose}. Install ${missing} to run them.\n\n`);
  return false;
}

type Describe = ((name: string, body: () => void) => void) & { skip: Describe };

/** jest's `describe`, skipped with a notice when a program is missing. */
export function describeWith(programs: string[], name: string, body: () => void): void {
  const { describe } = globalThis as unknown as { describe: Describe };
  (hasPrograms(`the tests of ${name}`, ...programs) ? describe : describe.skip)(name, body);
}

/** A private server that a test may stop, pause and start again on the same port. */
export class TestServer {
  process!: TestProcess;

  constructor(
    readonly url: string,
    private readonly launch: () => TestProcess,
    private readonly ready: (process: TestProcess) => Promise<void>,
  ) {}

  async start(): Promise<this> {
    this.process = this.launch();
    await this.ready(this.process);
    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    await this.process.stop(signal);
  }
}

export const printing =
  (line: RegExp) =>
  (process: TestProcess): Promise<void> =>
    process.printed(line);

/** KeyDB, Valkey and Redis each log something else, and all answer this once they have loaded. */
async function ping(port: number): Promise<void> {
  const socket = connect(port, '127.0.0.1');
  socket.write('PING\r\n');
  const [answer] = (await once(socket, 'data').finally(() => socket.destroy())) as [Buffer];
  if (!/^(\+PONG|-NOAUTH)/.test(answer.toString())) throw new Error(answer.toString());
}

/** `TEST_BUS_SERVER=keydb-server` runs the tests on another server than Redis. */
export const BUS_SERVER = process.env.TEST_BUS_SERVER ?? 'redis-server';

export async function startRedis(...extraArgs: string[]): Promise<TestServer> {
  const port = await freePort();
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', tempFolder()];
  const launch = () => new TestProcess(BUS_SERVER, [...args, ...extraArgs]);
  return new TestServer(`redis://127.0.0.1:${port}`, launch, () =>
    eventually(() => ping(port)),
  ).start();
}

/** Its defaults are the least helpful ones that a self-hoster's server may have. */
export async function startMariaDb(...extraArgs: string[]): Promise<TestServer> {
  const folder = tempFolder();
  const port = await freePort();
  const common = [
    '--no-defaults',
    `--datadir=${folder}/data`,
    `--tmpdir=${folder}`,
    `--user=${userInfo().username}`,
    '--innodb-log-file-size=32M',
  ];
  const install = ['--auth-root-authentication-method=normal', '--skip-test-db'];
  const { status, output } = await run('mariadb-install-db', [...common, ...install]);
  if (status !== 0) throw new Error(output);

  const launch = () =>
    new TestProcess('mariadbd', [
      ...common,
      `--port=${port}`,
      `--socket=${folder}/socket`,
      '--bind-address=127.0.0.1',
      '--max-connections=2000',
      '--character-set-server=latin1',
      '--sql-mode=NO_BACKSLASH_ESCAPES',
      ...extraArgs,
    ]);
  return new TestServer(
    `mysql://root@127.0.0.1:${port}`,
    launch,
    printing(/ready for connections/),
  ).start();
}

/** Makes an empty database, by default on the server that `npm test` started, and gives its URL. */
export async function createDatabase(serverUrl = process.env.TEST_MARIADB_URL): Promise<string> {
  if (!serverUrl) throw new Error('No MariaDB was started. Run the tests with "npm test".');
  const name = `eludris_${randomBytes(6).toString('hex')}`;
  await queryDatabase(serverUrl, `create database ${name}`);
  return `${serverUrl}/${name}`;
}
