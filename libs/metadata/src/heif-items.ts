/** A HEIC or AVIF photo keeps its EXIF and XMP as items, which one box lists and another locates. */
import { childrenOf, Fields, ofType, type Box } from './boxes';
import { joined, textIn, type Bytes } from './bytes';
import { EMPTY_TIFF, EMPTY_XMP, orientationOnly } from './exif';
import type { Cutter, Stretch } from './pieces';

const IN_FILE = 0;
const IN_IDAT = 1;

async function metadataItems(cutter: Cutter, iinf: Box): Promise<Map<number, 'exif' | 'xmp'>> {
  const items = new Map<number, 'exif' | 'xmp'>();
  const [listVersion] = await cutter.head(iinf.body, iinf.end);
  for (const { body, end } of await childrenOf(cutter, iinf, listVersion === 0 ? 6 : 8)) {
    const entry = await cutter.head(body, end);
    const fields = new Fields(entry);
    const idSize = fields.version() === 3 ? 4 : 2;
    const description = textIn(entry, 6 + idSize);
    if (description.startsWith('Exif')) items.set(fields.next(idSize), 'exif');
    else if (/^mime.*(rdf\+xml|xmp)/s.test(description)) items.set(fields.next(idSize), 'xmp');
  }
  return items;
}

async function extentsByItem(cutter: Cutter, siblings: Box[]): Promise<Map<number, Stretch[]>> {
  const iloc = await Fields.of(cutter, siblings.find(ofType('iloc')));
  const idat = siblings.find(ofType('idat'));
  const version = iloc.version();
  const [sizes, moreSizes] = [iloc.next(1), iloc.next(1)];
  const idSize = version < 2 ? 2 : 4;
  const extents = new Map<number, Stretch[]>();
  for (let items = iloc.next(idSize); items > 0 && !iloc.isSpent; items--) {
    const id = iloc.next(idSize);
    const method = version > 0 ? iloc.next(2) & 15 : IN_FILE;
    const isElsewhere = iloc.next(2) !== 0;
    const base = iloc.next(moreSizes >> 4) + (method === IN_IDAT ? (idat?.body ?? 0) : 0);
    const limit = method === IN_IDAT ? (idat?.end ?? 0) : cutter.size;
    const own: Stretch[] = [];
    for (let count = iloc.next(2); count > 0; count--) {
      cutter.countSegment();
      iloc.next(version > 0 ? moreSizes & 15 : 0);
      const start = base + iloc.next(sizes >> 4);
      own.push({ start, end: Math.min(start + (iloc.next(sizes & 15) || Infinity), limit) });
    }
    if (!isElsewhere && method <= IN_IDAT) extents.set(id, own);
  }
  return extents;
}

/** The item starts with the distance from there to its TIFF header. */
function exifStandIn(item: Bytes): Bytes {
  const tiff = item.subarray(4 + new Fields(item).next(4));
  return joined([new Uint8Array(4), orientationOnly(tiff) ?? EMPTY_TIFF]);
}

/** Leaves each item in place and readable, with nothing in it. `siblings` are the boxes of `meta`. */
export async function blankHeifItems(cutter: Cutter, siblings: Box[]): Promise<void> {
  const iinf = siblings.find(ofType('iinf'));
  if (!iinf) return;
  const extents = await extentsByItem(cutter, siblings);
  for (const [id, kind] of await metadataItems(cutter, iinf)) {
    const [first] = extents.get(id) ?? [];
    if (!first) continue;
    let standIn =
      kind === 'xmp' ? EMPTY_XMP : exifStandIn(await cutter.head(first.start, first.end));
    for (const { start, end } of extents.get(id) ?? []) {
      cutter.overwrite(start, end, standIn, kind === 'xmp' ? ' ' : '\0');
      standIn = standIn.subarray(Math.max(0, end - start));
    }
  }
}
