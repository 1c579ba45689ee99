import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const unset = (column: ColumnDefinitionBuilder) => column.notNull().defaultTo(0);

export const fileLocks: Migration = async ({ table, index, link, addColumn, int64 }) => {
  await addColumn('files', 'opens', 'varchar(16)');
  await addColumn('files', 'sender_id', int64);
  await index('files', ['sender_id']);
  await addColumn('attachments', 'by_sender', 'smallint', unset);
  await index('attachments', ['file_id', 'by_sender']);
  await addColumn('deleted_channels', 'was_public', 'smallint', unset);
  await table('anonymous_uploads')
    .addColumn('file_id', int64, (column) => column.primaryKey())
    .addColumn('address_hash', 'varchar(64)', required)
    .addColumn('access_key', 'varchar(32)', required)
    .$call(link('file_id', 'files'))
    .execute();
};
