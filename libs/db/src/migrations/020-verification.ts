import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

export const verification: Migration = async ({ table, index, addColumn, int64 }) => {
  await addColumn('users', 'badges', int64, (column) => column.notNull().defaultTo(0));
  await addColumn('spheres', 'namespace', 'varchar(32)');
  await index('spheres', ['namespace']);
  await addColumn('reports', 'sphere_id', int64);
  await table('applications')
    .addColumn('target_id', int64, (column) => column.primaryKey())
    .addColumn('id', int64, required)
    .addColumn('type', 'varchar(16)', required)
    .addColumn('status', 'varchar(16)', required)
    .addColumn('namespace', 'varchar(32)')
    .addColumn('note', 'text')
    .addColumn('reason', 'text')
    .execute();
  await index('applications', ['status', 'target_id']);
};
