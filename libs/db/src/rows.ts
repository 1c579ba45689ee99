import type { Id } from '@eludris/todel';
import { sql, type Expression } from 'kysely';
import type { Engine } from './driver';
import type { Flag, Queries, Tables } from './tables';

export const toFlag = (value: boolean | null | undefined): Flag => (value ? 1 : 0);

export async function countRows<Table extends keyof Tables>(
  db: Queries,
  table: Table,
  match: Partial<Record<keyof Tables[Table] & string, unknown>>,
): Promise<number> {
  const conditions = Object.entries(match).map(([column, value]) =>
    value === null ? sql`${sql.ref(column)} is null` : sql`${sql.ref(column)} = ${value}`,
  );
  const { rows } = await sql<{ count: number }>`
    select count(*) as count from ${sql.table(table)} where ${sql.join(conditions, sql` and `)}`.execute(
    db,
  );
  return rows[0]?.count ?? 0;
}

/** Deletes at most `limit` of the rows that match, and gives their number. */
export async function deleteSome(
  db: Queries,
  engine: Engine,
  table: keyof Tables,
  matches: Expression<unknown>,
  limit: number,
): Promise<number> {
  const some = sql`from ${sql.table(table)} where ${matches} limit ${limit}`;
  const statement =
    engine === 'mariadb'
      ? sql`delete ${some}`
      : sql`delete from ${sql.table(table)} where rowid in (select rowid ${some})`;
  return Number((await statement.execute(db)).numAffectedRows);
}

/** Deletes a batch from the first of these places that has rows about `id`. Tells whether one had. */
export async function purgeSome(
  { db, engine }: { db: Queries; engine: Engine },
  places: [table: keyof Tables, column: string][],
  id: Id,
  limit: number,
): Promise<boolean> {
  for (const [table, column] of places) {
    if ((await deleteSome(db, engine, table, sql`${sql.ref(column)} = ${id}`, limit)) > 0)
      return true;
  }
  return false;
}

/** Gives each of some rows its own value, in one statement. */
export async function updateEach<Table extends 'channels' | 'categories'>(
  db: Queries,
  table: Table,
  column: keyof Tables[Table] & string,
  values: [id: Id, value: unknown][],
): Promise<void> {
  if (values.length === 0) return;
  const cases = sql.join(
    values.map(([id, value]) => sql`when ${id} then ${value}`),
    sql` `,
  );
  await sql`update ${sql.table(table)} set ${sql.ref(column)} = case id ${cases} end
    where id in (${sql.join(values.map(([id]) => id))})`.execute(db);
}
