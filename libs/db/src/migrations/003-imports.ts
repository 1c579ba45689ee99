import type { Migration } from './schema-kit';

export const imports: Migration = async ({ addColumn, index }) => {
  await addColumn('files', 'imported_id', 'varchar(40)');
  await index('files', ['imported_id']);
};
