import { fixture, picture, startInstance } from '@eludris/testing';
import sharp from 'sharp';

let effis;
beforeAll(async () => {
  ({ effis } = await startInstance());
});

async function served(content, client = effis) {
  const { body } = await client.upload(content);
  return (await client.get(`/${body.id}`)).bytes;
}

const pixelsOf = (image) => sharp(image, { animated: true }).keepIccProfile().raw().toBuffer();

const tagged = (image, orientation) =>
  image
    .withMetadata({ orientation })
    .withIccProfile('p3')
    .withExifMerge({
      IFD0: { Make: 'SECRET' },
      IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '12/1 20/1 24/1' },
    })
    .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/">SECRET</x:xmpmeta>')
    .toBuffer();

async function expectCleaned(original) {
  const clean = await served(original);
  const [before, after] = [await sharp(original).metadata(), await sharp(clean).metadata()];
  expect(clean.includes('SECRET')).toBe(false);
  expect([after.xmp, after.iptc, after.comments]).toEqual([undefined, undefined, undefined]);
  // Room for the orientation, and for nothing else.
  expect(after.exif?.length ?? 0).toBeLessThanOrEqual(32);
  expect(after.orientation ?? 1).toBe(before.orientation ?? 1);
  expect(after.icc).toEqual(before.icc);
  expect((await pixelsOf(clean)).equals(await pixelsOf(original))).toBe(true);
  return clean;
}

it.each(['portrait-gps.jpg', 'gps.png'])('cleans %s', async (name) => {
  expect(fixture(`media/${name}`).includes('SECRET')).toBe(true);
  await expectCleaned(fixture(`media/${name}`));
});

it.each([
  ['jpeg', {}],
  ['jpeg', { progressive: true }],
  ['png', {}],
  ['webp', {}],
  ['webp', { lossless: true }],
])('cleans %s %j, keeping pixels, orientation and colour profile', async (format, options) => {
  for (const orientation of [1, 3, 6]) {
    const original = await tagged((await picture(65, 49)).toFormat(format, options), orientation);
    expect(original.includes('SECRET')).toBe(true);
    const clean = await expectCleaned(original);
    expect(await served(clean)).toEqual(clean);
  }
});

it('cleans an animated WebP and keeps its frames', async () => {
  const original = await tagged(sharp(fixture('media/animated.gif'), { animated: true }).webp(), 1);
  expect((await sharp(await expectCleaned(original)).metadata()).pages).toBe(3);
});

it('finds a comment between the scans of a large JPEG, and leaves the picture data as it is', async () => {
  const noise = {
    width: 900,
    height: 900,
    channels: 3,
    noise: { type: 'gaussian', mean: 128, sigma: 60 },
  };
  const jpeg = await sharp({ create: noise }).jpeg({ progressive: true, quality: 98 }).toBuffer();
  const lastScan = jpeg.lastIndexOf(Buffer.from([0xff, 0xda]));
  const comment = Buffer.from('\xff\xfe\x00\x08SECRET', 'latin1');
  const original = Buffer.concat([jpeg.subarray(0, lastScan), comment, jpeg.subarray(lastScan)]);
  expect(lastScan).toBeGreaterThan(256 * 1024);
  expect((await served(original)).equals(jpeg)).toBe(true);
});

it.each(['jpeg', 'png', 'webp'])('drops what a phone appends to a %s', async (format) => {
  const image = await (await picture(64, 48)).toFormat(format).toBuffer();
  expect(await served(Buffer.concat([image, fixture('media/portrait-gps.jpg')]))).toEqual(image);
});

it.each([
  'plain.png',
  'animated.gif',
  'animated.png',
  'photo.heic',
  'portrait.mov',
  'truncated.png',
])('returns %s byte for byte', async (name) => {
  expect(await served(fixture(`media/${name}`))).toEqual(fixture(`media/${name}`));
});

it('takes an image that is cut off at any point', async () => {
  for (const format of ['jpeg', 'png', 'webp']) {
    const whole = await tagged((await picture(8, 8)).toFormat(format), 6);
    for (let length = 1; length < whole.length; length += length < 40 ? 1 : 53) {
      expect([format, length, (await effis.upload(whole.subarray(0, length))).status]).toEqual([
        format,
        length,
        200,
      ]);
    }
  }
});

it('leaves metadata in when the operator says so', async () => {
  const instance = await startInstance({ settings: { effis: { strip_metadata: false } } });
  const photo = fixture('media/portrait-gps.jpg');
  expect(await served(photo, instance.effis)).toEqual(photo);
});
