import { sql, type ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const key = (column: ColumnDefinitionBuilder) => column.primaryKey();

/** Replaces the full-text index with empty tables, which Oprish fills in the background. */
export const searchIndex: Migration = async ({ db, engine, table, index, int64, longText }) => {
  const isSqlite = engine === 'sqlite';
  if (isSqlite) {
    await sql`drop trigger if exists message_terms_added`.execute(db);
    await sql`drop trigger if exists message_terms_removed`.execute(db);
    await sql`drop table if exists message_search`.execute(db);
  }
  await sql`drop table if exists message_terms`.execute(db);

  await table('search_changes')
    .addColumn('message_id', int64, required)
    .addColumn('stamp', int64, required)
    .addColumn('channel_id', int64)
    .addPrimaryKeyConstraint('search_changes_key', ['message_id', 'stamp'])
    .execute();
  await index('search_changes', ['channel_id']);

  await table('search_entries')
    .addColumn('message_id', int64, key)
    .addColumn('scope_id', int64, required)
    .addColumn('ordinal', int64, required)
    .addColumn('size', 'integer', required)
    .addColumn('terms', longText, required)
    .execute();
  for (const column of ['ordinal', 'message_id'])
    await index('search_entries', ['scope_id', column]);

  await table('search_postings')
    .addColumn('scope_id', int64, required)
    .addColumn('block', 'integer', required)
    .addColumn('term', 'varchar(32)', required)
    .addColumn('positions', isSqlite ? 'blob' : 'varbinary(512)', required)
    .addPrimaryKeyConstraint('search_postings_key', ['scope_id', 'block', 'term'])
    .$call((builder) => (isSqlite ? builder.modifyEnd(sql`without rowid`) : builder))
    .execute();

  await table('search_state')
    .addColumn('id', int64, key)
    .addColumn('indexed_to', int64, required)
    .addColumn('holder', 'varchar(36)', required)
    .addColumn('held_until', int64, required)
    .execute();
  const { rows } = await sql`select id from search_state`.execute(db);
  if (rows.length === 0) await sql`insert into search_state values (1, 0, '', 0)`.execute(db);
};
