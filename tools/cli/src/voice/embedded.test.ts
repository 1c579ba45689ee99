import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  Caller,
  eventually,
  onCleanUp,
  prepareInstance,
  startInstance,
  tempFolder,
  TestProcess,
} from '@eludris/testing';
import { embeddedHosting } from './hosting';

async function inGroup(instance) {
  const user = await instance.signUp();
  const group = await user.make('/channels', { name: 'Us' });
  return { user, group, ask: () => user.post(`/channels/${group}/voice`) };
}

const childrenOf = ({ pid }) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
const refusal = (cause) => ({ status: 421, body: { info: expect.stringMatching(cause) } });

(process.platform === 'linux' ? it : it.skip)(
  'starts with the first call, has no other secret, comes back, and ends with its parent',
  async () => {
    const instance = await startInstance({ env: { S3_SECRET_ACCESS_KEY: 'hunter2' } });
    const { user, group } = await inGroup(instance);
    const parent = instance.processes.oprish;
    expect(childrenOf(parent)).toEqual([]);
    const first = await Caller.join(user, group);
    expect(first.socket.url).toBe(`${instance.oprish.url.replace('http', 'ws')}/voice`);
    const [child] = childrenOf(parent);
    const variables = readFileSync(`/proc/${child}/environ`, 'utf8');
    expect([variables.includes('VOICE_SECRET='), variables.includes('hunter2')]).toEqual([
      true,
      false,
    ]);

    process.kill(child, 'SIGKILL');
    await first.closed();
    await eventually(() =>
      expect(childrenOf(parent).filter((pid) => pid !== child)).toHaveLength(1),
    );
    await Caller.join(user, group);
    // This waits for the child too, which holds the same output open.
    await instance.restart('SIGKILL');
    await Caller.join(user, group);
    expect(await instance.stop()).toEqual([0]);
  },
);

it('says why nobody can join when voice is off or its port is taken', async () => {
  const instance = await startInstance({ settings: { voice: { enabled: false } } });
  const { ask } = await inGroup(instance);
  expect(await ask()).toMatchObject(refusal(/turned off/));
  expect((await instance.api.get('/')).body.voice).toBe(false);

  const squatter = createSocket('udp4');
  await once(squatter.bind(Number(instance.env.VOICE_PORT), '127.0.0.1'), 'listening');
  onCleanUp(() => squatter.close());
  instance.configure();
  await instance.restart();
  expect(await ask()).toMatchObject(refusal(/Cannot open UDP port.*VOICE_PORT/));
});

it("runs all else without the engine's binary, and says that it is missing", async () => {
  const root = tempFolder();
  for (const name of ['dist', 'package.json', 'node_modules/node-datachannel'])
    cpSync(name, join(root, name), { recursive: true });
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const name of readdirSync('node_modules').filter(
    (each) => !each.endsWith('node-datachannel'),
  ))
    symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name));
  const instance = await prepareInstance();
  const command = (name) =>
    new TestProcess(process.execPath, [join(root, 'dist/eludris.js'), name], {
      cwd: instance.folder,
      env: instance.env,
    });
  await command('start').printed(/is running/);
  const { user, group, ask } = await inGroup(instance);
  expect(await ask()).toMatchObject(refusal(/node-datachannel, whose binary is missing/));
  expect((await user.say(group, 'Text works')).content).toBe('Text works');
  const doctor = command('doctor');
  expect([await doctor.exited, doctor.output]).toEqual([
    0,
    expect.stringMatching(/^warn +voice.*binary is missing/m),
  ]);
});

it('leaves alone a request that offers another upgrade, as those from Java do', async () => {
  const instance = await startInstance();
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  const reply = await instance.oprish
    .with(headers)
    .post('/messages', { author: 'Java', content: 'Hello' });
  expect([reply.status, reply.body.content]).toEqual([200, 'Hello']);
  expect((await instance.pandemonium.with(headers).get('/health')).status).toBe(200);
  await expect(Caller.open(`${instance.oprish.url.replace('http', 'ws')}/voice`)).rejects.toThrow(
    '502',
  );
});

it.each([
  ['http://127.0.0.1:7159', '127.0.0.1', false, '127.0.0.1', 'ws://127.0.0.1:7159/voice'],
  [
    'https://chat.example.org/sub/',
    '127.0.0.1',
    false,
    '0.0.0.0',
    'wss://chat.example.org/sub/voice',
  ],
  ['https://chat.example.org', '127.0.0.1', true, '127.0.0.1', 'wss://chat.example.org/voice'],
  ['http://192.0.2.7:7159', '192.0.2.7', false, '192.0.2.7', 'ws://192.0.2.7:7159/voice'],
])(
  'behind %s on %s, chosen for voice: %s, takes media on %s',
  (oprish, host, hasOwnHost, listens, url) => {
    expect(embeddedHosting({ urls: { oprish }, voiceHosting: { host, hasOwnHost } })).toMatchObject(
      { host: listens, url },
    );
  },
);
