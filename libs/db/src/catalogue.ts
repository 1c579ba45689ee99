import { sql } from 'kysely';
import type { Engine } from './driver';
import type { Queries } from './tables';

/** The ordinary tables that exist, whoever made them. SQLite's search indexes are not among them. */
export async function tableNames(db: Queries, engine: Engine): Promise<string[]> {
  const query =
    engine === 'sqlite'
      ? sql<{ name: string }>`select name from pragma_table_list
          where schema = 'main' and type = 'table' and name not like 'sqlite%'`
      : sql<{ name: string }>`select table_name as name from information_schema.tables
          where table_schema = database() and table_type = 'BASE TABLE'`;
  return (await query.execute(db)).rows.map(({ name }) => name).sort();
}

export async function primaryKeyOf(db: Queries, engine: Engine, table: string): Promise<string[]> {
  const query =
    engine === 'sqlite'
      ? sql<{ name: string }>`select name from pragma_table_info(${table}) where pk > 0 order by pk`
      : sql<{ name: string }>`select column_name as name from information_schema.statistics
          where table_schema = database() and table_name = ${table} and index_name = 'PRIMARY'
          order by seq_in_index`;
  return (await query.execute(db)).rows.map(({ name }) => name);
}
