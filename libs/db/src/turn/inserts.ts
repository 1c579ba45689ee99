import { sizeOf, type Engine, type Statement } from '../driver';
import type { NewRow } from '../tables';

/** Far below the 16 MB that MariaDB takes in one statement by default. */
const STATEMENT_SIZE = 500_000;

/**
 * Statements that store rows, with the tables in the order of their first rows. They are put
 * together by hand, as the query builder would cost more than the rest of a message's turn.
 * SQLite gets one for each row, which it has prepared already.
 */
export function insertsFor(
  engine: Engine,
  rows: NewRow[],
  verb: 'insert' | 'replace' = 'insert',
): Statement[] {
  const groups = new Map<string, unknown[][]>();
  for (const { table, row } of rows) {
    const head = `${verb} into \`${table}\` (\`${Object.keys(row).join('`, `')}\`) values `;
    const group = groups.get(head) ?? [];
    groups.set(head, group);
    group.push(Object.values(row));
  }

  const statements: Statement[] = [];
  for (const [head, group] of groups) {
    const places = `(${group[0]?.map(() => '?').join() ?? ''})`;
    let [open, size] = [{ sql: '', parameters: [] as unknown[] }, Infinity];
    for (const values of group) {
      size += sizeOf(values);
      if (engine === 'mariadb' && size <= STATEMENT_SIZE) {
        open.sql += `,${places}`;
        open.parameters.push(...values);
      } else {
        statements.push((open = { sql: head + places, parameters: values }));
        size = sizeOf(values);
      }
    }
  }
  return statements;
}
