/** Blanks the places in MP4, MOV, HEIC and AVIF that can say where something was filmed. */
import { boxesIn, childrenOf, ofType, type Box } from './boxes';
import { bytesOf, textIn, viewOf } from './bytes';
import { blankHeifItems } from './heif-items';
import { blankLocationTrack } from './location-tracks';
import type { Cutter } from './pieces';

const FREE = bytesOf('free');
const MAX_DEPTH = 8;
const CONTAINERS = ['moov', 'trak', 'mdia', 'minf', 'udta'];

/** XMP, a dashcam's index, and the video and notes that phones append to a photo. */
const UNWANTED = ['XMP_', 'xml ', 'gps ', 'mpvd', 'sefd'];
/** Editors leave old metadata in these. */
const UNUSED = ['free', 'skip'];

/** Titles, credits and chapters. Other user data is a camera maker's own, with EXIF inside. */
const WANTED_USER_DATA =
  /^(©...|meta|name|titl|auth|perf|albm|gnre|dscp|cprt|yrrc|chpl|kind|hnti|hinf|tsrp)$/s;
const ABOUT_PLACE = /xyz|gps|©loc|location|xmp/i;

/** In a track, this `uuid` says how to show a 360° video. */
const SPHERICAL = '\xff\xcc\x82\x63\xf8\x55\x4a\x93\x88\x14\x58\x7a\x02\x52\x1f\xdd';

function free(cutter: Cutter, { start, body, end }: Box): void {
  cutter.overwrite(start + 4, start + 8, FREE);
  cutter.overwrite(body, end);
}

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
    if (ABOUT_PLACE.test(tag.type + (await textOf(cutter, nameBox)))) free(cutter, tag);
  }
}

async function blankMeta(cutter: Cutter, meta: Box): Promise<void> {
  // QuickTime's lacks the version that the ISO format puts first.
  const hasVersion = (await textOf(cutter, meta)).slice(4, 8) !== 'hdlr';
  const children = await childrenOf(cutter, meta, hasVersion ? 4 : 0);
  await blankTags(cutter, children);
  await blankHeifItems(cutter, children);
  for (const box of children) if (UNWANTED.includes(box.type)) free(cutter, box);
}

async function isUnwanted(cutter: Cutter, box: Box, parent: string): Promise<boolean> {
  const { type, body, end } = box;
  if (UNUSED.includes(type)) return end > body;
  if (parent === 'udta') return !WANTED_USER_DATA.test(type) || ABOUT_PLACE.test(type);
  if (type === 'uuid')
    return textIn(await cutter.head(body, Math.min(body + 16, end))) !== SPHERICAL;
  return UNWANTED.includes(type);
}

async function visit(cutter: Cutter, boxes: Box[], parents: string[]): Promise<void> {
  for (const box of boxes) {
    if (await isUnwanted(cutter, box, parents.at(-1) ?? '')) free(cutter, box);
    else if (box.type === 'meta') await blankMeta(cutter, box);
    else if (box.type === 'stbl') await blankLocationTrack(cutter, box);
    else if (CONTAINERS.includes(box.type) && parents.length < MAX_DEPTH)
      await visit(cutter, await childrenOf(cutter, box), [...parents, box.type]);
  }
}

export async function cutMovie(cutter: Cutter): Promise<void> {
  await visit(cutter, await boxesIn(cutter, 0, cutter.size), []);
  cutter.keepAllElse();
}
