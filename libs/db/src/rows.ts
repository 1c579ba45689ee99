import { sql } from 'kysely';
import type { Flag, Queries, Tables } from './tables';

export const toFlag = (value: boolean | null | undefined): Flag => (value ? 1 : 0);

export async function countRows<Table extends keyof Tables>(
  db: Queries,
  table: Table,
  match: Partial<Record<keyof Tables[Table] & string, unknown>>,
): Promise<number> {
  const conditions = Object.entries(match).map(
    ([column, value]) => sql`${sql.ref(column)} = ${value}`,
  );
  const { rows } = await sql<{ count: number }>`
    select count(*) as count from ${sql.table(table)} where ${sql.join(conditions, sql` and `)}`.execute(
    db,
  );
  return rows[0]?.count ?? 0;
}
