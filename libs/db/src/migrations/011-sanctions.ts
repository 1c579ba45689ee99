import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const zero = (column: ColumnDefinitionBuilder) => column.notNull().defaultTo(0);

export const sanctions: Migration = async ({ table, index, addColumn, int64 }) => {
  await addColumn('webhooks', 'creator_id', int64);
  await index('webhooks', ['creator_id']);
  await addColumn('timeouts', 'reason', 'text');

  await table('message_purges')
    .addColumn('user_id', int64, required)
    .addColumn('sphere_id', int64, required)
    .addColumn('from_id', int64, required)
    .addColumn('before_id', int64, required)
    .addPrimaryKeyConstraint('message_purges_key', ['user_id', 'sphere_id'])
    .execute();

  await addColumn('channels', 'slow_mode', int64, zero);
  await table('last_sends')
    .addColumn('channel_id', int64, required)
    .addColumn('user_id', int64, required)
    .addColumn('message_id', int64, required)
    .addColumn('sent_at', int64, required)
    .addPrimaryKeyConstraint('last_sends_key', ['channel_id', 'user_id'])
    .execute();
  await index('last_sends', ['message_id']);

  await addColumn('participants', 'closed', 'smallint', zero);
  await index('participants', ['user_id', 'closed']);
  await addColumn('users', 'dm_policy', 'varchar(16)', (column) =>
    column.notNull().defaultTo('EVERYONE'),
  );
};
