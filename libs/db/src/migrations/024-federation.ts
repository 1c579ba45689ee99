import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const zero = (column: ColumnDefinitionBuilder) => column.notNull().defaultTo(0);

export const federation: Migration = async ({ table, index, link, addColumn, int64 }) => {
  await addColumn('instance', 'federation_key', 'varchar(43)');
  await addColumn('users', 'handle', 'varchar(240)');
  await index('users', ['handle']);
  await addColumn('spheres', 'refuses_visitors', 'smallint', zero);
  await addColumn('files', 'peer_id', int64);
  await addColumn('reports', 'peer_id', int64);

  await table('peers')
    .addColumn('id', int64, (column) => column.primaryKey())
    .addColumn('host', 'varchar(200)', (column) => column.notNull().unique())
    .addColumn('first_host', 'varchar(200)', required)
    .addColumn('url', 'text')
    .addColumn('effis_url', 'text')
    .addColumn('instance_id', int64)
    .addColumn('public_key', 'varchar(43)')
    .addColumn('fingerprint', 'varchar(43)', (column) => column.unique())
    .addColumn('offered_key', 'varchar(43)')
    .addColumn('policy', 'varchar(8)')
    .addColumn('removing', 'varchar(8)')
    .addColumn('heard_to', 'varchar(64)')
    .addColumn('heard_at', int64)
    .addColumn('away', 'smallint', zero)
    .addColumn('comparisons', 'integer', zero)
    .addColumn('visited_since', 'varchar(64)')
    .addColumn('behind_since', int64)
    .execute();

  await table('visitors')
    .addColumn('user_id', int64, (column) => column.primaryKey())
    .addColumn('peer_id', int64, required)
    .addColumn('home_id', int64, required)
    .addColumn('state', 'varchar(8)', required)
    .addColumn('version', 'varchar(64)', required)
    .addColumn('digest', 'varchar(43)')
    .addColumn('home_avatar', int64)
    .addColumn('home_banner', int64)
    .addColumn('portraits_due', 'smallint', zero)
    .addUniqueConstraint('visitors_at_home', ['peer_id', 'home_id'])
    .$call(link('user_id', 'users'))
    .execute();
  await index('visitors', ['state']);
  await index('visitors', ['portraits_due']);

  await table('visits')
    .addColumn('user_id', int64, required)
    .addColumn('peer_id', int64, required)
    .addColumn('state', 'varchar(8)', required)
    .addColumn('join_id', int64, required)
    .addPrimaryKeyConstraint('visits_key', ['user_id', 'peer_id'])
    .execute();
  await index('visits', ['peer_id', 'user_id']);

  await table('blocked_handles')
    .addColumn('user_id', int64, required)
    .addColumn('handle', 'varchar(240)', required)
    .addColumn('other_id', int64)
    .addPrimaryKeyConstraint('blocked_handles_key', ['user_id', 'handle'])
    .execute();
  await index('blocked_handles', ['handle']);

  await table('link_lease')
    .addColumn('holder', 'varchar(32)', (column) => column.primaryKey())
    .addColumn('beat', int64, required)
    .execute();
};
