import type { Migration } from './schema-kit';

export const admins: Migration = async ({ table, index, addColumn, int64 }) => {
  await addColumn('users', 'permissions', int64, (column) => column.notNull().defaultTo(0));
  await index('users', ['permissions']);
  await addColumn('instance', 'claim_code', 'varchar(64)');

  await table('admin_log')
    .addColumn('id', int64, (column) => column.primaryKey())
    .addColumn('admin_id', int64)
    .addColumn('action', 'varchar(32)', (column) => column.notNull())
    .addColumn('target_id', int64)
    .addColumn('note', 'text')
    .execute();
};
