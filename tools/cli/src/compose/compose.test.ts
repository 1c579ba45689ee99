import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '@eludris/config';
import { COMMAND, describeWith, run, tempFolder } from '@eludris/testing';
import { parse } from 'yaml';

/** Records each call. For `compose run` it plays the container, with the real command. */
const STAND_IN = `#!/bin/sh
echo "$*" >> "$HOME/calls"
[ "$1" = version ] && echo "\${DOCKER_VERSION:-28.0.0}"
[ "$2" = "$FAIL" ] && exit 1
[ "$2" = run ] || exit 0
while [ "$1" != effis ]; do shift; done; shift
cd "$HOME/container" && exec "${process.execPath}" "${COMMAND}" "$@"
`;

function machine() {
  const home = tempFolder();
  for (const name of ['bin', 'container']) mkdirSync(join(home, name));
  writeFileSync(join(home, 'bin/docker'), STAND_IN, { mode: 0o755 });
  writeFileSync(join(home, 'calls'), '');
  const folder = join(home, 'eludris');
  return {
    home,
    folder,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    eludris: (args, { input, env } = {}) =>
      run(process.execPath, [COMMAND, ...args], {
        cwd: home,
        input,
        env: { HOME: home, PATH: join(home, 'bin'), ...env },
      }),
    takeCalls() {
      const calls = readFileSync(join(home, 'calls'), 'utf8').split('\n');
      writeFileSync(join(home, 'calls'), '');
      return calls
        .filter((call) => call && !/^(compose )?version/.test(call))
        .map((call) => call.replace('compose ', ''));
    },
  };
}

async function deployed(...flags) {
  const host = machine();
  expect(await host.eludris(['deploy', '--yes', ...flags])).toMatchObject({ status: 0 });
  expect(host.takeCalls()).toEqual([UP]);
  return host;
}

const UP = 'up --detach --wait --remove-orphans';
const refusal = (cause) => ({ status: 1, output: expect.stringMatching(cause) });

it('writes an instance with secrets of its own, and keeps them when deployed again', async () => {
  const name = 'Zoë\'s "$& \\ 🎉"';
  const [one, other] = [await deployed('--name', name, '--host', '192.0.2.7'), await deployed()];
  expect(loadConfig(one.folder, {})).toMatchObject({
    instanceName: name,
    urls: {
      oprish: 'http://192.0.2.7:7159',
      pandemonium: 'ws://192.0.2.7:7160',
      effis: 'http://192.0.2.7:7161',
    },
    quotas: { user: 2e9, anonymous: 2e9 },
    notices: [],
  });
  expect(statSync(join(one.folder, '.env')).mode & 0o777).toBe(0o600);
  const password = (host) => /DATABASE_PASSWORD=(\w{48})\n/.exec(host.read('.env'))[1];
  const first = password(one);
  expect(password(other)).not.toBe(first);

  await one.eludris(['deploy']);
  expect([password(one), one.takeCalls()]).toEqual([first, [UP]]);
});

it('asks, and asks again after a bad answer', async () => {
  const host = machine();
  const { output } = await host.eludris(['deploy'], {
    input: 'Club\nnot a { domain\nHTTPS://Bücher.example/\n500\n1.5 GiB\nNone\n\nmaybe\nY\n',
  });
  expect(output).toMatch(/is not a host name.*"500" is not a size.*Answer yes or no/s);
  expect(host.read('.env')).toMatch(/^COMPOSE_PROFILES=https,voice$/m);
  expect(loadConfig(host.folder, {}).quotas).toEqual({ user: 1.5 * 2 ** 30 });
  expect(loadConfig(host.folder, {})).toMatchObject({
    instanceName: 'Club',
    urls: { oprish: 'https://xn--bcher-kva.example', effis: 'https://xn--bcher-kva.example/cdn' },
    voiceHosting: { url: 'wss://xn--bcher-kva.example/voice', servers: ['ws://voice:7162/lvsp'] },
  });
});

it.each([
  [['deploy'], /add --yes/],
  [['deploy', '--yes', '--domain', 'a.example/chat'], /not a host name/],
  [['deploy', '--yes', '--name', 'x'.repeat(33)], /1 to 32/],
  [['deploy', '--yes', '--user-quota', '1"\nx'], /not a size/],
  [['deploy', '--next'], /no channel/],
  [['update', '--next'], /no channel/],
  [['stop'], /made by "eludris deploy"/],
])('refuses %j and writes nothing', async (args, cause) => {
  const host = machine();
  expect(await host.eludris(args)).toEqual(refusal(cause));
  expect([existsSync(host.folder), host.takeCalls()]).toEqual([false, []]);
});

