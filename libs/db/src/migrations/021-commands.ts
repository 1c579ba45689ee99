import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const key = (column: ColumnDefinitionBuilder) => column.primaryKey();
const required = (column: ColumnDefinitionBuilder) => column.notNull();

export const commands: Migration = async ({ table, index, addColumn, int64, longText }) => {
  await addColumn('messages', 'bot_parts', 'text');
  await table('bot_commands')
    .addColumn('user_id', int64, key)
    .addColumn('commands', longText, required)
    .execute();
  await table('interactions')
    .addColumn('id', int64, key)
    .addColumn('type', 'varchar(16)', required)
    .addColumn('name', 'varchar(100)', required)
    .addColumn('bot_id', int64, required)
    .addColumn('user_id', int64, required)
    .addColumn('session_id', int64, required)
    .addColumn('channel_id', int64, required)
    .addColumn('message_id', int64)
    .addColumn('source_id', int64)
    .addColumn('due_at', int64)
    .addColumn('answers', 'smallint', required)
    .addColumn('components', longText)
    .addColumn('form', longText)
    .execute();
  await index('interactions', ['due_at']);
};
