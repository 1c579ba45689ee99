import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const key = (column: ColumnDefinitionBuilder) => column.primaryKey();
const required = (column: ColumnDefinitionBuilder) => column.notNull();

export const fileOwners: Migration = async ({ table, index, link, addColumn, int64 }) => {
  for (const column of ['uploader_id', 'check_at']) {
    await addColumn('files', column, int64);
    await index('files', [column]);
  }
  await index('channels', ['icon']);
  await addColumn('users', 'content_removed', 'smallint', (column) =>
    column.notNull().defaultTo(0),
  );

  await table('storage_usage')
    .addColumn('owner_id', int64, key)
    .addColumn('bytes', int64, required)
    .addColumn('files', int64, required)
    .execute();
  await index('storage_usage', ['bytes']);

  await table('portraits')
    .addColumn('file_id', int64, key)
    .addColumn('user_id', int64, required)
    .$call(link('file_id', 'files'))
    .execute();
  await index('portraits', ['user_id']);

  await table('report_files')
    .addColumn('file_id', int64, key)
    .addColumn('report_id', int64, required)
    .addColumn('original_id', int64, required)
    .$call(link('file_id', 'files'))
    .$call(link('report_id', 'reports'))
    .execute();
  await index('report_files', ['report_id']);
  await index('reports', ['accused_id']);
};
