import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  describeWith,
  fixture,
  prepareInstance,
  run,
  tempFolder,
  TestProcess,
} from '@eludris/testing';

const MINUTES = 60_000;

let env, repository, tarball;

async function succeed(command, cwd) {
  const { status, output } = await run(command[0], command.slice(1), { cwd, env });
  if (status !== 0) throw new Error(`${command.join(' ')}\n${output}`);
  return output.trim();
}

/** Offers our build of the SQLite driver in place of its download, to spare each install a compile. */
async function prebuiltSqlite() {
  const folder = tempFolder();
  const source = resolve('node_modules/better-sqlite3');
  const { version } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run('tar', ['-czf', join(folder, name), '-C', source, 'build/Release/better_sqlite3.node']);
  return folder;
}

async function expectServes(eludris) {
  const { folder, env: ports, oprish, effis } = await prepareInstance();
  const instance = new TestProcess(eludris, ['start'], { cwd: folder, env: ports });
  await instance.printed(/is running/);
  expect((await oprish.post('/messages', { author: 'Ada', content: 'x' })).status).toBe(200);
  for (const name of ['plain.png', 'clip.mp4']) {
    const { id, metadata } = (await effis.upload(fixture(`media/${name}`))).body;
    expect(metadata.width).toBe(64);
    expect((await effis.get(`/attachments/${id}`)).bytes).toEqual(fixture(`media/${name}`));
  }
  expect(await instance.stop()).toBe(0);
}

describeWith(['git'], 'the package', () => {
  beforeAll(async () => {
    // npm needs this machine's settings, but not those of the `npm test` that runs us.
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^npm_(?!config_(registry|cache|nodedir))/.test(name),
    );
    env = {
      ...Object.fromEntries(inherited),
      npm_config_prefer_offline: 'true',
      npm_config_better_sqlite3_local_prebuilds: await prebuiltSqlite(),
    };
    repository = tempFolder();
    for (const path of (
      await succeed(['git', 'ls-files', '--cached', '--others', '--exclude-standard'])
    ).split('\n')) {
      if (existsSync(path)) cpSync(path, join(repository, path));
    }
    const commit =
      'git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test';
    await succeed(['sh', '-c', commit], repository);
    const folder = tempFolder();
    tarball = join(
      folder,
      (await succeed(['npm', 'pack', '--silent', '--pack-destination', folder])).split('\n').at(-1),
    );
  });

  const installLocally = async (source) => {
    const project = tempFolder();
    writeFileSync(join(project, 'package.json'), '{}');
    await succeed(['npm', 'install', source], project);
    return join(project, 'node_modules/.bin/eludris');
  };

  function globalInstall(...args) {
    const prefix = tempFolder();
    mkdirSync(join(prefix, 'lib'));
    return {
      command: ['npm', 'install', '--global', '--prefix', prefix, ...args],
      eludris: join(prefix, 'bin/eludris'),
    };
  }

  it(
    'runs when installed from its tarball, and offers its typed libraries',
    async () => {
      const eludris = await installLocally(tarball);
      await expectServes(eludris);

      const project = resolve(eludris, '../../..');
      writeFileSync(
        join(project, 'use.mts'),
        `import { Client } from 'eludris/client';
        import { PERMISSIONS, type Message } from 'eludris/todel';
        const client = new Client('http://127.0.0.1');
        client.on('MESSAGE_CREATE', (message: Message) => client.send(message.channel.id, 'x'));
        // @ts-expect-error A user has no such field.
        client.on('USER_UPDATE', (user) => user.height);
        // @ts-expect-error The channel is missing.
        export const wrong = () => client.api.getMessages({});
        console.log(String(PERMISSIONS.ViewChannel));`,
      );
      const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023'];
      await succeed([resolve('node_modules/.bin/tsc'), ...flags, 'use.mts'], project);
      expect(await succeed([process.execPath, 'use.mjs'], project)).toBe('1048576');
    },
    5 * MINUTES,
  );

  it(
    'runs when installed globally from its tarball',
    async () => {
      const { command, eludris } = globalInstall(tarball);
      await succeed(command, tempFolder());
      await expectServes(eludris);
    },
    5 * MINUTES,
  );

  it(
    'runs when installed from git',
    async () => expectServes(await installLocally(`git+file://${repository}`)),
    5 * MINUTES,
  );

  it(
    'fails a plain global install from git, naming a command that works',
    async () => {
      const url = `git+file://${repository}`;
      await expect(succeed(globalInstall(url).command, tempFolder())).rejects.toThrow(
        'npm install --global --install-links',
      );
      const { command, eludris } = globalInstall('--install-links', url);
      await succeed(command, tempFolder());
      await expectServes(eludris);
    },
    5 * MINUTES,
  );
});
