/** Finds in the index the messages that may fit a search. */
import {
  Bitmap,
  BLOCK_SIZE,
  messagesAt,
  readPostings,
  type Engine,
  type Posting,
  type TermChoice,
} from '@eludris/db';
import type { Id } from '@eludris/todel';
import { chunksOf } from './pacing';
import type { Step } from './steps';

/** No query reads more postings than this, which is a megabyte at most. */
const MAX_POSTINGS = 2000;
const MAX_BLOCKS = 256;
const FIRST_BLOCKS = 2;
const GROWTH = 8;

export interface Lookup {
  scopeId: Id;
  /** The ordinal to go back from. */
  from: number;
  /** A message needs all of these. */
  terms: string[];
  /** And it needs a term from each of these, or must have none. */
  choices: { terms: TermChoice; keep: 'shared' | 'others' }[];
}

/** The blocks that have a candidate, newest first. */
type Survivors = Map<number, Bitmap>;

function withAllTerms(blocks: number[], postings: Posting[], termCount: number): Survivors {
  const byBlock = new Map(blocks.map((block): [number, Uint8Array[]] => [block, []]));
  for (const { block, positions } of postings) byBlock.get(block)?.push(positions);
  const survivors: Survivors = new Map();
  for (const [block, [first, ...others]] of byBlock) {
    if (!first || others.length < termCount - 1) continue;
    const bitmap = new Bitmap().add(first);
    if (others.every((positions) => bitmap.narrow(new Bitmap().add(positions))))
      survivors.set(block, bitmap);
  }
  return survivors;
}

/** Gives up to `count` IDs at a time, each lot older than the last. It reads no further back than it is asked to. */
export async function* candidates(
  step: Step,
  engine: Engine,
  { scopeId, from, terms, choices }: Lookup,
  count: number,
): AsyncGenerator<Id[]> {
  const read = (blocks: number[], chosen: TermChoice) =>
    step((db) => readPostings(db, engine, { scopeId, blocks, terms: chosen }, MAX_POSTINGS + 1));

  async function narrow(survivors: Survivors, blocks: number[], choice: Lookup['choices'][number]) {
    if (blocks.length === 0) return;
    const postings = await read(blocks, choice.terms);
    if (postings.length > MAX_POSTINGS) {
      // With so many words that fit in a single block, its messages are soon read instead.
      if (blocks.length === 1) return;
      for (const part of chunksOf(blocks, Math.ceil(blocks.length / GROWTH)))
        await narrow(survivors, part, choice);
      return;
    }
    const unions = new Map(blocks.map((block) => [block, new Bitmap()]));
    for (const { block, positions } of postings) unions.get(block)?.add(positions);
    for (const [block, union] of unions)
      if (!survivors.get(block)?.narrow(union, choice.keep)) survivors.delete(block);
  }

  const widest = Math.min(MAX_BLOCKS, Math.floor(MAX_POSTINGS / terms.length));
  let [top, width] = [Math.floor(from / BLOCK_SIZE), FIRST_BLOCKS];
  for (; top >= 0; top -= width, width = Math.min(width * GROWTH, widest)) {
    const blocks = Array.from({ length: Math.min(width, top + 1) }, (_, back) => top - back);
    const survivors =
      terms.length === 0
        ? new Map(blocks.map((block) => [block, Bitmap.full()]))
        : withAllTerms(blocks, await read(blocks, { anyOf: terms }), terms.length);
    for (const choice of choices) await narrow(survivors, [...survivors.keys()], choice);

    const resolve = (ordinals: number[]) => step((db) => messagesAt(db, engine, scopeId, ordinals));
    const ordinals: number[] = [];
    for (const [block, bitmap] of survivors) {
      const inBlock = bitmap.positions().map((position) => block * BLOCK_SIZE + position);
      ordinals.push(...inBlock.filter((ordinal) => ordinal <= from).reverse());
      while (ordinals.length >= count) yield await resolve(ordinals.splice(0, count));
    }
    if (ordinals.length > 0) yield await resolve(ordinals);
  }
}
