import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { tempFolder } from './cleanup';
import { queryDatabase } from './database';
import { freePort, run, SEARCH_PATH, TestProcess } from './processes';

export const findProgram = (name: string): string | undefined =>
  SEARCH_PATH.split(':')
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));

/** Whether tests that need these programs can run. In CI they must. */
export function hasPrograms(purpose: string, ...names: string[]): boolean {
  const missing = names.filter((name) => !findProgram(name)).join(' and ');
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
    private readonly readyLine: RegExp,
  ) {}

  async start(): Promise<this> {
    this.process = this.launch();
    await this.process.printed(this.readyLine);
    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    await this.process.stop(signal);
  }
}

export async function startRedis(...extraArgs: string[]): Promise<TestServer> {
  const port = await freePort();
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', tempFolder()];
  const launch = () => new TestProcess('redis-server', [...args, ...extraArgs]);
  return new TestServer(`redis://127.0.0.1:${port}`, launch, /Ready to accept/).start();
}

/** Its defaults are the least helpful ones that a self-hoster's server may have. */
export async function startMariaDb(): Promise<TestServer> {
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
    ]);
  return new TestServer(`mysql://root@127.0.0.1:${port}`, launch, /ready for connections/).start();
}

/** Makes an empty database, by default on the server that `npm test` started, and gives its URL. */
export async function createDatabase(serverUrl = process.env.TEST_MARIADB_URL): Promise<string> {
  if (!serverUrl) throw new Error('No MariaDB was started. Run the tests with "npm test".');
  const name = `eludris_${randomBytes(6).toString('hex')}`;
  await queryDatabase(serverUrl, `create database ${name}`);
  return `${serverUrl}/${name}`;
}

/** Starts an S3 server with one empty bucket, and gives the variables that select it. */
export async function startS3(): Promise<{ server: TestServer; env: Record<string, string> }> {
  const port = await freePort();
  const options = { port, address: '127.0.0.1', directory: tempFolder(), silent: true };
  const script = `new (require('@20minutes/s3rver'))({
    ...${JSON.stringify(options)}, configureBuckets: [{ name: 'eludris' }],
  }).run().then(() => console.log('listening'))`;
  const launch = () => new TestProcess(process.execPath, ['-e', script]);
  const server = new TestServer(`http://127.0.0.1:${port}/eludris`, launch, /listening/);
  return {
    server: await server.start(),
    env: { S3_URL: server.url, S3_ACCESS_KEY_ID: 'S3RVER', S3_SECRET_ACCESS_KEY: 'S3RVER' },
  };
}
