import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  eventually,
  fixture,
  isDeployed,
  prepareInstance,
  startInstance,
  startS3,
  tempFolder,
} from '@eludris/testing';

describe.each(['disk', 'S3'])('with files on %s', (kind) => {
  let instance, s3, servers;
  beforeAll(async () => {
    s3 = kind === 'S3' ? await startS3() : undefined;
    instance = await startInstance({ services: ['effis'], env: s3?.env });
    // With S3, the second process shares no folder with the first, as on another machine.
    const elsewhere = s3 && { ELUDRIS_DATA: tempFolder() };
    servers = [
      instance.effis,
      isDeployed ? await instance.addReplica('effis', elsewhere) : instance.effis,
    ];
  });

  async function storedObjects() {
    if (!s3) return instance.filesOnDisk();
    return (await (await fetch(`${s3.server.url}/eludris`)).text()).match(/(?<=<Key>)[^<]+/g) ?? [];
  }
  const statuses = (paths) =>
    Promise.all(
      servers.flatMap((effis) => paths.map(async (path) => (await effis.get(path)).status)),
    );

  it('removes an upload from every process, and its content with the last upload of it', async () => {
    const gif = fixture('media/animated.gif');
    const [first, second] = [
      (await servers[0].upload(gif)).body.id,
      (await servers[1].upload(gif, 'b', '/v0.4')).body.id,
    ];
    const pathsOf = (id) => [`/${id}`, `/${id}?size=64`, `/v0.4/attachments/${id}/data`];
    expect(await statuses([...pathsOf(first), ...pathsOf(second)])).toEqual(Array(12).fill(200));
    expect((await servers[1].get(`/${first}`, { range: 'bytes=0-2' })).bytes.toString()).toBe(
      'GIF',
    );

    for (const [id, objectsLeft] of [
      [first, 2],
      [second, 0],
    ]) {
      expect((await servers[1].get(`/${second}`)).bytes).toEqual(gif);
      expect((await instance.cli(['attachments', 'remove', `${id}`])).status).toBe(0);
      await eventually(async () => expect(await statuses(pathsOf(id))).toEqual(Array(6).fill(404)));
      expect(await storedObjects()).toHaveLength(objectsLeft);
    }
  });

  it('adds, replaces and removes a static file, which clients revalidate', async () => {
    const path = join(tempFolder(), 'rules é.txt');
    const url = '/static/rules%20%C3%A9.txt';
    writeFileSync(path, 'one');
    expect((await instance.cli(['static', 'add', path])).output).toContain(url);
    const { headers, bytes } = await servers[1].get(url);
    expect([bytes.toString(), headers['cache-control']]).toEqual(['one', 'no-cache']);
    expect((await servers[0].get(url, { 'if-none-match': headers.etag })).status).toBe(304);

    await instance.cli(['static', 'add', '-', '--name', 'rules é.txt'], { input: 'two' });
    expect((await servers[1].get(url, { 'if-none-match': headers.etag })).bytes.toString()).toBe(
      'two',
    );
    expect((await instance.cli(['static', 'remove', 'rules é.txt'])).status).toBe(0);
    expect(await statuses([url])).toEqual([404, 404]);
  });

  if (kind === 'disk') {
    it.each([
      [['attachments', 'remove', '12'], 'no file with the ID 12'],
      [['static', 'add', 'missing.png'], 'missing.png: ENOENT'],
      [['static', 'add', '.'], 'it is a folder'],
      [['static', 'remove', '../../eludris.db'], 'without any folder'],
      [['static', 'remove', 'missing.png'], 'no static file named'],
    ])('refuses %j', async (args, cause) => {
      expect(await instance.cli(args)).toEqual({
        status: 1,
        output: expect.stringContaining(cause),
      });
    });
  } else {
    it('answers 503 while S3 is away, records nothing, and recovers', async () => {
      await s3.server.stop();
      expect((await instance.effis.upload('refused')).body).toMatchObject({
        status: 503,
        data: { error: expect.stringContaining('S3') },
      });
      expect((await instance.effis.get('/health')).status).toBe(503);
      expect([await instance.query('select id from files'), instance.filesOnDisk()]).toEqual([
        [],
        [],
      ]);
      await s3.server.start();
      expect((await instance.effis.upload('taken')).status).toBe(200);
    });

    it('does not start on a bucket that does not exist', async () => {
      const wrong = await prepareInstance({ env: { ...s3.env, S3_URL: `${s3.env.S3_URL}-typo` } });
      expect(await wrong.cli(['start'])).toEqual({
        status: 1,
        output: expect.stringMatching(/S3_URL.*NoSuchBucket/),
      });
    });
  }
});
