/** Works out the writes that make the index agree with what some messages are now. */
import {
  BLOCK_SIZE,
  changePostings,
  deleteEntries,
  filingOf,
  lastOrdinal,
  leadingEntries,
  MessageReader,
  storeEntries,
  type Database,
  type Engine,
  type PostingChange,
  type SearchEntry,
} from '@eludris/db';
import type { Id } from '@eludris/todel';
import type { Write } from './lease';
import { breathe, chunksOf } from './pacing';
import { termsOf } from './terms';

/** A batch ends when its old terms, or its new ones, have this many characters. */
const BATCH_SIZE = 1_000_000;
const ROWS_PER_READ = 500;
const ROWS_PER_WRITE = 250;

/** Gathers terms by block, so that a posting is written once for a whole batch. */
class Postings {
  private readonly blocks = new Map<string, { entry: SearchEntry; terms: Map<string, number[]> }>();

  constructor(private readonly action: PostingChange['action']) {}

  async note(entry: SearchEntry, terms: string[]): Promise<void> {
    const key = `${entry.scope_id} ${Math.floor(entry.ordinal / BLOCK_SIZE)}`;
    const block = this.blocks.get(key) ?? { entry, terms: new Map<string, number[]>() };
    this.blocks.set(key, block);
    const position = entry.ordinal % BLOCK_SIZE;
    for (const some of chunksOf(terms, 10_000)) {
      for (const term of some)
        if (!block.terms.get(term)?.push(position)) block.terms.set(term, [position]);
      await breathe();
    }
  }

  *writes(engine: Engine): Generator<Write> {
    for (const { entry, terms: all } of this.blocks.values()) {
      const where = { scopeId: entry.scope_id, block: Math.floor(entry.ordinal / BLOCK_SIZE) };
      for (const terms of chunksOf([...all], ROWS_PER_WRITE))
        yield (db) => changePostings(db, engine, { ...where, action: this.action, terms });
    }
  }
}

/** For each of the first IDs in turn, what its message is filed under. A deleted one has nothing. */
async function* currentTerms({ engine, snapshot }: Database, wanted: Id[]) {
  const reader = new MessageReader(engine, wanted, ROWS_PER_READ);
  while (!reader.isDone) {
    const { ids, rows, filing } = await snapshot(async (db) => {
      const batch = await reader.next(db);
      return { ...batch, filing: await filingOf(db, engine, batch.rows) };
    });
    const byId = new Map(rows.map((row) => [row.id, row]));
    for (const id of ids) {
      const row = byId.get(id);
      const filed = row && filing(row);
      yield { id, now: filed && { ...filed, terms: await termsOf(row, filed.hasAttachments) } };
    }
  }
}

/**
 * Covers as many of the `wanted` IDs, from the first on, as make a batch. Only new messages get
 * an entry, as ordinals must be given in the order of IDs.
 *
 * The writes may stop anywhere and be worked out again. Their order sees to it that a posting
 * never holds a message whose entry lacks the term, so whatever was added can be found and removed.
 */
export async function planRefiling(
  database: Database,
  wanted: Id[],
  kind: 'new' | 'changed',
): Promise<{ ids: Id[]; writes: Write[] }> {
  const { db, engine } = database;
  const known = await leadingEntries(db, engine, wanted, BATCH_SIZE);
  const oldEntries = new Map(known.entries.map((entry) => [entry.message_id, entry]));
  const ordinals = new Map<Id, number>();
  async function placeIn(scope_id: Id) {
    const ordinal = (ordinals.get(scope_id) ?? (await lastOrdinal(db, engine, scope_id))) + 1;
    ordinals.set(scope_id, ordinal);
    return { scope_id, ordinal };
  }

  const [removals, additions] = [new Postings('remove'), new Postings('add')];
  const ids: Id[] = [];
  const gone: Id[] = [];
  const entries: SearchEntry[] = [];
  let size = 0;
  for await (const { id, now } of currentTerms(database, known.ids)) {
    ids.push(id);
    const old = oldEntries.get(id);
    if (old) {
      const dropped = old.terms.split(' ').filter((term) => !now?.terms.has(term));
      await removals.note(old, dropped);
      if (!now) gone.push(id);
    }
    if (!now || (!old && kind === 'changed')) continue;

    const { scope_id, ordinal } = old ?? (await placeIn(now.scopeId));
    const all = [...now.terms];
    const terms = all.join(' ');
    const entry = { message_id: id, scope_id, ordinal, size: terms.length, terms };
    entries.push(entry);
    await additions.note(entry, all);
    if ((size += entry.size) > BATCH_SIZE) break;
  }

  const writes = [...removals.writes(engine)];
  for (const some of chunksOf(gone, ROWS_PER_WRITE))
    writes.push((writer) => deleteEntries(writer, engine, some));
  for (const some of chunksOf(entries, ROWS_PER_WRITE))
    writes.push((writer) => storeEntries(writer, some));
  return { ids, writes: [...writes, ...additions.writes(engine)] };
}
