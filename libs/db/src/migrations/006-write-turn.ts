import type { Migration } from './schema-kit';

export const writeTurn: Migration = async ({ table, index, int64 }) => {
  await table('revisions')
    .addColumn('subject_id', int64, (column) => column.primaryKey())
    .addColumn('seq', int64, (column) => column.notNull())
    .execute();
  await index('revisions', ['seq']);
};
