/** Blanks the places in MP4, MOV, HEIC and AVIF that can say where something was filmed. */
import { blankBox, boxesIn, childrenOf, ofType, type Box } from './boxes';
import { bytesOf, textIn, viewOf } from './bytes';
import { blankHeifItems } from './heif-items';
import { LocationTracks } from './location-tracks';
import type { Cutter } from './pieces';
import { ABOUT_PLACE, holdsCoordinates } from './places';
import { blankJpeg } from './tiff';

const MAX_DEPTH = 8;
const CONTAINERS = ['moov', 'trak', 'mdia', 'minf', 'udta', 'mvex', 'traf'];

/** XMP, a dashcam's index, and the video and notes that phones append to a photo. */
const UNWANTED = ['XMP_', 'xml ', 'gps ', 'mpvd', 'sefd'];
/** Editors leave old metadata in these. */
const UNUSED = ['free', 'skip'];

/** Titles, credits and chapters. Other user data is a camera maker's own, with EXIF inside. */
const WANTED_USER_DATA =
  /^(©...|meta|name|titl|auth|perf|albm|gnre|dscp|cprt|yrrc|chpl|kind|hnti|hinf|tsrp)$/s;

/** In a track, this `uuid` says how to show a 360° video. */
const SPHERICAL = '\xff\xcc\x82\x63\xf8\x55\x4a\x93\x88\x14\x58\x7a\x02\x52\x1f\xdd';

const textOf = async (cutter: Cutter, box: Box | undefined): Promise<string> =>
  box ? textIn(await cutter.head(box.body, box.end)) : '';

/** A tag is named by its type, by the entry in `keys` that its type counts, or by a box of its own. */
async function blankTags(cutter: Cutter, siblings: Box[]): Promise<void> {
  const [keys, list] = [siblings.find(ofType('keys')), siblings.find(ofType('ilst'))];
  const names = keys ? await childrenOf(cutter, keys, 8) : [];
  for (const tag of list ? await childrenOf(cutter, list) : []) {
    const nameBox =
      tag.type === '----'
        ? (await childrenOf(cutter, tag)).find(ofType('name'))
        : names[viewOf(bytesOf(tag.type)).getUint32(0) - 1];
    const isNamed = ABOUT_PLACE.test(tag.type + (await textOf(cutter, nameBox)));
    if (isNamed || (await holdsCoordinates(cutter, tag))) blankBox(cutter, tag);
    else if (tag.type === 'covr') {
      // Each picture follows its type and its language.
      for (const { body, end } of await childrenOf(cutter, tag))
        await blankJpeg(cutter, { start: body + 8, end });
    }
  }
}

async function blankMeta(cutter: Cutter, meta: Box): Promise<void> {
  // QuickTime's lacks the version that the ISO format puts first.
  const hasVersion = (await textOf(cutter, meta)).slice(4, 8) !== 'hdlr';
  const children = await childrenOf(cutter, meta, hasVersion ? 4 : 0);
  await blankTags(cutter, children);
  await blankHeifItems(cutter, children);
  for (const box of children) if (UNWANTED.includes(box.type)) blankBox(cutter, box);
}

async function isUnwanted(cutter: Cutter, box: Box, parent: string): Promise<boolean> {
  const { type, body, end } = box;
  if (UNUSED.includes(type)) return end > body;
  if (parent === 'udta') return !WANTED_USER_DATA.test(type) || ABOUT_PLACE.test(type);
  // An event's scheme comes early in it.
  if (type === 'emsg')
    return ABOUT_PLACE.test(textIn(await cutter.head(body, Math.min(body + 128, end))));
  // In a fragment, it times or decrypts the samples.
  if (type === 'uuid' && parent !== 'traf')
    return textIn(await cutter.head(body, Math.min(body + 16, end))) !== SPHERICAL;
  return UNWANTED.includes(type);
}

/** A long video has many fragments, so only those that seem to hold tags are opened. */
const isContainer = async (cutter: Cutter, box: Box): Promise<boolean> =>
  box.type === 'moof' ? /udta|meta/.test(await textOf(cutter, box)) : CONTAINERS.includes(box.type);

async function visit(
  cutter: Cutter,
  tracks: LocationTracks,
  boxes: Box[],
  parents: string[],
): Promise<void> {
  for (const box of boxes) {
    await tracks.see(box);
    if (await isUnwanted(cutter, box, parents.at(-1) ?? '')) blankBox(cutter, box);
    else if (box.type === 'meta') await blankMeta(cutter, box);
    else if (parents.length < MAX_DEPTH && (await isContainer(cutter, box)))
      await visit(cutter, tracks, await childrenOf(cutter, box), [...parents, box.type]);
  }
}

export async function cutMovie(cutter: Cutter): Promise<void> {
  await visit(cutter, new LocationTracks(cutter), await boxesIn(cutter, 0, cutter.size), []);
  cutter.keepAllElse();
}