it('says when Docker is missing or the start fails', async () => {
  const host = machine();
  expect(await host.eludris(['deploy', '-y'], { env: { PATH: '/nowhere' } })).toEqual(
    refusal(/needs Docker/),
  );
  expect(await host.eludris(['deploy', '-y'], { env: { FAIL: 'up' } })).toEqual(
    refusal(/eludris logs/),
  );
});

it('gives an ARM machine Valkey, also where an earlier release chose KeyDB', async () => {
  const host = machine();
  const script = "Object.defineProperty(process, 'arch', { value: 'arm64' })";
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(script)}` };
  await host.eludris(['deploy', '--yes'], { env });
  const written = host.read('.env');
  expect(written).toMatch(/^BUS_IMAGE=valkey\//m);

  writeFileSync(
    join(host.folder, '.env'),
    written.replace(/(?<=^BUS_IMAGE=).*/m, 'eqalpha/keydb:arm64_v6.3.4'),
  );
  await host.eludris(['deploy'], { env });
  expect(host.read('.env')).toBe(written);
});

it('does without IPv6 on a Docker that is too old for it, and says what that costs', async () => {
  const host = machine();
  const { output } = await host.eludris(['deploy', '--yes', '--domain', 'localhost'], {
    env: { DOCKER_VERSION: '26.1.5' },
  });
  expect(output).toContain('IPv6 share one rate limit');
  expect(host.read('.env')).toMatch(/^CADDY_NETWORK=ipv4-only$/m);
});

it('stops, shows logs, and deletes only when told yes', async () => {
  const host = await deployed();
  await host.eludris(['stop']);
  await host.eludris(['logs', '--dir', host.folder, 'effis']);
  expect(await host.eludris(['clean'], { input: '\n' })).toEqual(refusal(/Nothing was deleted/));
  expect(host.takeCalls()).toEqual(['stop', 'logs --follow --tail 200 effis']);

  mkdirSync(join(host.folder, 'backups'));
  await host.eludris(['clean'], { input: 'y\n' });
  expect([host.takeCalls(), readdirSync(host.folder)]).toEqual([
    ['down --volumes --remove-orphans'],
    ['backups'],
  ]);
});

it('carries files, backups and their config in and out of the containers', async () => {
  const [old, fresh] = [await deployed(), await deployed()];
  const statics = (host) => readdirSync(join(host.home, 'container/data/files/static'));
  for (const name of ['a.txt', '-b.txt']) {
    writeFileSync(join(old.home, name), name);
    await old.eludris(['static', 'add', `./${name}`]);
  }
  await old.eludris(['static', 'remove', '--', '-b.txt']);
  expect(statics(old)).toEqual(['a.txt']);
  expect(await old.eludris(['attachments', 'remove', '5'])).toEqual(
    refusal(/no file with the ID 5/),
  );

  expect((await old.eludris(['backup', 'all.tar.gz'])).status).toBe(0);
  expect((await fresh.eludris(['restore', join(old.home, 'all.tar.gz')])).status).toBe(0);
  expect(fresh.takeCalls()).toEqual([
    'stop oprish pandemonium effis',
    'run --rm -T effis restore - --data-only',
    UP,
  ]);
  expect([statics(fresh), fresh.read('.env.restored')]).toEqual([['a.txt'], old.read('.env')]);

  await fresh.eludris(['import', '--database', 'mysql://u:p@localhost/old', '--files', 'bin'], {
    env: { FAIL: 'run' },
  });
  expect(fresh.takeCalls()).toEqual([
    `run --rm -T --volume ${fresh.home}/bin:/original:ro effis import --database=mysql://u:p@host.docker.internal/old --files=/original`,
  ]);
});

it('backs up before it updates, and goes no further if that fails', async () => {
  const host = await deployed();
  await host.eludris(['static', 'add', 'calls']);
  writeFileSync(join(host.folder, 'docker-compose.yml'), 'from the last release');
  host.takeCalls();
  const BACKUP = 'run --rm -T effis backup - --env-from-input';

  expect((await host.eludris(['update'], { env: { FAIL: 'run' } })).status).toBe(1);
  expect([host.takeCalls(), readdirSync(join(host.folder, 'backups'))]).toEqual([[BACKUP], []]);
  expect(host.read('docker-compose.yml')).toBe('from the last release');

  expect((await host.eludris(['update'])).status).toBe(0);
  expect(host.takeCalls()).toEqual([BACKUP, 'build --pull', UP]);
  const [backup] = readdirSync(join(host.folder, 'backups'));
  expect((await run('tar', ['-tzf', join(host.folder, 'backups', backup)])).output).toContain(
    'files/static/calls',
  );
  expect(host.read('docker-compose.yml')).toBe(readFileSync('docker/docker-compose.yml', 'utf8'));
});

