import { instanceIdAt } from '@eludris/todel';
import { sql } from 'kysely';
import type { Migration } from './schema-kit';

export const files: Migration = async ({ db, table, index, int64 }) => {
  await table('instance')
    .addColumn('id', int64, (column) => column.primaryKey())
    .addColumn('last_id', int64, (column) => column.notNull())
    .execute();
  await sql`insert into instance (id, last_id) select ${instanceIdAt(Date.now())}, 0
    where not exists (select 1 from instance)`.execute(db);

  await table('blobs')
    .addColumn('hash', 'varchar(64)', (column) => column.primaryKey())
    .addColumn('object_key', 'varchar(128)', (column) => column.notNull())
    .addColumn('size', int64, (column) => column.notNull())
    .addColumn('content_type', 'varchar(255)', (column) => column.notNull())
    .addColumn('kind', 'varchar(16)', (column) => column.notNull())
    .addColumn('width', int64)
    .addColumn('height', int64)
    .execute();

  await table('files')
    .addColumn('id', int64, (column) => column.primaryKey())
    .addColumn('bucket', 'varchar(32)', (column) => column.notNull())
    .addColumn('name', 'varchar(256)', (column) => column.notNull())
    .addColumn('spoiler', 'smallint', (column) => column.notNull())
    .addColumn('hash', 'varchar(64)', (column) => column.notNull())
    .addForeignKeyConstraint('files_blob', ['hash'], 'blobs', ['hash'])
    .execute();
  await index('files', ['hash']);

  await table('loose_objects')
    .addColumn('object_key', 'varchar(128)', (column) => column.primaryKey())
    .addColumn('writer', 'varchar(64)')
    .addColumn('since', int64, (column) => column.notNull())
    .execute();
};
