/** A fragmented MP4 lists its samples bit by bit, in a `moof` before each stretch of them. */
import { childrenOf, Fields, ofType, type Box } from './boxes';
import type { Cutter, Stretch } from './pieces';

/** Which optional fields a `tfhd` has. */
const HEADER = { base: 0x1, description: 0x2, duration: 0x8, size: 0x10, fromMoof: 0x2_0000 };
/** Which a `trun` has, once and then for each sample. */
const RUN = { offset: 0x1, firstFlags: 0x4 };
const SAMPLE = { duration: 0x100, size: 0x200, flags: 0x400, delay: 0x800 };

/** Samples of one track that lie next to each other. */
export interface Run extends Stretch {
  track: number;
}

/** The track that a `trex` is about, and the size of its samples where a fragment names none. */
export async function defaultSizeIn(cutter: Cutter, trex: Box): Promise<[number, number]> {
  const fields = await Fields.of(cutter, trex);
  fields.version();
  const track = fields.next(4);
  fields.next(8);
  return [track, fields.next(4)];
}

async function readRun(cutter: Cutter, trun: Box, defaultSize: number) {
  const fields = await Fields.of(cutter, trun);
  const [flags, samples] = [fields.next(4), fields.next(4)];
  const optional = (flag: number): number => fields.next(flags & flag ? 4 : 0);
  // It has a sign.
  const offset = flags & RUN.offset ? fields.next(4) | 0 : undefined;
  optional(RUN.firstFlags);
  if (!(flags & SAMPLE.size)) return { offset, length: samples * defaultSize };
  let length = 0;
  for (let left = samples; left > 0 && !fields.isSpent; left--) {
    optional(SAMPLE.duration);
    length += fields.next(4);
    optional(SAMPLE.flags);
    optional(SAMPLE.delay);
  }
  return { offset, length };
}

/** Those of every track, since one that names no offset starts where the one before it ends. */
export async function runsIn(
  cutter: Cutter,
  moof: Box,
  defaultSizes: Map<number, number>,
): Promise<Run[]> {
  const runs: Run[] = [];
  let position = moof.start;
  for (const traf of (await childrenOf(cutter, moof)).filter(ofType('traf'))) {
    const boxes = await childrenOf(cutter, traf);
    const header = await Fields.of(cutter, boxes.find(ofType('tfhd')));
    const [flags, track] = [header.next(4), header.next(4)];
    if (flags & HEADER.base) position = header.next(8);
    else if (flags & HEADER.fromMoof) position = moof.start;
    for (const flag of [HEADER.description, HEADER.duration]) header.next(flags & flag ? 4 : 0);
    const size = flags & HEADER.size ? header.next(4) : (defaultSizes.get(track) ?? 0);

    const base = position;
    for (const trun of boxes.filter(ofType('trun'))) {
      const { offset, length } = await readRun(cutter, trun, size);
      const start = offset === undefined ? position : base + offset;
      position = start + length;
      if (start >= 0) runs.push({ track, start, end: position });
    }
  }
  return runs;
}
