import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  describeWith,
  fixture,
  ok,
  picture,
  run,
  startInstance,
  tempFolder,
} from '@eludris/testing';
import fc from 'fast-check';
import sharp from 'sharp';

const EXIF = ['-GPSLatitude=12.5', '-GPSLatitudeRef=N', '-EXIF:Artist=SECRET'];
const XMP = ['-XMP:GPSLatitude=12.5', '-XMP:City=SECRET'];
const coordinates = (group) => [`-${group}:GPSCoordinates=12.5, 34.5`];

const numbers = (...values) => Buffer.from(new Uint32Array(values).buffer).swap32();
function box(type, ...parts) {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([numbers(content.length + 8), Buffer.from(type, 'latin1'), content]);
}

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

describeWith(['exiftool'], 'the location in a video or a HEIF photo', () => {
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

  it('is no reason to fail on a damaged file, or to change its size', async () => {
    const wholes = [
      await tagged(fixture('media/photo.heic'), [...EXIF, ...XMP]),
      fixture('media/gps.mp4'),
      movieWithLocationTrack(),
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
      { seed: 1, numRuns: 150 },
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
