import { generateKeyPairSync } from 'node:crypto';
import { sql, type ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const key = (column: ColumnDefinitionBuilder) => column.primaryKey();
const required = (column: ColumnDefinitionBuilder) => column.notNull();

export const notifications: Migration = async ({ db, table, index, link, addColumn, int64 }) => {
  await addColumn('messages', 'broad_mentions', 'text');
  await table('broad_mentions')
    .addColumn('channel_id', int64, required)
    .addColumn('message_id', int64, required)
    .addColumn('target_id', int64, required)
    .addColumn('sphere_id', int64, required)
    .addColumn('author_id', int64, required)
    .addPrimaryKeyConstraint('broad_mentions_key', ['channel_id', 'message_id', 'target_id'])
    .$call(link('message_id', 'messages'))
    .execute();
  await index('broad_mentions', ['message_id']);
  await index('broad_mentions', ['author_id']);

  await table('pins')
    .addColumn('message_id', int64, key)
    .addColumn('channel_id', int64, required)
    .addColumn('pin_id', int64, required)
    .$call(link('message_id', 'messages'))
    .execute();
  await index('pins', ['channel_id', 'pin_id']);

  await table('notification_levels')
    .addColumn('user_id', int64, required)
    .addColumn('target_id', int64, required)
    .addColumn('sphere_id', int64)
    .addColumn('level', 'varchar(16)', required)
    .addPrimaryKeyConstraint('notification_levels_key', ['user_id', 'target_id'])
    .execute();
  await index('notification_levels', ['target_id', 'level', 'user_id']);
  await index('notification_levels', ['sphere_id', 'user_id']);

  await table('push_subscriptions')
    .addColumn('session_id', int64, key)
    .addColumn('user_id', int64, required)
    .addColumn('endpoint', 'text', required)
    .addColumn('endpoint_hash', 'varchar(64)', required)
    .addColumn('p256dh', 'varchar(100)', required)
    .addColumn('auth', 'varchar(32)', required)
    .$call(link('session_id', 'sessions'))
    .execute();
  await index('push_subscriptions', ['user_id']);
  await index('push_subscriptions', ['endpoint_hash']);

  await addColumn('presences', 'looking', 'smallint', (column) => column.notNull().defaultTo(1));
  await addColumn('instance', 'push_key', 'varchar(64)');
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const { d } = privateKey.export({ format: 'jwk' });
  await sql`update instance set push_key = ${d} where push_key is null`.execute(db);
};
