/** Action cameras, drones and some phones record where they are as a track beside the picture. */
import { childrenOf, Fields, ofType, type Box } from './boxes';
import { textIn } from './bytes';
import { defaultSizeIn, runsIn } from './fragments';
import type { Cutter, Stretch } from './pieces';
import { ABOUT_PLACE, zeroCoordinates, type TrackKind } from './places';

/** GoPro's, Google's, Sony's, DJI's and dashcams' formats. */
const LOCATING_FORMAT = /^(gpmd|camm|rtmd|djmd|gps )/;
/** These hold any data, and their description says which. Apple's is the first. */
const GENERAL_FORMAT = /^(mebx|mett|metx|urim)/;
const TEXT_FORMAT = /^(tx3g|text|wvtt|stpp|mett|metx)/;

async function kindOf(cutter: Cutter, stsd: Box | undefined): Promise<TrackKind | undefined> {
  const description = stsd ? textIn(await cutter.head(stsd.body, stsd.end), 12) : '';
  if (LOCATING_FORMAT.test(description)) return 'location';
  if (GENERAL_FORMAT.test(description) && ABOUT_PLACE.test(description)) return 'location';
  return TEXT_FORMAT.test(description) ? 'text' : undefined;
}

/** From a track's tables. The samples of one chunk lie next to each other. */
async function* chunksIn(cutter: Cutter, tables: Box[]): AsyncGenerator<Stretch> {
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
    yield { start, end: start + length };
  }
}

/** Some dashcams put their fixes among the samples, and list them in a `gps ` box. */
async function blankListedFixes(cutter: Cutter, list: Box): Promise<void> {
  const fields = await Fields.of(cutter, list);
  for (fields.next(8); !fields.isSpent;) {
    cutter.countSegment();
    const [start, length] = [fields.next(4), fields.next(4)];
    if (textIn(await cutter.head(start + 4, start + 12)) === 'freeGPS ')
      cutter.overwrite(start + 8, start + length);
  }
}

/** Is shown a movie's boxes in their order, and blanks the samples that give a place. */
export class LocationTracks {
  private readonly kinds = new Map<number, TrackKind>();
  private readonly defaultSizes = new Map<number, number>();
  /** The ID of the track whose boxes are being shown. */
  private track = 0;

  constructor(private readonly cutter: Cutter) {}

  async see(box: Box): Promise<void> {
    const { cutter } = this;
    if (box.type === 'tkhd') {
      const header = await Fields.of(cutter, box);
      // Two times come before the ID.
      header.next(header.version() === 1 ? 16 : 8);
      this.track = header.next(4);
    } else if (box.type === 'stbl') {
      const tables = await childrenOf(cutter, box);
      const kind = await kindOf(cutter, tables.find(ofType('stsd')));
      if (!kind) return;
      this.kinds.set(this.track, kind);
      for await (const chunk of chunksIn(cutter, tables)) await this.blank(kind, chunk);
    } else if (box.type === 'trex') {
      this.defaultSizes.set(...(await defaultSizeIn(cutter, box)));
    } else if (box.type === 'moof' && this.kinds.size > 0) {
      for (const run of await runsIn(cutter, box, this.defaultSizes))
        await this.blank(this.kinds.get(run.track), run);
    } else if (box.type === 'gps ') {
      await blankListedFixes(cutter, box);
    }
  }

  private async blank(kind: TrackKind | undefined, samples: Stretch): Promise<void> {
    if (kind === 'location') this.cutter.overwrite(samples.start, samples.end);
    else if (kind === 'text') await zeroCoordinates(this.cutter, samples);
  }
}
