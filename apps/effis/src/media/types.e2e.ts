import { fixture, picture, startInstance, withClaimedSize } from '@eludris/testing';
import { FILE_BUCKETS } from '@eludris/todel';
import { thumbHashToRGBA } from 'thumbhash';

let instance, effis;
beforeAll(async () => {
  instance = await startInstance({
    services: ['effis'],
    settings: { effis: { file_size: '1MB' } },
  });
  ({ effis } = instance);
});

const sized = (type, width, height) => ({ type, width, height });

it.each([
  ['plain.png', sized('image', 64, 48), 'image/png'],
  ['gps.png', sized('image', 64, 48), 'image/png'],
  ['portrait-gps.jpg', sized('image', 48, 64), 'image/jpeg'],
  ['animated.gif', sized('image', 400, 300), 'image/gif'],
  ['animated.png', sized('image', 400, 300), 'image/apng'],
  ['animated.avif', sized('image', 160, 120), 'image/avif'],
  ['photo.heic', sized('image', 64, 48), 'image/heic'],
  ['clip.mp4', sized('video', 64, 48), 'video/mp4'],
  ['clip.webm', sized('video', 64, 48), 'video/webm'],
  ['portrait.mov', sized('video', 48, 64), 'video/quicktime'],
  ['sound-only.mp4', { type: 'other' }, 'audio/mp4'],
  ['truncated.png', { type: 'other' }, 'application/octet-stream'],
  ['notes.txt', { type: 'text' }, 'text/plain; charset=utf-8'],
  ['notes-utf16.txt', { type: 'text' }, 'text/plain; charset=utf-16le'],
  ['notes-gbk.txt', { type: 'text' }, 'text/plain'],
  ['script.svg', { type: 'other' }, 'image/svg+xml'],
  ['page-named-as.png', { type: 'text' }, 'text/html; charset=utf-8'],
])('types %s by its content', async (name, metadata, contentType) => {
  const { body } = await effis.upload(fixture(`media/${name}`), 'misleading.zip');
  expect(body.metadata).toEqual(metadata);
  expect((await effis.get(`/${body.id}`)).headers['content-type']).toBe(contentType);
});

it.each([
  ['UTF-8 with a BOM', Buffer.from('\ufeffhé'), 'utf-8'],
  ['UTF-16 BE', Buffer.from('\ufeff你好', 'utf16le').swap16(), 'utf-16be'],
  ['UTF-16 without a BOM', Buffer.from('hello', 'utf16le'), 'utf-16le'],
  ['a legacy code page', Buffer.from('café', 'latin1'), undefined],
  [
    'a code page that shows only late',
    Buffer.from(`${'a'.repeat(200_000)}é!`, 'latin1'),
    undefined,
  ],
  ['ISO-2022-JP, which is all ASCII', Buffer.from('\x1b$BF|K\\\x1b(B'), undefined],
  ['the colours of a terminal', Buffer.from('\x1b[31mé\x1b(B'), 'utf-8'],
  ['words that look like a signature', Buffer.from('BM is a note. MZ too.'), 'utf-8'],
  ['a character across the end of the sample', Buffer.from(`a${'é'.repeat(40_000)}`), 'utf-8'],
])('knows text in %s', async (_name, text, charset) => {
  const { body } = await effis.upload(text);
  const { headers, bytes } = await effis.get(`/${body.id}`);
  expect([body.metadata.type, headers['content-type']]).toEqual([
    'text',
    charset ? `text/plain; charset=${charset}` : 'text/plain',
  ]);
  expect(bytes.equals(text)).toBe(true);
});

it('gives an animated AVIF whole when it is asked for smaller', async () => {
  const { id } = (await effis.upload(fixture('media/animated.avif'))).body;
  expect((await effis.get(`/${id}?size=32`)).bytes).toEqual(fixture('media/animated.avif'));
});

it("names the charset of an operator's file by its content", async () => {
  const typeOf = async (content) => {
    await instance.cli(['static', 'add', '-', '--name', 'a.txt'], { input: content });
    return (await effis.get('/static/a.txt')).headers['content-type'];
  };
  expect(await typeOf(fixture('media/notes.txt'))).toBe('text/plain; charset=utf-8');
  expect(await typeOf(fixture('media/notes-utf16.txt'))).toBe('text/plain; charset=utf-16le');
  expect(await typeOf(fixture('media/notes-gbk.txt'))).toBe('text/plain');
});

