import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  eventually,
  isDeployed,
  multipart,
  prepareInstance,
  startInstance,
} from '@eludris/testing';

let instance;
beforeAll(async () => {
  const settings = { effis: { upload_stall_timeout: 3, attachment_file_size: '20MB' } };
  instance = await startInstance({ services: ['effis'], settings });
});

const scratchFiles = () => instance.filesOnDisk().filter((path) => path.startsWith('tmp/'));

function openFiles() {
  const folder = `/proc/${instance.processes.effis.pid}/fd`;
  const targets = existsSync(folder)
    ? readdirSync(folder).map((fd) => readlinkSync(`${folder}/${fd}`))
    : [];
  return targets.filter((target) => target.includes('/data/files'));
}

function beginUpload(content, sentFirst, headers = {}) {
  const form = multipart(['file', content, 'a.bin']);
  const { request, reply } = instance.effis.open('POST', '/', { ...form.headers, ...headers });
  request.write(form.bytes.subarray(0, sentFirst));
  return { request, reply, rest: form.bytes.subarray(sentFirst) };
}

it('answers an upload that is too large while the client is still sending', async () => {
  const declared = beginUpload(Buffer.alloc(1000), 500, { 'content-length': 5e9 });
  const undeclared = beginUpload(Buffer.alloc(21e6), 20e6 + 1000);
  for (const { request, reply } of [declared, undeclared]) {
    expect((await reply).body.data).toEqual({
      field_name: 'file',
      error: 'file must be at most 20000000 bytes',
    });
    request.destroy();
  }
  expect(scratchFiles()).toEqual([]);
});

it('completes an upload that is slow but moving, and times out one that stalls', async () => {
  const [stalled, slow] = [1, 2].map(() => beginUpload(Buffer.alloc(2000, 'x'), 1000));
  // The pauses are the input here: together they last longer than the timeout.
  for (let at = 0; at < 40; at++) {
    slow.request.write(slow.rest.subarray(at, at + 1));
    await sleep(100);
  }
  slow.request.end(slow.rest.subarray(40));
  expect((await slow.reply).status).toBe(200);
  expect((await stalled.reply).body).toMatchObject({
    status: 408,
    data: { error: expect.stringContaining('stalled') },
  });
  expect(scratchFiles()).toEqual([]);
});

it('keeps no file or descriptor of aborted uploads and downloads', async () => {
  const { id } = (await instance.effis.upload(randomBytes(19e6))).body;
  const before = instance.filesOnDisk();
  const uploads = Array.from({ length: 10 }, () => beginUpload(randomBytes(200_000), 100_000));
  await eventually(() => expect(scratchFiles()).toHaveLength(10));
  const download = instance.effis.open('GET', `/${id}`);
  download.request.once('response', () => download.request.destroy()).end();
  for (const { request } of uploads) request.destroy();
  await Promise.allSettled([download, ...uploads].map(({ reply }) => reply));

  await eventually(() => expect([instance.filesOnDisk(), openFiles()]).toEqual([before, []]));
  expect(instance.output).not.toContain('"level":"error"');
});

it('says so when the disk takes no more, and goes on working', async () => {
  const cramped = await prepareInstance();
  // The kernel then refuses to grow any file past a few megabytes.
  const wrapper = ['sh', '-c', 'ulimit -f 8000 && exec "$@"', 'sh'];
  await cramped
    .spawn(isDeployed ? ['start', 'effis'] : ['start'], {}, wrapper)
    .printed(/is running/);

  expect((await cramped.effis.upload(randomBytes(10e6))).body).toMatchObject({
    status: 507,
    data: { error: 'The server has no disk space left' },
  });
  expect(cramped.filesOnDisk()).toEqual([]);
  expect((await cramped.effis.upload('small')).status).toBe(200);
});

it('loses no acknowledged file to kill -9, and sweeps up the rest', async () => {
  const victim = await startInstance({ services: ['effis'] });
  const acknowledged = new Map();
  for (const killAfter of [1, 7, 16]) {
    let count = 0;
    const uploadUntilKilled = async () => {
      for (;;) {
        const content = randomBytes(300_000);
        acknowledged.set((await victim.effis.upload(content)).body.id, content);
        if (++count === killAfter) victim.processes.effis.signal('SIGKILL');
      }
    };
    await Promise.allSettled(Array.from({ length: 8 }, uploadUntilKilled));
    await victim.restart('SIGKILL');
  }

  expect(acknowledged.size).toBeGreaterThanOrEqual(24);
  for (const [id, content] of acknowledged) {
    expect((await victim.effis.get(`/${id}`)).bytes.equals(content)).toBe(true);
  }
  // A file may have been recorded just before its answer was lost, so the database is the measure.
  const recorded = (await victim.query('select object_key from blobs')).map(
    (row) => row.object_key,
  );
  await eventually(() => expect(victim.filesOnDisk()).toEqual(recorded.sort()));
});
