import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const zero = (column: ColumnDefinitionBuilder) => column.notNull().defaultTo(0);

export const blocksByPerson: Migration = async ({ table, index, addColumn, int64, longText }) => {
  await addColumn('peers', 'blocked_under', 'varchar(200)');
  await addColumn('visitors', 'block_key', 'varchar(43)');
  await addColumn('visitors', 'block_token', 'varchar(43)');
  await addColumn('visits', 'told_blocks', longText);
  await addColumn('visits', 'call_session_id', int64);
  await index('visits', ['call_session_id']);

  await addColumn('blocked_handles', 'kind', 'varchar(8)', (column) =>
    column.notNull().defaultTo('TYPED'),
  );
  await addColumn('blocked_handles', 'peer_id', int64);
  await addColumn('blocked_handles', 'home_id', int64);
  await addColumn('blocked_handles', 'token', 'varchar(43)');
  await addColumn('blocked_handles', 'ask_at', int64);
  await addColumn('blocked_handles', 'asks', 'integer', zero);
  await index('blocked_handles', ['peer_id', 'home_id']);
  await index('blocked_handles', ['kind', 'user_id']);
  await index('blocked_handles', ['ask_at']);

  await table('kept_sanctions')
    .addColumn('peer_id', int64, required)
    .addColumn('home_id', int64, required)
    .addColumn('kind', 'varchar(8)', required)
    .addColumn('sphere_id', int64, required)
    .addColumn('reason', 'text')
    .addColumn('timeout_until', int64, zero)
    .addColumn('mute', 'smallint', zero)
    .addColumn('deaf', 'smallint', zero)
    .addPrimaryKeyConstraint('kept_sanctions_key', ['peer_id', 'home_id', 'kind', 'sphere_id'])
    .execute();
  await index('kept_sanctions', ['sphere_id']);
};
