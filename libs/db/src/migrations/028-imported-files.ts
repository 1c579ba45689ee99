import { sql } from 'kysely';
import type { Migration, Repair } from './schema-kit';

export const importedFiles: Migration = async ({ table }) => {
  await table('imported_files')
    .addColumn('name', 'varchar(300)', (column) => column.primaryKey())
    .execute();
};

export const earlierImports: Repair = async ({ db }) => {
  await sql`replace into imported_files (name)
    select imported_id from files where imported_id is not null`.execute(db);
};
