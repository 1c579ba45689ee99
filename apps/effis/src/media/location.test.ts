import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  box,
  bytesOf,
  describeWith,
  element,
  fixture,
  invalidField,
  launchChromium,
  numbers,
  ok,
  openElement,
  picture,
  run,
  startInstance,
  tempFolder,
  tiffFile,
} from '@eludris/testing';
import fc from 'fast-check';
import sharp from 'sharp';

const EXIF = ['-GPSLatitude=12.5', '-GPSLatitudeRef=N', '-EXIF:Artist=SECRET'];
const XMP = ['-XMP:GPSLatitude=12.5', '-XMP:City=SECRET'];
const coordinates = (group) => [`-${group}:GPSCoordinates=12.5, 34.5`];

/** A track in Google's format for camera motion: three fixes, in chunks of two and one. */
function movieWithLocationTrack() {
  const fix = Buffer.concat([
    Buffer.from([0, 0, 5, 0]),
    Buffer.from(new Float64Array([12.5, 34.5, 1]).buffer),
  ]);
  const start = box('ftyp', 'isom', numbers(0), 'isom');
  const first = start.length + 8;
  const tables = [
    box('stsd', numbers(0, 1), box('camm', numbers(0, 1))),
    box('stts', numbers(0, 1, 3, 1000)),
    box('stsc', numbers(0, 2, 1, 2, 1, 2, 1, 1)),
    box('stsz', numbers(0, 0, 3, 28, 28, 28)),
    box('stco', numbers(0, 2, first, first + 56 + 'PICTURE'.length)),
  ];
  const media = box(
    'mdia',
    box('mdhd', numbers(0, 0, 0, 1000, 3000, 0)),
    box('hdlr', numbers(0, 0), 'camm', numbers(0, 0, 0, 0)),
    box('minf', box('stbl', ...tables)),
  );
  return Buffer.concat([
    start,
    box('mdat', fix, fix, 'PICTURE', fix, 'SOUND'),
    box('moov', box('trak', media)),
  ]);
}

/**
 * Two fragments, each with a picture, two fixes and a subtitle. `layout` is how a fragment says
 * where they lie, and `sizes` where it says how long a fix is.
 */
function fragmentedMovie(layout = 'from the moof', sizes = 'trun', fix = 'SECRET', place = '12.5') {
  const subtitle = `\0\x35GPS (${place}, ${place}) at 19 m`;
  const track = (id, format) =>
    box(
      'trak',
      box('tkhd', numbers(0, 0, 0, id)),
      box('mdia', box('minf', box('stbl', box('stsd', numbers(0, 1), box(format, numbers(0, 1)))))),
    );
  let movie = bytesOf(
    box('ftyp', 'iso5', numbers(0), 'iso5'),
    box(
      'moov',
      ...['avc1', 'gpmd', 'tx3g'].map((format, index) => track(index + 1, format)),
      box('mvex', box('trex', numbers(0, 2, 1, 0, sizes === 'trex' ? 6 : 1, 0))),
    ),
  );
  function traf(id, at, moofLength, lengths, sizedBy = 'trun') {
    const base = layout === 'from the start' ? [0, movie.length + moofLength + 8 + at] : [];
    const isOffset = layout === 'from the moof' || (layout === 'in a row' && id === 1);
    const [size, each] = [sizedBy === 'tfhd' ? [6] : [], sizedBy === 'trun' ? lengths : []];
    const flags = (layout === 'from the moof' ? 0x20000 : 0) | (base.length && 1) | 8;
    const runFlags = (isOffset ? 1 : 0) | 4 | (each.length && 0xf00);
    return box(
      'traf',
      box('tfhd', numbers(flags | (size.length && 0x10), id, ...base, 1000, ...size)),
      box(
        'trun',
        numbers(runFlags, lengths.length, ...(isOffset ? [moofLength + 8 + at] : []), 0),
        ...each.map((length) => numbers(1000, length, 0, 0)),
      ),
    );
  }
  const moof = (length) =>
    box(
      'moof',
      traf(1, 0, length, [7]),
      traf(2, 7, length, [6, 6], sizes),
      traf(3, 19, length, [subtitle.length]),
    );
  for (let count = 0; count < 2; count++)
    movie = bytesOf(movie, moof(moof(0).length), box('mdat', 'PICTURE', fix, fix, subtitle));
  return movie;
}

