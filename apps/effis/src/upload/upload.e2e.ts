import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fixture, isDeployed, multipart, startInstance } from '@eludris/testing';

const LIMIT = 1_000_000;

let instance, effis;
beforeAll(async () => {
  instance = await startInstance({
    services: ['effis'],
    settings: { effis: { attachment_file_size: LIMIT } },
  });
  ({ effis } = instance);
});

it.each(['/', '/attachments', '//attachments/'])('takes an upload at %s', async (path) => {
  const reply = await effis.upload(fixture('media/plain.png'), 'folder/kaas.png', path);
  expect(reply.body).toEqual({
    id: expect.stringMatching(/^\d{27,}$/),
    name: 'kaas.png',
    bucket: 'attachments',
    metadata: { type: 'image', width: 64, height: 48 },
  });
});

it.each([
  ['true', true],
  ['True', true],
  ['1', true],
  ['on', true],
  ['false', undefined],
  ['', undefined],
])('reads spoiler=%j before or after the file', async (value, spoiler) => {
  const parts = [
    ['spoiler', value],
    ['other', 'ignored', 'other.txt'],
    ['file', 'x', 'x.txt'],
  ];
  for (const order of [parts, parts.toReversed()]) {
    const { body } = await effis.postForm('/', ...order);
    expect([body.name, body.spoiler]).toEqual(['x.txt', spoiler]);
    expect((await effis.get(`/${body.id}/data`)).body).toEqual(body);
  }
});

it('stores equal content once, even when it arrives in parallel at several processes', async () => {
  const second = isDeployed ? await instance.addReplica('effis') : effis;
  const before = instance.filesOnDisk();
  const content = randomBytes(300_000);
  const replies = await Promise.all(
    Array.from({ length: 10 }, (_, n) => (n % 2 ? second : effis).upload(content, `${n}.bin`)),
  );

  expect(instance.filesOnDisk()).toHaveLength(before.length + 1);
  expect(new Set(replies.map(({ body }) => body.id)).size).toBe(10);
  for (const [n, { body }] of replies.entries()) {
    expect((await effis.get(`/${body.id}/data`)).body.name).toBe(`${n}.bin`);
    expect((await effis.get(`/${body.id}`)).bytes.equals(content)).toBe(true);
  }
});

it('does not share content that has vanished from the disk, but stores it again', async () => {
  const before = instance.filesOnDisk();
  const content = randomBytes(100);
  const first = await effis.upload(content);
  rmSync(
    join(
      instance.folder,
      'data/files',
      instance.filesOnDisk().find((path) => !before.includes(path)),
    ),
  );

  const second = await effis.upload(content);
  for (const { body } of [first, second]) {
    expect((await effis.get(`/${body.id}`)).bytes).toEqual(content);
  }
});

it('takes a file of exactly the limit', async () => {
  expect((await effis.upload(randomBytes(LIMIT))).status).toBe(200);
});

const form = multipart(['file', randomBytes(200_000), 'a.bin']);
const manyFields = Array.from({ length: 40 }, (_, n) => [`field${n}`, 'x']);

it.each([
  ['one byte too many', () => effis.upload(randomBytes(LIMIT + 1)), 422, 'file'],
  ['far too many bytes', () => effis.upload(randomBytes(3 * LIMIT)), 422, 'file'],
  ['an empty file', () => effis.upload(''), 422, 'file'],
  ['no file', () => effis.postForm('/', ['spoiler', 'true']), 422, 'file'],
  ['another field name', () => effis.postForm('/', ['upload', 'x', 'x']), 422, 'file'],
  ['two files', () => effis.postForm('/', ['file', 'a', 'a'], ['file', 'b', 'b']), 422, 'file'],
  ['JSON', () => effis.post('/', { file: 'x' }), 422, 'file'],
  ['no body', () => effis.post('/', undefined, form.headers), 400, 'file'],
  [
    'a form that is cut short',
    () => effis.post('/', form.bytes.subarray(0, -100), form.headers),
    400,
    'file',
  ],
  [
    'no boundary',
    () => effis.post('/', form.bytes, { 'content-type': 'multipart/form-data' }),
    400,
    'file',
  ],
  [
    'a broken part header',
    () => effis.post('/', form.bytes.toString('latin1').replace('Content-', '\0'), form.headers),
    400,
    'file',
  ],
  ['too many fields', () => effis.postForm('/', ['file', 'a', 'a'], ...manyFields), 400, 'file'],
  [
    'an odd spoiler',
    () => effis.postForm('/', ['file', 'a', 'a'], ['spoiler', 'perhaps']),
    422,
    'spoiler',
  ],
  ['an unknown bucket', () => effis.upload('x', 'x', '/pail'), 422, 'bucket'],
])('refuses %s, and keeps nothing', async (_name, send, status, field) => {
  const before = instance.filesOnDisk();
  expect(await send()).toMatchObject({ status, body: { status, data: { field_name: field } } });
  expect(instance.filesOnDisk()).toEqual(before);
});

it('keeps files across a restart', async () => {
  const { body } = await effis.upload('kept');
  await instance.restart();
  expect((await effis.get(`/${body.id}`)).bytes.toString()).toBe('kept');
  expect(BigInt((await effis.upload('later')).body.id)).toBeGreaterThan(BigInt(body.id));
});
