/** For each block of a scope's messages and each term, which of the messages have it. */
import type { Id } from '@eludris/todel';
import { sql } from 'kysely';
import type { Engine } from './driver';
import { among, replaceRows } from './fragments';
import type { Queries, RowOf } from './tables';

/** A message's ordinal is `block * BLOCK_SIZE + position`. Stored indexes depend on it. */
export const BLOCK_SIZE = 4096;
const BITMAP_BYTES = BLOCK_SIZE / 8;

export type Posting = Pick<RowOf<'search_postings'>, 'block' | 'term' | 'positions'>;

/** Some terms, or all that start alike. */
export type TermChoice = { anyOf: string[] } | { prefix: string };

/** Positions are stored as two bytes each while that is shorter than a bitmap. */
function encode(positions: Set<number>): Buffer {
  const isList = positions.size * 2 < BITMAP_BYTES;
  const bytes = Buffer.allocUnsafe(isList ? positions.size * 2 : BITMAP_BYTES).fill(0);
  let offset = 0;
  for (const position of positions) {
    if (isList) offset = bytes.writeUInt16BE(position, offset);
    else bytes[position >> 3] = (bytes[position >> 3] ?? 0) | (1 << (position & 7));
  }
  return bytes;
}

function decode(stored: Uint8Array): number[] {
  const positions = [];
  if (stored.length < BITMAP_BYTES) {
    for (let at = 0; at < stored.length; at += 2)
      positions.push(((stored[at] ?? 0) << 8) | (stored[at + 1] ?? 0));
  } else {
    for (let position = 0; position < BLOCK_SIZE; position++)
      if ((stored[position >> 3] ?? 0) & (1 << (position & 7))) positions.push(position);
  }
  return positions;
}

/** A set of positions in one block, for combining postings. */
export class Bitmap {
  private readonly bytes = Buffer.allocUnsafe(BITMAP_BYTES).fill(0);

  static full(): Bitmap {
    const bitmap = new Bitmap();
    bitmap.bytes.fill(0xff);
    return bitmap;
  }

  add(stored: Uint8Array): this {
    const { bytes } = this;
    if (stored.length === BITMAP_BYTES) {
      for (let at = 0; at < BITMAP_BYTES; at++) bytes[at] = (bytes[at] ?? 0) | (stored[at] ?? 0);
    } else {
      for (const position of decode(stored))
        bytes[position >> 3] = (bytes[position >> 3] ?? 0) | (1 << (position & 7));
    }
    return this;
  }

  /** Keeps the positions that `other` has too, or those that it lacks. Says whether any are left. */
  narrow(other: Bitmap, keep: 'shared' | 'others' = 'shared'): boolean {
    const { bytes } = this;
    const flip = keep === 'shared' ? 0 : 0xff;
    let any = 0;
    for (let at = 0; at < BITMAP_BYTES; at++)
      any |= bytes[at] = (bytes[at] ?? 0) & ((other.bytes[at] ?? 0) ^ flip);
    return any !== 0;
  }

  /** In rising order. */
  positions(): number[] {
    return decode(this.bytes);
  }
}

export async function readPostings(
  db: Queries,
  engine: Engine,
  where: { scopeId: Id; blocks: number[]; terms: TermChoice },
  limit: number,
): Promise<Posting[]> {
  const { scopeId, blocks, terms } = where;
  const isChosen =
    'prefix' in terms
      ? sql`term >= ${terms.prefix} and term < ${`${terms.prefix}\u{10ffff}`}`
      : sql`term in ${among(engine, terms.anyOf)}`;
  const { rows } = await sql<Posting>`select block, term, positions from search_postings
    where scope_id = ${scopeId} and block in ${among(engine, blocks)} and ${isChosen}
    limit ${limit}`.execute(db);
  return rows;
}

/** For some terms of one block, the positions to add or to remove. */
export interface PostingChange {
  scopeId: Id;
  block: number;
  action: 'add' | 'remove';
  terms: [term: string, positions: number[]][];
}

/** Doing the same change again does no harm. */
export async function changePostings(
  db: Queries,
  engine: Engine,
  { scopeId, block, action, terms }: PostingChange,
): Promise<void> {
  const where = { scopeId, blocks: [block], terms: { anyOf: terms.map(([term]) => term) } };
  const found = await readPostings(db, engine, where, terms.length);
  const stored = new Map(found.map(({ term, positions }) => [term, decode(positions)]));
  const changed: RowOf<'search_postings'>[] = [];
  const emptied: string[] = [];
  for (const [term, positions] of terms) {
    const all = new Set(stored.get(term));
    const sizeBefore = all.size;
    for (const position of positions) all[action === 'add' ? 'add' : 'delete'](position);
    if (all.size === sizeBefore) continue;
    if (all.size === 0) emptied.push(term);
    else changed.push({ scope_id: scopeId, block, term, positions: encode(all) });
  }
  await replaceRows(db, 'search_postings', changed);
  if (emptied.length === 0) return;
  await sql`delete from search_postings
    where scope_id = ${scopeId} and block = ${block} and term in ${among(engine, emptied)}`.execute(
    db,
  );
}
