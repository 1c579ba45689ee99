import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

export const encryption: Migration = async ({ table, link, addColumn, int64, longText }) => {
  for (const name of ['spheres', 'channels'])
    await addColumn(name, 'encrypted', 'smallint', (column) => column.notNull().defaultTo(0));
  await addColumn('messages', 'pubkey', 'varchar(43)');
  await addColumn('messages', 'ciphertext', longText);
  await addColumn('sessions', 'trusted_key', 'varchar(43)');
  await addColumn('sessions', 'pairing_key', 'varchar(43)');
  await addColumn('sessions', 'pairing_seed', 'varchar(200)');

  await table('user_keys')
    .addColumn('user_id', int64, (column) => column.primaryKey())
    .addColumn('hashes', 'text', required)
    .addColumn('generations', longText, required)
    .addColumn('recovery', 'varchar(200)', required)
    .$call(link('user_id', 'users'))
    .execute();

  await table('chains')
    .addColumn('place_id', int64, (column) => column.primaryKey())
    .addColumn('length', 'integer', required)
    .addColumn('head', 'varchar(43)', required)
    .addColumn('key_position', 'integer', required)
    .addColumn('lacking', 'smallint', required)
    .addColumn('epoch', 'varchar(32)', required)
    .addColumn('roster', longText, required)
    .execute();

  await table('chain_links')
    .addColumn('place_id', int64, required)
    .addColumn('position', 'integer', required)
    .addColumn('link', longText, required)
    .addPrimaryKeyConstraint('chain_links_key', ['place_id', 'position'])
    .execute();

  await table('chain_wraps')
    .addColumn('place_id', int64, required)
    .addColumn('position', 'integer', required)
    .addColumn('pubkey', 'varchar(43)', required)
    .addColumn('wraps', longText, required)
    .addPrimaryKeyConstraint('chain_wraps_key', ['place_id', 'position'])
    .execute();
};
