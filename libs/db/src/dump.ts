import { randomBytes } from 'node:crypto';
import { sql, type Kysely } from 'kysely';
import { primaryKeyOf, tableNames } from './catalogue';
import type { Engine } from './driver';
import type { Queries, Tables } from './tables';

export type Row = Record<string, unknown>;

/** The search index, which is built again after a restore. */
const DERIVED = ['search_changes', 'search_entries', 'search_postings'] as const;

/** What a backup leaves out: it is derived, or only of use to the processes that wrote it. */
const TRANSIENT: string[] = [
  'migrations',
  'events',
  'revisions',
  'gateways',
  'presences',
  'loose_objects',
  'renditions',
  'anonymous_uploads',
  'last_sends',
  'sign_in_proofs',
  'unannounced',
  'interactions',
  'voice_seats',
  'voice_servers',
  'link_lease',
  'search_state',
  ...DERIVED,
] satisfies (keyof Tables)[];

/** Older backups hold these, and a restore passes over them. */
export const RETIRED_TABLES = ['message_terms'];

/** The rows that a new database starts with. */
const SEED_ROWS: Record<string, number> = { instance: 1, users: 2 };

const PAGE_ROWS = 200;
/** Far below the 16 MB that MariaDB takes in one statement by default. */
const INSERT_BYTES = 1_000_000;

const untyped = (db: Queries) => db as unknown as Kysely<Record<string, Row>>;

/** Asks the database itself, so that a new table is backed up without anyone remembering to. */
export const durableTables = async (db: Queries, engine: Engine): Promise<string[]> =>
  (await tableNames(db, engine)).filter((name) => !TRANSIENT.includes(name));

/** Reads a table a page at a time. Call it on a snapshot. */
export async function* pagesOf(db: Queries, engine: Engine, table: string): AsyncGenerator<Row[]> {
  const key = await primaryKeyOf(db, engine, table);
  const firstPage = key.reduce(
    (query, column) => query.orderBy(column),
    untyped(db).selectFrom(table).selectAll().limit(PAGE_ROWS),
  );
  // Spelt out, as MariaDB uses no index for `(a, b) > (1, 2)`.
  const pageAfter = (last: Row) =>
    firstPage.where((eb) =>
      eb.or(
        key.map((column, at) =>
          eb.and([
            ...key.slice(0, at).map((earlier) => eb(earlier, '=', last[earlier])),
            eb(column, '>', last[column]),
          ]),
        ),
      ),
    );

  for (let query = firstPage, offset = PAGE_ROWS; ; offset += PAGE_ROWS) {
    const rows = await query.execute();
    const last = rows.at(-1);
    if (!last) return;
    yield rows;
    query = key.length > 0 ? pageAfter(last) : firstPage.offset(offset);
  }
}

export async function tablesWithData(db: Queries, engine: Engine): Promise<string[]> {
  const found = [];
  for (const table of await durableTables(db, engine)) {
    const seeds = SEED_ROWS[table] ?? 0;
    const rows = await untyped(db)
      .selectFrom(table)
      .selectAll()
      .limit(seeds + 1)
      .execute();
    if (rows.length > seeds) found.push(table);
  }
  return found;
}

async function insertRows(db: Queries, table: string, rows: Row[]): Promise<void> {
  if (rows.length > 1 && JSON.stringify(rows).length > INSERT_BYTES) {
    await insertRows(db, table, rows.slice(0, rows.length / 2));
    await insertRows(db, table, rows.slice(rows.length / 2));
  } else {
    await untyped(db).insertInto(table).values(rows).execute();
  }
}

/** Inside a transaction, replaces an empty database's seed rows with pages in any order. */
export async function loadPages(
  db: Queries,
  engine: Engine,
  pages: AsyncIterable<{ table: string; rows: Row[] }>,
): Promise<void> {
  const isSqlite = engine === 'sqlite';
  const setUp = isSqlite
    ? sql`pragma defer_foreign_keys = on`
    : sql`set foreign_key_checks = 0, idle_transaction_timeout = 0, idle_write_transaction_timeout = 0`;
  await setUp.execute(db);
  try {
    await db
      .updateTable('search_state')
      .set({ indexed_to: 0, holder: '', held_until: 0 })
      .execute();
    for (const table of DERIVED) await db.deleteFrom(table).execute();
    const seeded = new Set(['users']);
    for await (const { table, rows } of pages) {
      if (seeded.delete(table)) await untyped(db).deleteFrom(table).execute();
      if (table !== 'instance') await insertRows(db, table, rows);
      // Updated, so that an older backup gets the columns that it lacks. Its cursors are void.
      else
        await untyped(db)
          .updateTable(table)
          .set({ ...rows[0], epoch: randomBytes(4).toString('hex') })
          .execute();
    }
  } finally {
    if (!isSqlite) await sql`set foreign_key_checks = 1`.execute(db);
  }
}