const gpsDirectory = { 1: 'N', 27: 'SECRET' };
const PERSONAL = {
  270: 'SECRET',
  700: bytesOf('<x:xmpmeta xmlns:x="adobe:ns:meta/">SECRET</x:xmpmeta>'),
  33723: bytesOf('\x1c\x02\x5a\0\x06SECRET'),
  34377: bytesOf('8BIM\x04\x04\0\0\0\0\0\x0c\x1c\x02\x5a\0\x06SECRET\0'),
  34737: 'SECRET|',
  34853: { inner: [gpsDirectory] },
};

/** Four grey pixels, on their side. */
const page = (shade, more = {}) => ({
  ...{ 256: [2], 257: [2], 258: [8], 259: [1], 262: [1], 274: [6], 278: [2], 279: [4] },
  273: { pixels: Buffer.from([shade, 0, 255, shade]) },
  ...more,
});
const withMakerNote = (note) => ({
  34665: { inner: [{ 37500: note, 37510: bytesOf('ASCII\0\0\0SECRET') }] },
});

const tag = (name, value, ...inner) =>
  element('67c8', element('45a3', name), element('4487', value), ...inner);
const tagList = (...all) => element('1254c367', element('7373', element('63c0'), ...all));
const LOCATION_TAGS = tagList(
  tag('LOCATION', '+12.5000+034.5000/'),
  tag('TITLE', 'Holiday', tag('RECORDING_LOCATION', 'SECRET')),
  tag('COMMENT', 'At +12.5000+034.5000/'),
);
const WEBM_HEADER = element('1a45dfa3', element('4282', 'webm'));
const block = (track, data) => element('a3', Buffer.from([0x80 | track, 0, 0, 0]), data);

