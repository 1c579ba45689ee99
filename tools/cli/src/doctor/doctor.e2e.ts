import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, prepareInstance, startInstance } from '@eludris/testing';

const failuresOf = ({ output }) =>
  [...output.matchAll(/^FAIL {2}(\w+).*\n +Fix: .+/gm)].map(([, name]) => name);

it('passes a sound instance, and leaves nothing behind', async () => {
  const instance = await startInstance({ settings: { effis: { attachment_file_size: '5MB' } } });
  const { status, output } = await instance.cli(['doctor']);
  expect([status, output.match(/^ok/gm).length]).toEqual([0, 10]);
  expect(output).toContain('5000000 bytes gets through');
  expect(instance.filesOnDisk()).toEqual([]);

  instance.configure({ effis: { url: instance.oprish.url, attachment_file_size: '5MB' } });
  const crossed = await instance.cli(['doctor']);
  expect(failuresOf(crossed)).toEqual(['effis', 'upload']);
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
    'database bus storage oprish pandemonium effis websocket upload proxies',
  );
  expect([outcome.status, outcome.output.includes('hunter2')]).toEqual([1, false]);

  rmSync(join(instance.folder, 'data'));
  instance.configure({ descripton: 'x' });
  expect(failuresOf(await instance.cli(['doctor']))).toEqual(['config']);
});
