import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

const FLAGS = [
  'self_mute',
  'self_deaf',
  'mute',
  'deaf',
  'suppress',
  'suppress_video',
  'camera',
  'screen',
];

export const voice: Migration = async ({ table, index, link, int64 }) => {
  let seats = table('voice_seats')
    .addColumn('id', int64, (column) => column.primaryKey())
    .addColumn('user_id', int64, (column) => column.notNull().unique())
    .addColumn('session_id', int64, required)
    .addColumn('channel_id', int64, required)
    .addColumn('sphere_id', int64)
    .addColumn('server', 'varchar(255)', required)
    .addColumn('version', 'integer', required)
    .addColumn('report', 'integer', required);
  for (const flag of FLAGS) seats = seats.addColumn(flag, 'smallint', required);
  await seats.execute();
  await index('voice_seats', ['channel_id']);

  await table('voice_servers')
    .addColumn('name', 'varchar(255)', (column) => column.primaryKey())
    .addColumn('beat', int64, required)
    .execute();

  await table('voice_sanctions')
    .addColumn('sphere_id', int64, required)
    .addColumn('user_id', int64, required)
    .addColumn('mute', 'smallint', required)
    .addColumn('deaf', 'smallint', required)
    .addPrimaryKeyConstraint('voice_sanctions_key', ['sphere_id', 'user_id'])
    .$call(link('sphere_id', 'spheres'))
    .$call(link('user_id', 'users'))
    .execute();
  await index('voice_sanctions', ['user_id']);
};