describeWith(['exiftool'], 'the location in a video, a raw photo or an animation', () => {
  let effis;
  beforeAll(async () => {
    ({ effis } = await startInstance());
  });

  async function exiftool(content, ...args) {
    const path = join(tempFolder(), 'file');
    writeFileSync(path, content);
    const { status, output } = await run('exiftool', [...args, path]);
    expect([status, output]).toEqual([0, expect.any(String)]);
    return { output, bytes: readFileSync(path) };
  }
  const tagged = async (content, tags) =>
    (await exiftool(content, '-overwrite_original', ...tags)).bytes;
  const tagsOf = async (content) =>
    (await exiftool(content, '-a', '-ee', '-G1', '-s', '-n', '--System:all')).output;
  const LOCATED = /GPS(Lat|Coord|Pos)|LocationInformation|SECRET/;

  async function served(content) {
    const { id, metadata } = await ok(effis.upload(content));
    return { metadata, bytes: (await effis.get(`/${id}`)).bytes };
  }

  async function expectCleaned(original) {
    const { bytes, metadata } = await served(original);
    const [before, after] = [await tagsOf(original), await tagsOf(bytes)];
    expect(before).toMatch(LOCATED);
    expect(after).not.toMatch(LOCATED);
    // Zeros are a valid record in a motion track, of a type that exiftool does not read.
    expect(after).not.toMatch(/Warning(?!.*camm record type 0)|Error/);
    expect(bytes.toString('latin1')).not.toMatch(/SECRET|12\.5/);
    expect(bytes).toHaveLength(original.length);
    expect((await served(bytes)).bytes).toEqual(bytes);
    return { bytes, metadata, after };
  }

  const mediaDataOf = async (content) =>
    (await exiftool(content, '-s3', '-b', '-MediaData')).output;

  it('goes from the sample', async () => {
    expect((await expectCleaned(fixture('media/gps.mp4'))).metadata.type).toBe('video');
  });

  it.each([
    ['clip.mp4', "Android's tag", coordinates('UserData')],
    ['portrait.mov', "an iPhone's tag", [...coordinates('Keys'), '-Keys:LocationName=SECRET']],
    ['clip.mp4', "an editor's tag", coordinates('ItemList')],
    ['portrait.mov', 'XMP', XMP],
    ['clip.mp4', 'XMP', XMP],
    ['sound-only.mp4', "a recorder's tag", coordinates('UserData')],
  ])('goes from %s with %s, whose picture, rotation and title stay', async (name, _place, tags) => {
    const plain = fixture(`media/${name}`);
    const { bytes, metadata, after } = await expectCleaned(
      await tagged(plain, [...tags, '-ItemList:Title=Holiday']),
    );
    expect(metadata).toEqual((await served(plain)).metadata);
    expect(await mediaDataOf(bytes)).toBe(await mediaDataOf(plain));
    expect(after).toContain('Holiday');
  });

  it.each(['photo.heic', 'animated.avif'])('goes from the EXIF and XMP of %s', async (name) => {
    const plain = fixture(`media/${name}`);
    const { bytes, metadata } = await expectCleaned(await tagged(plain, [...EXIF, ...XMP]));
    expect(metadata).toEqual((await served(plain)).metadata);
    expect(bytes.includes(plain.subarray(plain.indexOf('mdat') + 4))).toBe(true);
  });

  it('goes from an AVIF, which then decodes to the same pixels the same way up', async () => {
    const original = await (
      await picture(64, 48)
    )
      .avif()
      .withMetadata({ orientation: 6 })
      .withExifMerge({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '12/1 20/1 24/1' } })
      .toBuffer();
    const { bytes, metadata } = await expectCleaned(original);
    expect(metadata).toMatchObject({ width: 48, height: 64 });
    expect(await sharp(bytes).raw().toBuffer()).toEqual(await sharp(original).raw().toBuffer());
  });

  it("goes with a motion photo's video", async () => {
    const video = await tagged(fixture('media/clip.mp4'), coordinates('UserData'));
    const { bytes } = await served(
      Buffer.concat([fixture('media/photo.heic'), box('mpvd', video)]),
    );
    expect(bytes).toEqual(
      Buffer.concat([fixture('media/photo.heic'), box('free', Buffer.alloc(video.length))]),
    );
  });

  it('goes from a track of its own, and the samples around it stay', async () => {
    const { bytes } = await expectCleaned(movieWithLocationTrack());
    expect(bytes.toString('latin1')).toContain(
      `mdat${'\0'.repeat(56)}PICTURE${'\0'.repeat(28)}SOUND`,
    );
  });

  it.each([
    ['from the moof', 'trun'],
    ['from the start', 'tfhd'],
    ['in a row', 'trex'],
  ])('goes from fragments that count %s, with sizes in the %s', async (layout, sizes) => {
    const { bytes } = await served(fragmentedMovie(layout, sizes));
    expect(bytes).toEqual(fragmentedMovie(layout, sizes, '\0'.repeat(6), '00.0'));
  });

  it("goes from a fragment's own tags and events, and from a dashcam's blocks", async () => {
    const start = box('ftyp', 'isom', numbers(0));
    const timing = box('uuid', 'Sixteen bytes...', 'TIMING');
    const { bytes } = await served(
      bytesOf(
        start,
        box('mdat', box('free', 'GPS SECRET'), 'PICTURE'),
        box('moov', box('gps ', numbers(0x101, 1, start.length + 8, 18))),
        box('emsg', numbers(0), 'urn:misb:KLV:bin:1910.1\0SECRET'),
        box('moof', box('traf', timing, box('udta', box('©xyz', 'SECRET')))),
      ),
    );
    expect(['SECRET', 'PICTURE', timing].map((part) => bytes.includes(part))).toEqual([
      false,
      true,
      true,
    ]);
  });

  describe('in a GIF', () => {
    const plain = fixture('media/animated.gif');
    const extension = (name, data) =>
      bytesOf('\x21\xff\x0b', name, Buffer.from([data.length]), data, '\0');
    const beforeTrailer = (...parts) => bytesOf(plain.subarray(0, -1), ...parts, ';');

    it('goes from XMP and comments, and all frames stay', async () => {
      const original = await tagged(plain, [...XMP, '-Comment=SECRET']);
      expect(await tagsOf(original)).toMatch(/GPSLatitude/);
      expect((await served(original)).bytes).toEqual(plain);
    });

    it("goes from any program's block and from behind the end, and the colour profile stays", async () => {
      const profile = extension('ICCRGBG1012', 'Profile');
      const original = beforeTrailer(extension('MGKIPTC0000', 'SECRET'), '\0', profile);
      const { bytes } = await served(bytesOf(original, fixture('media/gps.mp4')));
      expect(bytes).toEqual(beforeTrailer(profile));
    });

    it('goes from one that is cut off', async () => {
      const { bytes } = await served(beforeTrailer('\x21\xfe\xffSECRET'));
      expect(bytes).toEqual(plain.subarray(0, -1));
    });
  });

  describe('in a TIFF', () => {
    const pixelsOf = (image, options) => sharp(image, options).raw().toBuffer();

    it('goes, and pixels, orientation and colour profile stay', async () => {
      // Its directory comes after more bytes than a file's type is told from.
      const plain = await (
        await picture(300, 200)
      )
        .withMetadata({ orientation: 6 })
        .withIccProfile('p3')
        .tiff({ compression: 'none' })
        .toBuffer();
      const far = await (
        await picture(300, 200)
      )
        .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/">SECRET</x:xmpmeta>')
        .tiff({ compression: 'none' })
        .toBuffer();
      expect([
        far.indexOf('SECRET') > 65_536,
        (await served(far)).bytes.includes('SECRET'),
      ]).toEqual([true, false]);

      const { bytes } = await expectCleaned(
        await tagged(plain, [...EXIF, ...XMP, '-IPTC:City=SECRET']),
      );
      const { icc } = await sharp(plain).metadata();
      expect(await sharp(bytes).metadata()).toMatchObject({ orientation: 6, icc });
      expect((await pixelsOf(bytes)).equals(await pixelsOf(plain))).toBe(true);
    });

    it.each([
      ['II', false],
      ['MM', false],
      ['II', true],
      ['MM', true],
    ])('goes from all pages and sub-images in order %s, BigTIFF: %s', async (order, isBig) => {
      const inner = [page(3, PERSONAL), page(4, PERSONAL)];
      const pages = [
        page(1, { ...PERSONAL, 330: { inner } }),
        page(2, { ...PERSONAL, ...withMakerNote(bytesOf('Maker\0SECRET')) }),
      ];
      const original = tiffFile(pages, { order, isBig });
      const { bytes } = await expectCleaned(original);
      for (const options of [{ page: 0 }, { page: 1 }, { tiff: { subifd: 1 } }])
        expect(await pixelsOf(bytes, options)).toEqual(await pixelsOf(original, options));
    });

    it("goes from one whose pages form a loop, and a microscope's layout stays", async () => {
      const original = tiffFile([page(1, { ...PERSONAL, 270: 'ImageJ=1.53\nslices=1' })]);
      original.copy(original, original.length - 4, 4, 8);
      const { bytes } = await served(original);
      expect([bytes.includes('SECRET'), bytes.includes('slices=1')]).toEqual([false, true]);
    });

    it('costs no pixels where a pointer or a length is wrong', async () => {
      const original = tiffFile([page(1, { 34853: [8], 700: bytesOf('Some XMP') })]);
      const entry = original.indexOf(bytesOf('\xbc\x02\x07\0'));
      bytesOf('\xff\xff\0\0\b\0\0\0').copy(original, entry + 4);
      const { bytes } = await served(original);
      expect(await pixelsOf(bytes)).toEqual(await pixelsOf(tiffFile([page(1)])));
    });
  });

  describe('in a raw photo', () => {
    const SENSOR = page(7, { 262: [32_803], 273: { pixels: bytesOf('DATA') } });
    const NEEDED = ['DATA', 'Camera', 'WHITE BALANCE'];
    let preview;
    beforeAll(async () => {
      preview = await tagged(await (await picture(16, 8)).jpeg().toBuffer(), [
        ...EXIF,
        ...XMP,
        '-Comment=SECRET',
      ]);
    });

    async function expectOnlyNeeded(original, needed = NEEDED) {
      const { bytes } = await served(original);
      const left = [...NEEDED, 'SECRET'].filter((text) => bytes.includes(text));
      expect([left, bytes.length]).toEqual([needed, original.length]);
      const at = original.indexOf(preview);
      if (at < 0) return;
      const cleanPreview = bytes.subarray(at, at + preview.length);
      expect(await tagsOf(cleanPreview)).not.toMatch(LOCATED);
      expect(await sharp(cleanPreview).raw().toBuffer()).toEqual(
        await sharp(preview).raw().toBuffer(),
      );
    }

    it("goes from a NEF's maker note and preview, and what develops it stays", async () => {
      const edits = bytesOf(
        Buffer.alloc(22),
        numbers(0xe0f6f59e),
        Buffer.alloc(14),
        '\n\0\0\0SECRET',
      );
      const note = tiffFile([
        { 0x39: bytesOf('SECRET'), 0x97: bytesOf('WHITE BALANCE'), 0xe01: edits },
      ]);
      const inner = [SENSOR, { 513: { pixels: preview }, 514: [preview.length] }];
      const first = { 254: [1], 271: 'Camera', 330: { inner }, ...PERSONAL };
      await expectOnlyNeeded(
        tiffFile([page(1, { ...first, ...withMakerNote(bytesOf('Nikon\0\x02\x10\0\0', note)) })], {
          order: 'MM',
        }),
      );
    });

    it("goes from an RW2's maker note and preview", async () => {
      const entry = bytesOf('\x01\0\x6d\0\x07\0\x06\0\0\0OFFS');
      const note = bytesOf('Panasonic\0\0\0', entry, 'SECRET', 'WHITE BALANCE');
      const original = tiffFile([
        { ...SENSOR, 0x2e: preview, 271: 'Camera', ...withMakerNote(note) },
      ]);
      const offset = original.indexOf('OFFS');
      original.writeUInt32LE(offset + 4, offset);
      original.write('U', 2);
      await expectOnlyNeeded(original);
    });

    it("goes with a DNG's copies of its source", async () => {
      const source = { 50740: bytesOf('Adobe\0MakNSECRET'), 50828: bytesOf('SECRET') };
      const first = {
        271: 'Camera',
        273: { pixels: preview },
        279: [preview.length],
        330: { inner: [SENSOR] },
      };
      const dng = {
        50706: bytesOf('\x01\x04\0\0'),
        ...source,
        ...withMakerNote(bytesOf('SECRET')),
      };
      await expectOnlyNeeded(tiffFile([page(1, { ...first, ...dng })]), ['DATA', 'Camera']);
    });

    it('goes from an IIQ, which passes for a TIFF and has its picture in its maker note', async () => {
      const own = { 273: [0], 34665: { inner: [{ 37500: bytesOf('IIIIDATA') }] } };
      await expectOnlyNeeded(tiffFile([page(1, { ...own, 34853: PERSONAL[34853] })]), ['DATA']);
    });

    it("goes from a RAF's preview", async () => {
      const header = bytesOf(
        'FUJIFILMCCD-RAW Camera'.padEnd(84, '\0'),
        numbers(92, preview.length),
      );
      await expectOnlyNeeded(bytesOf(header, preview, 'DATA', 'WHITE BALANCE'));
    });

    it("goes from a CR3's boxes", async () => {
      const uuid = (hex, ...parts) => box('uuid', Buffer.from(hex, 'hex'), ...parts);
      const canon = uuid(
        '85c0b687820f11e08111f4ce462b6a48',
        box('CMT1', tiffFile([{ 271: 'Camera', 315: 'SECRET' }])),
        box('CMT3', tiffFile([{ 1: 'WHITE BALANCE' }])),
        box('CMT4', tiffFile([gpsDirectory])),
      );
      const xmp = uuid('be7acfcb97a942e89c71999491e3afac', PERSONAL[700]);
      await expectOnlyNeeded(
        bytesOf(box('ftyp', 'crx ', numbers(1)), box('moov', canon), xmp, box('mdat', 'DATA')),
      );
    });
  });

  it.each(['JXL ', 'jP  '])('goes from the boxes of a JPEG that starts with "%s"', async (type) => {
    const image = (...boxes) => bytesOf(box(type, '\r\n\x87\n'), ...boxes, box('jxlc', 'PICTURE'));
    const types = ['Exif', 'xml ', 'brob', 'uuid'];
    const { bytes } = await served(image(...types.map((each) => box(each, 'SECRET'))));
    expect(bytes).toEqual(image(...types.map(() => box('none', Buffer.alloc(6)))));
  });

  describe('in WebM and Matroska', () => {
    const matroska = (...parts) => bytesOf(WEBM_HEADER, element('18538067', ...parts));
    const checksum = bytesOf('\xbf\x84SUM.');

    it('goes from tags at any depth, and the title stays', async () => {
      const { after } = await expectCleaned(matroska(LOCATION_TAGS, element('ec', 'Old SECRET')));
      expect(after).toContain('Holiday');
    });

    it('goes from attached files and from tracks, along with the checksums over them', async () => {
      const track = (number, type) =>
        element('ae', element('d7', Buffer.from([number])), element('83', Buffer.from([type])));
      const file = (name, data) => element('61a7', element('466e', name), element('465c', data));
      const cover = await tagged(await (await picture(8, 8)).jpeg().toBuffer(), EXIF);
      const untouched = element(
        '1f43b675',
        '\xbf\x84GOOD',
        block(1, 'PICTURE'),
        block(3, 'Up 1.5 m'),
      );
      const { bytes } = await served(
        matroska(
          element('1654ae6b', track(1, 1), track(2, 0x21), track(3, 0x11)),
          element(
            '1941a469',
            checksum,
            file('a.gpx', 'SECRET'),
            file('cover.jpg', cover),
            file('a.ttf', 'FONT'),
          ),
          element('1f43b675', checksum, element('a0', element('a1', '\x82\0\0\0\n\nSECRET'))),
          untouched,
          openElement('1f43b675', block(3, '[latitude: 12.5]')),
        ),
      );
      expect(bytes.toString('latin1')).not.toMatch(/SECRET|12\.5|SUM\./);
      for (const kept of [untouched, 'FONT', '[latitude: 00.0]', cover.subarray(-20)])
        expect(bytes.includes(kept)).toBe(true);
    });

    it('goes from tags that lie past damage, where only the index finds them', async () => {
      const index = (at) => element('114d9b74', element('4dbb', element('53ac', numbers(at))));
      const { bytes } = await served(
        matroska(index(index(0).length + 4), '\0\0\0\0', LOCATION_TAGS),
      );
      expect([bytes.includes('SECRET'), bytes.includes('Holiday')]).toEqual([false, true]);
    });

    it('goes from a recording of more blocks than a file may have parts', async () => {
      const blocks = Buffer.alloc(7 * 300_000, bytesOf('\xa3\x85\x81\0\0\0.'));
      const start = bytesOf(WEBM_HEADER, openElement('18538067', openElement('1f43b675', blocks)));
      const { bytes } = await served(bytesOf(start, LOCATION_TAGS));
      expect([bytes.includes('SECRET'), bytes.indexOf(start)]).toEqual([false, 0]);
    });

    describeWith(['chromium'], "a browser's recording", () => {
      it('loses it, and plays to its end', async () => {
        const tab = await (await launchChromium()).newPage();
        const recorded = await tab.evaluate(async () => {
          const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 48 });
          const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm' });
          const parts = [];
          setInterval(() => canvas.getContext('2d').fillRect(parts.length, 0, 9, 9), 20);
          recorder.ondataavailable = ({ data }) => {
            if (data.size > 0 && parts.push(data) === 5 && recorder.state === 'recording')
              recorder.stop();
          };
          await new Promise((resolve) => Object.assign(recorder, { onstop: resolve }).start(50));
          return [...new Uint8Array(await new Blob(parts).arrayBuffer())];
        });
        const plain = Buffer.from(recorded);
        expect(plain.includes(openElement('1f43b675'))).toBe(true);
        expect((await served(plain)).bytes).toEqual(plain);

        const { bytes, metadata } = await served(bytesOf(plain, LOCATION_TAGS));
        expect([bytes.indexOf(plain), bytes.includes('SECRET')]).toEqual([0, false]);
        expect(metadata).toMatchObject({ type: 'video', width: 64 });
        const outcome = await tab.evaluate(
          async (content) => {
            const src = URL.createObjectURL(new Blob([new Uint8Array(content)]));
            const video = Object.assign(document.createElement('video'), { src, muted: true });
            const end = new Promise((resolve) => (video.onended = video.onerror = resolve));
            await video.play();
            return (await end).type;
          },
          [...bytes],
        );
        expect(outcome).toBe('ended');
      });
    });
  });

  it.each([
    [
      'a GIF of comments',
      /segments/,
      () => bytesOf('GIF89a\x01\0\x01\0\0\0\0', '\x21\xfe\0'.repeat(200_001)),
    ],
    ['a WebM of padding', /segments/, () => bytesOf(WEBM_HEADER, '\xec\x80'.repeat(200_001))],
    [
      'a TIFF of sub-images',
      /segments/,
      () => tiffFile([{ 330: Array.from({ length: 50_000 }, (_, at) => 8 + at) }]),
    ],
    [
      'an MP4 whose tags all have one long name',
      /overlap/,
      () => {
        const keys = box('keys', numbers(0, 1), box('mdta', 'x'.repeat(65_536)));
        const list = box('ilst', Buffer.alloc(8 * 100_000, numbers(8, 1)));
        return box('moov', box('meta', numbers(0), keys, list));
      },
    ],
  ])('is not searched for without end in %s', async (_what, cause, make) => {
    const reply = await effis.under('/v0.4').upload(make());
    expect(reply).toMatchObject(invalidField('file'));
    expect(JSON.stringify(reply.body)).toMatch(cause);
  });

  it('is no reason to fail on a damaged file, or to change its size', async () => {
    const wholes = [
      await tagged(fixture('media/photo.heic'), [...EXIF, ...XMP]),
      fixture('media/gps.mp4'),
      movieWithLocationTrack(),
      fragmentedMovie(),
      tiffFile([page(1, PERSONAL), page(2, withMakerNote(bytesOf('Nikon\0\x02..II*\0\b\0\0\0')))]),
      tiffFile([page(1, PERSONAL)], { isBig: true }),
      bytesOf(WEBM_HEADER, openElement('18538067', LOCATION_TAGS, fixture('media/clip.webm'))),
    ];
    const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x7f, 0xff)), {
      maxLength: 6,
    });
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...wholes),
        damage,
        fc.nat(300),
        async (whole, changes, cut) => {
          const content = Buffer.from(whole.subarray(0, -1 - cut));
          for (const [at, byte] of changes) content[at % content.length] = byte;
          expect((await served(content)).bytes).toHaveLength(content.length);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });

  it('stays when the operator says so', async () => {
    const { effis: keeping } = await startInstance({
      settings: { effis: { strip_metadata: false } },
    });
    const { id } = await ok(keeping.upload(fixture('media/gps.mp4')));
    expect((await keeping.get(`/${id}`)).bytes).toEqual(fixture('media/gps.mp4'));
  });
});