it('has help for every command', async () => {
  const { eludris } = machine();
  async function visit(path) {
    const { status, output } = await eludris([...path, '--help']);
    expect([status, output]).toEqual([
      0,
      expect.stringContaining(`Usage: ${['eludris', ...path].join(' ')} `),
    ]);
    const children = output.split('Commands:')[1]?.match(/(?<=^ {2})(?!help)[a-z-]+/gm) ?? [];
    return [path, ...(await Promise.all(children.map((child) => visit([...path, child])))).flat()];
  }
  expect(await visit([])).toContainEqual(['static', 'add']);
});

describeWith(['docker-compose'], 'the compose file', () => {
  async function resolved({ folder }, env) {
    const outcome = await run('docker-compose', ['config'], { cwd: folder, env });
    const { status } = outcome;
    // Of Caddy's two networks, one is always unused.
    const output = outcome.output.replace(/^.*not used by any service.*\n/m, '');
    expect([status, output]).toEqual([0, expect.stringMatching(/^services:/m)]);
    return parse(output);
  }
  const servicesOf = async (host, env) => (await resolved(host, env)).services;

  it('by itself runs Valkey, and gives IPv6 to Caddy alone', async () => {
    const env = { DATABASE_PASSWORD: 'x' };
    const { services, networks } = await resolved({ folder: 'docker' }, env);
    expect(services.keydb.image).toContain('valkey');
    expect([Object.keys(services.caddy.networks), services.effis.networks]).toEqual([
      ['calls', 'default', 'dual-stack'],
      undefined,
    ]);
    expect(networks['dual-stack'].enable_ipv6).toBe(true);
  });

  it('pins its images, checks the health of all, and publishes no database', async () => {
    const services = await servicesOf(await deployed());
    for (const [name, { image, build, healthcheck }] of Object.entries(services)) {
      expect(healthcheck.test.length).toBeGreaterThan(1);
      if (image) expect(image).toMatch(/\d+\.\d+\.\d+$/);
      else expect(build).toMatchObject({ context: process.cwd(), target: name });
    }
    expect([services.mariadb.ports, services.keydb.ports]).toEqual([undefined, undefined]);
    expect(services.keydb.image).toContain(process.arch === 'x64' ? 'keydb' : 'valkey');
    expect(services.effis.environment.DATABASE_URL).toContain(
      services.mariadb.environment.MARIADB_PASSWORD,
    );
  });

  it('gives voice its port, and neither a secret nor a network of the database', async () => {
    const host = await deployed('--domain', 'chat.example.org', '--voice');
    const { voice, oprish, mariadb, keydb } = await servicesOf(host);
    expect(JSON.stringify(voice)).not.toContain(mariadb.environment.MARIADB_PASSWORD);
    expect([
      voice.profiles,
      voice.volumes,
      Object.keys(voice.networks),
      mariadb.networks,
      keydb.networks,
    ]).toEqual([['voice'], undefined, ['calls'], undefined, undefined]);
    expect(voice.ports).toMatchObject([{ published: 7162 }, { published: 7162, protocol: 'udp' }]);
    expect(voice.environment.VOICE_SECRET).toMatch(/^\w{48}$/);
    expect([oprish.environment.VOICE_SECRET, 'calls' in oprish.networks]).toEqual([
      voice.environment.VOICE_SECRET,
      true,
    ]);
  });

  it('with a domain, lets the outside reach only Caddy, and swaps in Valkey by one variable', async () => {
    const host = await deployed('--domain', 'chat.example.org');
    const { caddy, keydb, oprish, pandemonium, effis } = await servicesOf(host, {
      BUS_IMAGE: 'valkey/valkey:8.1.4',
    });
    expect(host.read('.env')).toContain(`COMPOSE_PROFILES=${caddy.profiles}`);
    expect([caddy.environment.ELUDRIS_DOMAIN, keydb.image]).toEqual([
      'chat.example.org',
      'valkey/valkey:8.1.4',
    ]);
    for (const { ports } of [oprish, pandemonium, effis])
      expect(ports).toEqual([expect.stringMatching(/^127\.0\.0\.1:/)]);
  });
});
