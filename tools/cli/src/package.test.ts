import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import {
  describeWith,
  fixture,
  ok,
  prepareInstance,
  run,
  startInstance,
  tempFolder,
  TestProcess,
  TestUser,
} from '@eludris/testing';

const MINUTES = 60_000;
const TSC_FLAGS = ['--strict', '--module', 'nodenext', '--target', 'es2023'];

let env, repository, tarball, newest;

async function succeed(command, cwd, tools) {
  const { status, output } = await run(command[0], command.slice(1), {
    cwd,
    env: { ...env, ...tools },
  });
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

/** By `PATH`: the newest npm, with the newest LTS of Node or with ours. */
async function newestTools() {
  const folder = tempFolder();
  const node = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${process.platform}-${process.arch}`;
  writeFileSync(join(folder, 'package.json'), '{}');
  await succeed(['npm', 'install', 'npm@12', `${node}@26`], folder);
  const own = tempFolder();
  symlinkSync(join(folder, 'node_modules/npm/bin/npm-cli.js'), join(own, 'npm'));
  return {
    npm: { PATH: `${own}:${env.PATH}` },
    both: { PATH: `${own}:${join(folder, 'node_modules', node, 'bin')}:${env.PATH}` },
  };
}

async function expectServes(eludris, tools) {
  const { folder, env: ports, oprish, effis, api } = await prepareInstance();
  const instance = new TestProcess(eludris, ['start'], {
    cwd: folder,
    env: { ...ports, ...tools },
  });
  await instance.printed(/is running/);
  expect((await oprish.post('/messages', { author: 'Ada', content: 'x' })).status).toBe(200);
  for (const name of ['plain.png', 'clip.mp4']) {
    const { id, metadata } = (await effis.upload(fixture(`media/${name}`))).body;
    expect(metadata.width).toBe(64);
    expect((await effis.get(`/attachments/${id}`)).bytes).toEqual(fixture(`media/${name}`));
  }

  // The SQLite drivers differ in what they do with a NUL.
  const user = await TestUser.signUp({ api }, 'ada');
  const { general } = await user.createSphere();
  const message = await user.say(general, 'before \0 after');
  expect(await ok(user.get(`/channels/${general}/search?query=after`))).toEqual([message]);
  expect(await instance.stop()).toBe(0);
  expect(instance.output).not.toMatch(/warning/i);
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
    newest = await newestTools();
    const folder = tempFolder();
    tarball = join(
      folder,
      (await succeed(['npm', 'pack', '--silent', '--pack-destination', folder])).split('\n').at(-1),
    );
  }, 5 * MINUTES);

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
      await succeed([resolve('node_modules/.bin/tsc'), ...TSC_FLAGS, 'use.mts'], project);
      expect(await succeed([process.execPath, 'use.mjs'], project)).toBe('1048576');
    },
    5 * MINUTES,
  );

  it(
    'runs on the newest Node without any install script, and on an older one says what to do',
    async () => {
      const { command, eludris } = globalInstall(tarball);
      await succeed(command, tempFolder(), newest.both);
      await expectServes(eludris, newest.both);
      if (parseInt(process.versions.node) >= 24) return;

      const { status, output } = await run(eludris, ['start'], { cwd: tempFolder() });
      const [, advice, folder] = /run "(npm rebuild .*)" in (.*)\.$/m.exec(output) ?? [];
      expect([status, advice]).toEqual([1, 'npm rebuild better-sqlite3']);
      await succeed(advice.split(' '), folder, newest.npm);
      await expectServes(eludris);
    },
    5 * MINUTES,
  );

  it(
    'has a client of its own, with no server in it and types that need nothing',
    async () => {
      const project = tempFolder();
      writeFileSync(join(project, 'package.json'), '{}');
      const name = (await succeed(['node', 'tools/scripts/pack-client.js', project]))
        .split('\n')
        .at(-1);
      await succeed(['npm', 'install', `./${name}`], project);
      expect(readdirSync(join(project, 'node_modules')).sort()).toEqual([
        '.package-lock.json',
        'eludris-client',
        'hpke',
        'ws',
      ]);

      const instance = await startInstance();
      const user = await instance.signUp();
      writeFileSync(
        join(project, 'use.mts'),
        `import { Client, type User } from 'eludris-client';
        const client = new Client('${instance.oprish.url}', { token: '${user.token}' });
        const me: User = (await client.connect()).user;
        // @ts-expect-error A user has no such field.
        client.on('MESSAGE_CREATE', ({ author }) => author.height);
        console.log(me.username);
        client.disconnect();`,
      );
      await succeed([resolve('node_modules/.bin/tsc'), ...TSC_FLAGS, 'use.mts'], project);
      expect(await succeed([process.execPath, 'use.mjs'], project)).toBe(user.username);
    },
    5 * MINUTES,
  );

  // Each of these installs and builds the whole project, which takes minutes.
  const fromGit = process.env.TEST_EVERYTHING ? it : it.skip;

  fromGit(
    'runs when installed from git',
    async () => expectServes(await installLocally(`git+file://${repository}`)),
    5 * MINUTES,
  );

  fromGit(
    'fails a plain global install from git, naming the documented command, which works on the newest npm',
    async () => {
      const url = `git+file://${repository}`;
      const [, flags] = /npm install --global (.*) git\+/.exec(
        readFileSync('docs/hosting.md', 'utf8'),
      );
      await expect(
        succeed(globalInstall('--allow-git=all', url).command, tempFolder()),
      ).rejects.toThrow(`npm install --global ${flags}`);
      const { command, eludris } = globalInstall(...flags.split(' '), url);
      await succeed(command, tempFolder(), newest.npm);
      await expectServes(eludris);
    },
    5 * MINUTES,
  );
});
