/** Action cameras, drones and some phones record where they are as a track beside the picture. */
import { childrenOf, Fields, ofType, type Box } from './boxes';
import { textIn } from './bytes';
import type { Cutter } from './pieces';

/** GoPro's, Google's, Sony's and DJI's formats, and Apple's where it names a location. */
const LOCATING_FORMAT = /^(gpmd|camm|rtmd|djmd|mebx.*location)/s;

/** `stbl` holds a track's tables. The samples of one chunk lie next to each other. */
export async function blankLocationTrack(cutter: Cutter, stbl: Box): Promise<void> {
  const tables = await childrenOf(cutter, stbl);
  const stsd = tables.find(ofType('stsd'));
  const description = stsd && textIn(await cutter.head(stsd.body, stsd.end), 12);
  if (!LOCATING_FORMAT.test(description ?? '')) return;

  const co64 = tables.find(ofType('co64'));
  const offsets = await Fields.of(cutter, co64 ?? tables.find(ofType('stco')));
  const runs = await Fields.of(cutter, tables.find(ofType('stsc')));
  const sizes = await Fields.of(cutter, tables.find(ofType('stsz')));
  // Each starts with a version and a count.
  offsets.next(8);
  runs.next(8);
  sizes.version();
  const sizeOfAll = sizes.next(4);
  sizes.next(4);

  let [samples, nextRunAt] = [0, runs.next(4)];
  for (let chunk = 1; !offsets.isSpent; chunk++) {
    cutter.countSegment();
    if (chunk === nextRunAt) [samples, , nextRunAt] = [runs.next(4), runs.next(4), runs.next(4)];
    let length = sizeOfAll * samples;
    for (let left = samples; sizeOfAll === 0 && left > 0 && !sizes.isSpent; left--)
      length += sizes.next(4);
    const start = offsets.next(co64 ? 8 : 4);
    cutter.overwrite(start, start + length);
  }
}
