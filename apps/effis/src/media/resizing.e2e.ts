import { randomBytes } from 'node:crypto';
import { rmSync, statSync, watch } from 'node:fs';
import { join } from 'node:path';
import {
  eventually,
  fixture,
  isDeployed,
  picture,
  startInstance,
  withClaimedSize,
} from '@eludris/testing';
import sharp from 'sharp';

const BUDGET = 500_000;

let instance, effis;
beforeAll(async () => {
  const settings = { effis: { rendition_cache_size: BUDGET, memory_cache_size: 1 } };
  instance = await startInstance({ services: ['effis'], settings });
  ({ effis } = instance);
});

const idOf = async (content, path) => (await effis.upload(content, 'a', path)).body.id;
const headerOf = async (path) => sharp((await effis.get(path)).bytes).metadata();
const onDisk = (path) => join(instance.folder, 'data/files', path);
const renditions = () => instance.filesOnDisk().filter((path) => path.startsWith('renditions'));
const noise = (side) =>
  sharp(randomBytes(side * side * 3), { raw: { width: side, height: side, channels: 3 } })
    .png()
    .toBuffer();

it.each(['jpeg', 'png', 'gif', 'webp', 'avif'])(
  'fits %s in a square and keeps its format',
  async (format) => {
    const id = await idOf(await (await picture(800, 400)).toFormat(format).toBuffer());
    const reply = await effis.get(`/${id}?size=256`);
    expect(reply.headers['content-type']).toBe(`image/${format}`);
    expect(await sharp(reply.bytes).metadata()).toMatchObject({
      width: 256,
      height: 128,
      format: format === 'avif' ? 'heif' : format,
    });
    expect((await effis.get(`/v0.4/${id}/download?max_side=256`)).bytes).toEqual(reply.bytes);
    expect(reply.headers.etag).not.toBe((await effis.get(`/${id}`)).headers.etag);
  },
);

it('turns a photo upright, in any bucket', async () => {
  const photo = await (await picture(800, 400)).jpeg().withMetadata({ orientation: 6 }).toBuffer();
  const header = await headerOf(`/banners/${await idOf(photo, '/banners')}?size=64`);
  expect([header.width, header.height, header.orientation]).toEqual([32, 64, undefined]);
});

it('keeps animation', async () => {
  const gif = fixture('media/animated.gif');
  for (const animation of [gif, await sharp(gif, { animated: true }).webp().toBuffer()]) {
    const { delay, loop } = await sharp(animation).metadata();
    const header = await headerOf(`/${await idOf(animation)}?size=256`);
    expect(header).toMatchObject({ width: 256, height: 192, pages: 3, delay, loop });
  }
});

it.each(['plain.png', 'animated.png'])('answers with %s itself', async (name) => {
  const image = fixture(`media/${name}`);
  expect((await effis.get(`/${await idOf(image)}?size=256`)).bytes).toEqual(image);
});

it('copes with an image that is one pixel high', async () => {
  const id = await idOf(await (await picture(4000, 1)).png().toBuffer());
  expect(await headerOf(`/${id}?size=32`)).toMatchObject({ width: 32, height: 1 });
});

const manyFrames = () =>
  sharp(randomBytes(4 * 501 * 3), {
    raw: { width: 2, height: 2 * 501, channels: 3, pageHeight: 2 },
  })
    .gif()
    .toBuffer();

it.each([
  ['an odd size', () => fixture('media/plain.png'), 100, 'size', /32, 64/],
  ['a video', () => fixture('media/clip.mp4'), 32, 'bucket', /Only an image/],
  ['HEIC', () => fixture('media/photo.heic'), 32, 'bucket', /image\/heic/],
  // Its pixels are not there, so any attempt to decode it would have failed in another way.
  [
    'too many pixels',
    () => withClaimedSize(fixture('media/plain.png'), 60_000, 60_000),
    32,
    'size',
    /110000000 pixels/,
  ],
  ['too many frames', manyFrames, 32, 'size', /500 frames/],
])('refuses %s', async (_name, content, size, field, cause) => {
  expect((await effis.get(`/${await idOf(await content())}?size=${size}`)).body).toMatchObject({
    status: 422,
    data: { field_name: field, error: expect.stringMatching(cause) },
  });
});

it('makes a rendition once for 100 requests at once, over two processes when deployed', async () => {
  const second = isDeployed ? await instance.addReplica('effis') : effis;
  const id = await idOf(await noise(1500));
  // Making one takes two scratch files: the original and the result.
  const scratchFiles = new Set();
  const watcher = watch(onDisk('tmp'), (_event, name) => scratchFiles.add(name));
  const replies = await Promise.all(
    Array.from({ length: 100 }, (_, n) => (n % 2 ? second : effis).get(`/${id}?size=128`)),
  );
  await eventually(() => expect(scratchFiles.size).toBeGreaterThanOrEqual(2)).finally(() =>
    watcher.close(),
  );
  expect(scratchFiles.size).toBe(2);
  expect(new Set(replies.map(({ status, headers }) => `${status} ${headers.etag}`)).size).toBe(1);
  expect(replies[0].status).toBe(200);
});

it('keeps renditions within their budget, and makes evicted or lost ones again', async () => {
  const ids = [];
  for (let n = 0; n < 6; n++) ids.push(await idOf(await noise(300)));
  let made = 0;
  for (const id of [...ids, ids[0]]) made += (await effis.get(`/${id}?size=256`)).bytes.length;
  expect(made).toBeGreaterThan(2 * BUDGET);
  expect(
    renditions().reduce((sum, path) => sum + statSync(onDisk(path)).size, 0),
  ).toBeLessThanOrEqual(BUDGET);

  rmSync(onDisk('renditions'), { recursive: true });
  expect((await headerOf(`/${ids[0]}?size=256`)).width).toBe(256);
});
