/** Blanks the personal parts of TIFF, of the raw formats that build on it, and of their previews. */
import { textIn, viewOf } from './bytes';
import { blankJpegSegments } from './jpeg';
import { blankMakerNote } from './maker-notes';
import type { Cutter, Stretch } from './pieces';
import { Tiff, type Directory, type Entry } from './tiff-directories';
import { DESCRIBES_LAYOUT, DNG_SOURCE_TAGS, JPEG_TAGS, PERSONAL_TAGS, TAGS } from './tiff-tags';

/** A raw file has a preview, whose EXIF has a thumbnail. */
const MAX_DEPTH = 4;
const STANDARD_VERSIONS = [42, 43];
/** After the header: Canon's, and the start of Phase One's maker note, which holds the picture. */
const RAW_MARK = /^(CR\W|IIII|MMMM)/;
const SENSOR_COLOUR_MODELS = [32_803, 34_892];
const LAST_GPS_TAG = 0x1f;
/** Where Fujifilm's header gives the offset and the length of its preview. */
const RAF_PREVIEW_AT = 84;

const entryIn = ({ entries }: Directory, wanted: number): Entry | undefined =>
  entries.find(({ tag }) => tag === wanted);

async function numberIn(tiff: Tiff, directory: Directory, tag: number) {
  const entry = entryIn(directory, tag);
  return entry?.count === 1 ? (await tiff.numbersOf(entry))[0] : undefined;
}

/** Many raw files pass for TIFF. Their first picture is then the sensor's, or just a preview. */
async function isRaw(tiff: Tiff, first: Directory): Promise<boolean> {
  const read = (tag: number) => numberIn(tiff, first, tag);
  const colourModel = await read(TAGS.colourModel);
  const pixels = ((await read(TAGS.width)) ?? 0) * ((await read(TAGS.height)) ?? 0);
  const { start, end } = tiff.stretchAt(8, 4);
  return (
    RAW_MARK.test(textIn(await tiff.cutter.head(start, end))) ||
    !STANDARD_VERSIONS.includes(tiff.version) ||
    colourModel === undefined ||
    SENSOR_COLOUR_MODELS.includes(colourModel) ||
    (await read(TAGS.subfileType)) === 1 ||
    // Far larger than this picture could make it.
    tiff.size > 1e6 + 16 * pixels
  );
}

/** What goes besides the personal tags. A maker note may say anything, but a raw file needs it. */
async function makersTagsToRemove(tiff: Tiff, first: Directory): Promise<number[]> {
  if (entryIn(first, TAGS.dngVersion)) return [TAGS.makerNote, ...DNG_SOURCE_TAGS];
  return (await isRaw(tiff, first)) ? [] : [TAGS.makerNote];
}

async function blankGps(tiff: Tiff, pointer: Entry): Promise<void> {
  const [offset = 0] = await tiff.numbersOf(pointer);
  const gps = await tiff.directoryAt(offset);
  if (gps?.entries.slice(0, 2).some(({ tag }) => tag <= LAST_GPS_TAG))
    tiff.remove({ ...gps, next: 0 }, new Set(gps.entries));
}

/** The parts of a directory that may be JPEG files, with EXIF of their own. */
async function previewsOf(tiff: Tiff, directory: Directory): Promise<Stretch[]> {
  const previews: Stretch[] = directory.entries.filter(({ tag }) => JPEG_TAGS.includes(tag));
  for (const [offsetTag, lengthTag] of [
    [TAGS.jpegOffset, TAGS.jpegLength],
    [TAGS.stripOffsets, TAGS.stripLengths],
  ] as const) {
    const offset = await numberIn(tiff, directory, offsetTag);
    const length = await numberIn(tiff, directory, lengthTag);
    if (offset && length) previews.push(tiff.stretchAt(offset, length));
  }
  return previews;
}

/** Gives the offsets of the directories that this one leads to. */
async function blankDirectory(tiff: Tiff, directory: Directory, makersTags: number[]) {
  const unwanted = new Set<Entry>();
  const leadsTo = [[directory.next]];
  for (const entry of directory.entries) {
    const { tag } = entry;
    if (tag === TAGS.description && DESCRIBES_LAYOUT.test(await tiff.textOf(entry))) continue;
    if (tag === TAGS.gps) await blankGps(tiff, entry);
    if (PERSONAL_TAGS.has(tag) || makersTags.includes(tag)) unwanted.add(entry);
    else if (tag === TAGS.makerNote) await blankMakerNote(tiff, entry);
    else if (tag === TAGS.exif || tag === TAGS.subDirectories)
      leadsTo.push(await tiff.numbersOf(entry));
  }
  tiff.remove(directory, unwanted);
  return leadsTo.flat();
}

export async function blankTiff(cutter: Cutter, whole: Stretch, depth = 0): Promise<void> {
  const tiff = await Tiff.open(cutter, whole);
  let makersTags: number[] | undefined;
  // A set is walked as it grows, and takes no offset twice, so a loop of pages ends.
  const offsets = new Set([tiff.firstOffset]);
  for (const offset of offsets) {
    const directory = await tiff.directoryAt(offset);
    if (!directory) continue;
    makersTags ??= await makersTagsToRemove(tiff, directory);
    for (const next of await blankDirectory(tiff, directory, makersTags)) offsets.add(next);
    for (const preview of await previewsOf(tiff, directory))
      await blankJpeg(cutter, preview, depth + 1);
  }
}

/** For what may be a JPEG within another file, where it must keep its size. */
export async function blankJpeg(cutter: Cutter, jpeg: Stretch, depth = 0): Promise<void> {
  if (depth > MAX_DEPTH) return;
  for (const exif of await blankJpegSegments(cutter, jpeg)) await blankTiff(cutter, exif, depth);
}

export async function cutTiff(cutter: Cutter): Promise<void> {
  await blankTiff(cutter, { start: 0, end: cutter.size });
  cutter.keepAllElse();
}

/** Fujifilm's raw file has all its EXIF in its preview. */
export async function cutRaf(cutter: Cutter): Promise<void> {
  const header = viewOf(await cutter.head(RAF_PREVIEW_AT, RAF_PREVIEW_AT + 8));
  if (header.byteLength === 8) {
    const start = header.getUint32(0);
    await blankJpeg(cutter, { start, end: start + header.getUint32(4) });
  }
  cutter.keepAllElse();
}
