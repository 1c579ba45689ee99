import { cpSync, existsSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import {
  Caller,
  describeWith,
  findProgram,
  fixture,
  onCleanUp,
  prepareInstance,
  run,
  tempFolder,
  TestProcess,
  VOICE_SECRET,
} from '@eludris/testing';

const SERVICES = ['oprish', 'pandemonium', 'effis', 'voice'];

/** Stands in for the official Node image, from this machine's own Node, npm and shell. */
async function baseImageFiles() {
  const root = tempFolder();
  const copy = (from, to = from) => cpSync(realpathSync(from), join(root, to), { recursive: true });
  const programs = { '/usr/local/bin/node': process.execPath, '/bin/sh': '/bin/sh' };
  for (const name of ['env', 'ln', 'mkdir', 'chown', 'chmod', 'id'])
    programs[`/usr/bin/${name}`] = findProgram(name);
  for (const [to, from] of Object.entries(programs)) {
    copy(from, to);
    for (const library of (await run('ldd', [from])).output.match(/\/\S+/g)) copy(library);
  }
  // What sharp's binaries link to beyond Node's own libraries.
  const libc = dirname((await run('ldd', ['/bin/sh'])).output.match(/\/\S+libc\.so\S*/)[0]);
  for (const name of ['libresolv.so.2', 'libpthread.so.0', 'libdl.so.2', 'librt.so.1'])
    copy(join(libc, name));
  copy(dirname(dirname(realpathSync(findProgram('npm')))), '/usr/local/lib/npm');
  symlinkSync('../lib/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
  copy('/etc/ssl/certs/ca-certificates.crt');
  mkdirSync(join(root, 'tmp'));
  writeFileSync(
    join(root, 'etc/passwd'),
    'root:x:0:0::/root:/bin/sh\nnode:x:1000:1000::/tmp:/bin/sh\n',
  );
  writeFileSync(join(root, 'etc/group'), 'root:x:0:\nnode:x:1000:\n');
  return root;
}

/** `vfs` works anywhere, but copies the whole image for each step. */
async function storageDriver() {
  const store = tempFolder();
  const buildah = `buildah --root ${store}/images --runroot ${store}/run --storage-driver overlay`;
  const script = `name=$(${buildah} from scratch) && ${buildah} mount $name && ${buildah} rm $name`;
  return (await run('sh', ['-c', script])).status === 0 ? 'overlay' : 'vfs';
}

// Without an engine, buildah needs root to enter an image.
describeWith(
  ['buildah', 'mariadbd', 'redis-server', ...(process.getuid() === 0 ? [] : ['a root shell'])],
  'the images',
  () => {
    it('build from the installed package, and work together as a user who is not root', async () => {
      const store = tempFolder();
      const env = {
        BUILDAH_ISOLATION: 'chroot',
        STORAGE_DRIVER: await storageDriver(),
        HOME: store,
        TMPDIR: store,
      };
      const inStore = ['--root', `${store}/images`, '--runroot', `${store}/run`];
      async function buildah(...args) {
        const { status, output } = await run('buildah', [...inStore, ...args], { env });
        if (status !== 0) throw new Error(output);
        return output.trim();
      }

      onCleanUp(() => run('buildah', [...inStore, 'rm', '--all'], { env }));
      const base = await buildah('from', 'scratch');
      await buildah('copy', base, await baseImageFiles(), '/');
      const registry = (
        await run('npm', ['config', 'get', 'registry'], { env: process.env })
      ).output.trim();
      const settings = [
        'PATH=/usr/local/bin:/usr/bin:/bin',
        'npm_config_prefer_offline=true',
        `npm_config_registry=${registry}`,
        'npm_config_cafile=/etc/ssl/certs/ca-certificates.crt',
      ];
      await buildah('config', ...settings.flatMap((setting) => ['--env', setting]), base);
      await buildah('commit', base, 'base');

      const installed = tempFolder();
      await run(
        'sh',
        [
          '-c',
          // As for an operator whose new files only their group may read.
          `umask 027 && tar --no-same-permissions -xzf ${installed}/$(npm pack --silent --pack-destination ${installed}) -C ${installed}`,
        ],
        { env: process.env },
      );
      const cache = process.env.npm_config_cache ?? join(homedir(), '.npm');
      const volumes = existsSync(cache) ? ['--volume', `${cache}:/root/.npm`] : [];
      const instance = await prepareInstance({ deployed: true, env: { VOICE_SECRET } });
      instance.env.VOICE_SERVERS = `ws://127.0.0.1:${instance.env.VOICE_PORT}`;

      for (const service of SERVICES) {
        const context = join(installed, 'package');
        const flags = [
          '--layers',
          '--format=docker',
          '--build-arg=NODE_IMAGE=localhost/base',
          `--target=${service}`,
          `--tag=${service}`,
        ];
        await buildah(
          'build',
          ...flags,
          ...volumes,
          '-f',
          join(context, 'docker/Dockerfile'),
          context,
        );
        const { config } = JSON.parse(await buildah('inspect', '--type=image', service)).Docker;
        const container = await buildah('from', service);
        // The containers share this machine's network, so they must not listen on all addresses.
        const variables = Object.entries({ ...instance.env, ELUDRIS_ADDRESS: '127.0.0.1' }).map(
          ([name, value]) => `--env=${name}=${value}`,
        );
        const inside = ['run', ...variables, container, '--'];
        expect(await buildah(...inside, 'id', '-u')).toBe('1000');

        const running = new TestProcess(
          'buildah',
          [...inStore, ...inside, ...config.Entrypoint, ...config.Cmd],
          { env },
        );
        onCleanUp(() => running.stop());
        await running.printed(/is running/);
        expect(await buildah(...inside, ...config.Healthcheck.Test.slice(1))).toBe(
          `${service} is healthy`,
        );
      }

      const gateway = await instance.connect();
      await instance.oprish.post('/messages', { author: 'Ada', content: 'From a container' });
      expect((await gateway.next('MESSAGE_CREATE')).content).toBe('From a container');
      const { id } = (await instance.effis.upload(fixture('media/animated.gif'))).body;
      expect((await instance.effis.get(`/attachments/${id}`)).bytes).toEqual(
        fixture('media/animated.gif'),
      );
      expect((await instance.effis.get(`/attachments/${id}?size=64`)).status).toBe(200);
      const user = await instance.signUp();
      await Caller.join(user, await user.make('/channels', { name: 'Us' }));
    }, 600_000);
  },
);