it.each(['jpeg', 'png', 'webp', 'avif'])(
  'measures %s as displayed in all eight orientations',
  async (format) => {
    for (let orientation = 1; orientation <= 8; orientation++) {
      const image = await (
        await picture(64, 48)
      )
        .toFormat(format)
        .withMetadata({ orientation })
        .toBuffer();
      const [width, height] = orientation < 5 ? [64, 48] : [48, 64];
      expect({ orientation, ...(await effis.upload(image)).body.metadata }).toEqual({
        orientation,
        ...sized('image', width, height),
      });
    }
  },
);

it('gives the 0.4 shape under /v0.4, with a ThumbHash that looks like the picture', async () => {
  const v04 = effis.under('/v0.4');
  const image = await (await picture(640, 480)).jpeg().withMetadata({ orientation: 6 }).toBuffer();
  const { body } = await v04.postForm('', ['file', image, 'a.jpg'], ['spoiler', 'true']);
  expect(body).toEqual({
    id: expect.any(Number),
    name: 'a.jpg',
    bucket: 'attachments',
    metadata: { ...sized('IMAGE', 480, 640), thumbhash: expect.any(String) },
  });
  expect((await v04.get(`/${body.id}/data`)).body).toEqual(body);

  // Turned clockwise, the red half is on top.
  const { w, h, rgba } = thumbHashToRGBA(Buffer.from(body.metadata.thumbhash, 'base64'));
  expect(h).toBeGreaterThan(w);
  expect([rgba[0] > 200, rgba[2] < 60, rgba.at(-4) < 60, rgba.at(-2) > 200]).not.toContain(false);
});

describe('image buckets', () => {
  const png = fixture('media/plain.png');

  it.each(FILE_BUCKETS.slice(1))(
    '%s keeps an image to itself, in both versions',
    async (bucket) => {
      for (const client of [effis, effis.under('/v0.4')]) {
        const { body, headers } = await client.upload(png, 'a.png', `/${bucket}`);
        expect(body.bucket).toBe(bucket);
        expect(headers['x-ratelimit-byte-max']).toBe(`${30e6 * 10_000}`);
        expect((await client.get(`/${bucket}/${body.id}`)).bytes).toEqual(png);
        expect((await client.get(`/${body.id}`)).status).toBe(404);
      }
    },
  );

  it.each([
    ...['truncated.png', 'script.svg', 'page-named-as.png', 'clip.mp4', 'photo.heic'].map(
      (name) => [name, fixture(`media/${name}`), 'content_type'],
    ),
    ['half a PNG', png.subarray(0, 250), 'content_type'],
    ['a JPEG signature alone', Buffer.from('ffd8ffe000104a46494600', 'hex'), 'content_type'],
    ['too many pixels', withClaimedSize(png, 20_000, 20_000), 'file'],
    ['too many bytes', Buffer.concat([png], 1_000_001), 'file'],
  ])('refuses %s, though it passes as an attachment', async (_name, content, field) => {
    expect((await effis.upload(content)).status).toBe(200);
    expect((await effis.upload(content, 'a.png', '/v0.4/avatars')).body).toEqual({
      type: 'VALIDATION',
      status: 422,
      message: expect.any(String),
      value_name: field,
      info: expect.any(String),
    });
  });

  it('takes photos that make a decoder warn', async () => {
    const jpeg = await (await picture(640, 480)).jpeg().toBuffer();
    const scan = jpeg.indexOf(Buffer.from([0xff, 0xda]));
    const strayBytes = Buffer.concat([
      jpeg.subarray(0, scan),
      Buffer.from('junk'),
      jpeg.subarray(scan),
    ]);
    const oddScanHeader = Buffer.from(jpeg).fill(0, scan + 12, scan + 13);
    for (const photo of [strayBytes, oddScanHeader, jpeg.subarray(0, -2), jpeg.subarray(0, -200)]) {
      const { body } = await effis.upload(photo, 'a.jpg', '/avatars');
      expect(body.metadata).toEqual(sized('image', 640, 480));
      expect((await effis.get(`/avatars/${body.id}?size=64`)).status).toBe(200);
    }
  });
});
