import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { startS3, tempFolder } from '@eludris/testing';
import { diskStorage } from './disk';
import { s3Storage } from './s3';

async function s3() {
  const { env } = await startS3();
  const { S3_URL: url, S3_ACCESS_KEY_ID: accessKeyId, S3_SECRET_ACCESS_KEY: secretAccessKey } = env;
  return s3Storage({ url, accessKeyId, secretAccessKey, region: 'us-east-1' });
}

describe.each([
  ['disk', () => diskStorage(tempFolder())],
  ['S3', s3],
])('%s', (_name, create) => {
  let storage;
  beforeAll(async () => {
    storage = await create();
    await storage.check();
  });

  async function put(key, content) {
    const path = join(tempFolder(), 'scratch');
    writeFileSync(path, content);
    await storage.put(key, path);
  }
  const read = async (key, range) => buffer(await storage.open(key, range));

  it('returns what was put, whole or in part', async () => {
    const content = randomBytes(1_000_000);
    await put('blobs/ab/one', content);
    expect((await read('blobs/ab/one')).equals(content)).toBe(true);
    expect(await read('blobs/ab/one', { start: 999_990, end: 999_994 })).toEqual(
      content.subarray(-10, -5),
    );
    expect((await storage.stat('blobs/ab/one')).size).toBe(1_000_000);
  });

  it('gives a replaced object a new version', async () => {
    await put('other/two', 'aaa');
    const before = await storage.stat('other/two');
    await put('other/two', 'bbb');
    expect((await storage.stat('other/two')).version).not.toBe(before.version);
  });

  it('removes an object, and takes a missing one calmly', async () => {
    await put('other/three', '');
    await storage.remove('other/three');
    await storage.remove('other/three');
    expect([await storage.stat('other/three'), await storage.open('other/three')]).toEqual([
      undefined,
      undefined,
    ]);
  });

  it('stores and lists odd names', async () => {
    expect(await storage.list('static')).toEqual([]);
    // No name here needs an XML entity, as the test server escapes those twice.
    const keys = ['a b+c.txt', 'é🎉(!).png', '100%?#=.txt'].map((name) => `static/${name}`);
    for (const key of keys) await put(key, key);
    expect((await storage.list('static')).sort()).toEqual(keys.toSorted());
    for (const key of keys) expect((await read(key)).toString()).toBe(key);
  });
});
