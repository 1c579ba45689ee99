import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  eventually,
  fixture,
  freePort,
  isDeployed,
  prepareInstance,
  startBadLink,
  startInstance,
  startS3,
  startVoiceServer,
  steering,
} from '@eludris/testing';

const failuresOf = ({ output }) =>
  [...output.matchAll(/^FAIL {2}(\w+).*\n +Fix: .+/gm)].map(([, name]) => name);

it('passes a sound instance, and leaves nothing behind', async () => {
  const instance = await startInstance({ settings: { effis: { attachment_file_size: '5MB' } } });
  const { status, output } = await instance.cli(['doctor']);
  expect([status, output.match(/^ok/gm).length]).toEqual([0, 13]);
  expect(output).toMatch(isDeployed ? /voice +not set up/ : /voice +media answers/);
  expect(output).toContain('5000000 bytes gets through');
  expect(instance.filesOnDisk()).toEqual([]);

  instance.configure({ effis: { url: instance.oprish.url, attachment_file_size: '5MB' } });
  const crossed = await instance.cli(['doctor']);
  expect(failuresOf(crossed)).toEqual(['effis']);
  expect(crossed.output).toContain('came from oprish');
});

it('names every fault, each with its fix', async () => {
  const nobody = `127.0.0.1:${await freePort()}`;
  const instance = await prepareInstance({
    env: { DATABASE_URL: `mysql://me:hunter2@${nobody}/x`, REDIS_URL: `redis://${nobody}` },
    settings: { oprish: { url: `https://${nobody}` } },
  });
  writeFileSync(join(instance.folder, 'data'), 'a file where the folder should be');
  const outcome = await instance.cli(['doctor']);
  expect(failuresOf(outcome).join(' ')).toBe(
    'database bus storage oprish pandemonium effis proxies',
  );
  expect([outcome.status, outcome.output.includes('hunter2')]).toEqual([1, false]);

  rmSync(join(instance.folder, 'data'));
  instance.configure({ descripton: 'x' });
  expect(failuresOf(await instance.cli(['doctor']))).toEqual(['config']);
});

if (!isDeployed) {
  it("tries each voice server's secret, URL and media port", async () => {
    const [closed, udpOnly] = [await freePort(), await freePort()];
    const link = await startBadLink(udpOnly);
    const servers = await Promise.all(
      [
        {},
        { VOICE_SECRET: 'another secret altogether' },
        { VOICE_URL: `ws://127.0.0.1:${closed}` },
        { VOICE_PUBLIC_ADDRESS: `127.0.0.1:${closed}` },
        { VOICE_PORT: `${udpOnly}`, VOICE_PUBLIC_ADDRESS: `localhost:${link.port}` },
      ].map(startVoiceServer),
    );
    const { output } = await (await prepareInstance({ env: steering(...servers) })).cli(['doctor']);
    expect(output.match(/^\w+ +voice .*/gm)).toEqual(
      [
        /^ok.*UDP and TCP/,
        /^FAIL.*another VOICE_SECRET/,
        /^FAIL.*ECONNREFUSED/,
        /^FAIL.*not answer over UDP or TCP/,
        /^warn.*not answer over TCP/,
      ].map((line) => expect.stringMatching(line)),
    );
  });

  it('says that a stopped instance is stopped, blames no proxy, and makes no database', async () => {
    const instance = await prepareInstance();
    const { output } = await instance.cli(['doctor']);
    expect(output.match(/^FAIL.*is not running/gm)).toHaveLength(3);
    expect(output.match(/^skip +\w+/gm)).toEqual([
      'skip  websocket',
      'skip  upload',
      'skip  voice',
    ]);
    expect(existsSync(join(instance.folder, 'data/eludris.db'))).toBe(false);
  });

  it('finds advertised URLs that answer here and that no client can use, as the start does', async () => {
    const instance = await prepareInstance();
    instance.configure({ effis: { url: `${instance.effis.url}/v0.4/` } });
    await instance.start();
    expect(instance.output).toContain('effis.url ends in /v0.4');
    expect((await instance.cli(['doctor'])).output).toMatch(/^FAIL +effis +effis.url ends in/m);

    const outcome = await instance.cli(['doctor'], { env: { PANDEMONIUM_ADDRESS: '0.0.0.0' } });
    expect(failuresOf(outcome)).toEqual(['pandemonium', 'effis']);
    expect(outcome.output).toContain('listens on 0.0.0.0 but advertises ws://127.0.0.1');
  });

  it('warns of a bucket that keeps deleted versions', async () => {
    const s3 = await startS3();
    s3.meddle = ({ url }, response) =>
      /\?versioning/.test(url)
        ? response.end('<Status>Enabled</Status>')
        : /\?lifecycle/.test(url) && response.writeHead(404).end();
    const instance = await prepareInstance({ env: s3.env });
    expect(await instance.cli(['doctor', '--servers-only'])).toEqual({
      status: 0,
      output: expect.stringMatching(/^warn +versions +The bucket keeps deleted versions/m),
    });
  });

  if (process.platform === 'linux' && process.arch === 'x64')
    it('names a CPU that the image library does not run on, as /health and uploads do', async () => {
      // What sharp's binary answers on such a CPU.
      const script = `const { dlopen } = process;
        process.dlopen = (module, ...rest) => {
          dlopen(module, ...rest);
          if (module.exports._isUsingX64V2) module.exports._isUsingX64V2 = () => false;
        };`;
      const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(script)}`;
      const instance = await startInstance({ env: { NODE_OPTIONS } });
      const advice = expect.stringContaining('from kvm64 to host');
      await eventually(async () =>
        expect(await instance.effis.get('/health')).toMatchObject({
          status: 503,
          body: { reason: advice },
        }),
      );
      expect((await instance.effis.upload(fixture('media/plain.png'))).body).toMatchObject({
        status: 501,
        data: { error: advice },
      });
      expect((await instance.effis.upload('Other files still work')).status).toBe(200);
      expect(failuresOf(await instance.cli(['doctor']))).toEqual(['images', 'effis']);
    });
}
