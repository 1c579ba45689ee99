/** Pieces of SQL that differ between the two databases, or that Kysely builds too slowly. */
import { CompiledQuery, sql, type RawBuilder } from 'kysely';
import type { Engine } from './driver';
import type { Queries, RowOf, Tables } from './tables';

/** The list after `in`. SQLite keeps each statement compiled, so its text must not vary. */
export const among = (engine: Engine, values: readonly (string | number)[]): RawBuilder<unknown> =>
  engine === 'sqlite'
    ? sql`(select value from json_each(${JSON.stringify(values)}))`
    : sql`(${values.length === 0 ? null : values})`;

/** Left to itself, MariaDB may walk back from the newest row, however deep the wanted ones are. */
export const usingIndex = (engine: Engine, name: string): RawBuilder<unknown> =>
  sql.raw(engine === 'mariadb' ? `force index (${name})` : '');

/** Stores rows, over those with the same key. All must have the same columns. */
export async function replaceRows<Table extends keyof Tables>(
  db: Queries,
  table: Table,
  rows: RowOf<Table>[],
): Promise<void> {
  if (!rows[0]) return;
  const columns = Object.keys(rows[0]) as (keyof RowOf<Table> & string)[];
  const slots = Array<string>(rows.length).fill(`(${columns.map(() => '?').join()})`);
  const values = [];
  for (const row of rows) for (const column of columns) values.push(row[column]);
  await db.executeQuery(
    CompiledQuery.raw(`replace into ${table} (${columns.join()}) values ${slots.join()}`, values),
  );
}
