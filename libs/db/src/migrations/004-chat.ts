import { randomBytes } from 'node:crypto';
import { sql, type ColumnDefinitionBuilder } from 'kysely';
import type { Migration, SchemaKit } from './schema-kit';

const key = (column: ColumnDefinitionBuilder) => column.primaryKey();
const required = (column: ColumnDefinitionBuilder) => column.notNull();
const zero = (column: ColumnDefinitionBuilder) => column.notNull().defaultTo(0);

async function eventLog({ db, table, addColumn, int64, longText }: SchemaKit): Promise<void> {
  await addColumn('instance', 'last_event', int64, zero);
  await addColumn('instance', 'epoch', 'varchar(16)');
  await addColumn('instance', 'token_secret', 'varchar(64)');
  await sql`update instance set epoch = ${randomBytes(4).toString('hex')},
    token_secret = ${randomBytes(32).toString('hex')} where epoch is null`.execute(db);

  await table('events')
    .addColumn('seq', int64, key)
    .addColumn('at', int64, required)
    .addColumn('body', longText, required)
    .execute();
}

async function accounts({ db, table, index, link, int64, longText }: SchemaKit): Promise<void> {
  await table('users')
    .addColumn('id', int64, key)
    .addColumn('username', 'varchar(32)', (column) => column.notNull().unique())
    .addColumn('email', 'varchar(256)', (column) => column.unique())
    .addColumn('password_hash', 'varchar(255)')
    .addColumn('verified', 'smallint', zero)
    .addColumn('disabled', 'smallint', zero)
    .addColumn('erase_at', int64)
    .addColumn('display_name', 'varchar(32)')
    .addColumn('status_type', 'varchar(8)', (column) => column.notNull().defaultTo('ONLINE'))
    .addColumn('status_text', 'varchar(150)')
    .addColumn('bio', longText)
    .addColumn('avatar', int64)
    .addColumn('banner', int64)
    .$call(link('avatar', 'files', 'set null'))
    .$call(link('banner', 'files', 'set null'))
    .execute();
  for (const column of ['erase_at', 'avatar', 'banner']) await index('users', [column]);
  for (const [id, username] of ['eludris', 'deleted-user'].entries()) {
    await sql`insert into users (id, username) select ${id}, ${username}
      where not exists (select 1 from users where id = ${id})`.execute(db);
  }

  await table('sessions')
    .addColumn('id', int64, key)
    .addColumn('user_id', int64, required)
    .addColumn('platform', 'varchar(32)', required)
    .addColumn('client', 'varchar(32)', required)
    .addColumn('ip', 'varchar(64)', required)
    .$call(link('user_id', 'users'))
    .execute();
  await index('sessions', ['user_id']);

  await table('codes')
    .addColumn('user_id', int64, required)
    .addColumn('purpose', 'varchar(16)', required)
    .addColumn('code', int64, required)
    .addColumn('attempts', int64, zero)
    .addColumn('expires_at', int64, required)
    .addPrimaryKeyConstraint('codes_key', ['user_id', 'purpose'])
    .$call(link('user_id', 'users'))
    .execute();

  await table('signup_invites')
    .addColumn('code', 'varchar(32)', key)
    .addColumn('uses_left', int64, required)
    .addColumn('expires_at', int64)
    .execute();

  await table('gateways')
    .addColumn('id', 'varchar(32)', key)
    .addColumn('beat', int64, zero)
    .execute();
  await table('presences')
    .addColumn('user_id', int64, required)
    .addColumn('gateway_id', 'varchar(32)', required)
    .addPrimaryKeyConstraint('presences_key', ['user_id', 'gateway_id'])
    .$call(link('user_id', 'users'))
    .execute();
  await index('presences', ['gateway_id']);
}

async function spheres({ table, index, link, int64 }: SchemaKit): Promise<void> {
  await table('spheres')
    .addColumn('id', int64, key)
    .addColumn('owner_id', int64, required)
    .addColumn('slug', 'varchar(32)', (column) => column.notNull().unique())
    .addColumn('type', 'varchar(8)', required)
    .addColumn('name', 'varchar(32)')
    .addColumn('description', 'text')
    .addColumn('icon', int64)
    .addColumn('banner', int64)
    .$call(link('owner_id', 'users', 'no action'))
    .$call(link('icon', 'files', 'set null'))
    .$call(link('banner', 'files', 'set null'))
    .execute();
  for (const column of ['owner_id', 'icon', 'banner']) await index('spheres', [column]);

  await table('members')
    .addColumn('sphere_id', int64, required)
    .addColumn('user_id', int64, required)
    .addColumn('join_id', int64, required)
    .addColumn('nickname', 'varchar(32)')
    .addColumn('sphere_bio', 'text')
    .addColumn('sphere_status', 'varchar(128)')
    .addColumn('sphere_avatar', int64)
    .addColumn('sphere_banner', int64)
    .addPrimaryKeyConstraint('members_key', ['sphere_id', 'user_id'])
    .$call(link('sphere_id', 'spheres'))
    .$call(link('user_id', 'users'))
    .$call(link('sphere_avatar', 'files', 'set null'))
    .$call(link('sphere_banner', 'files', 'set null'))
    .execute();
  for (const column of ['user_id', 'sphere_avatar', 'sphere_banner'])
    await index('members', [column]);

  await table('categories')
    .addColumn('id', int64, key)
    .addColumn('sphere_id', int64, required)
    .addColumn('name', 'varchar(32)', required)
    .addColumn('position', int64, required)
    .$call(link('sphere_id', 'spheres'))
    .execute();
  await index('categories', ['sphere_id']);

  await table('channels')
    .addColumn('id', int64, key)
    .addColumn('type', 'varchar(8)', required)
    .addColumn('sphere_id', int64)
    .addColumn('category_id', int64)
    .addColumn('name', 'varchar(32)', required)
    .addColumn('topic', 'text')
    .addColumn('position', int64, zero)
    .$call(link('sphere_id', 'spheres'))
    .execute();
  await index('channels', ['sphere_id']);

  await table('deleted_channels')
    .addColumn('id', int64, key)
    .addColumn('sphere_id', int64)
    .addColumn('purged', 'smallint', zero)
    .execute();
  await index('deleted_channels', ['purged']);

  await table('emojis')
    .addColumn('id', int64, key)
    .addColumn('sphere_id', int64, required)
    .addColumn('file_id', int64, required)
    .addColumn('uploader_id', int64, required)
    .addColumn('name', 'varchar(32)', required)
    .$call(link('sphere_id', 'spheres'))
    .$call(link('file_id', 'files'))
    .execute();
  for (const column of ['sphere_id', 'file_id', 'uploader_id']) await index('emojis', [column]);
}

async function messages({ table, index, link, int64, longText }: SchemaKit): Promise<void> {
  // Not linked to `channels`: a deleted channel's messages go in batches, in the background.
  await table('messages')
    .addColumn('id', int64, key)
    .addColumn('channel_id', int64, required)
    .addColumn('author_id', int64, required)
    .addColumn('content', longText)
    .addColumn('reference_id', int64)
    .addColumn('embeds', longText)
    .addColumn('previews', longText)
    .addColumn('disguise', 'text')
    .execute();
  await index('messages', ['channel_id', 'id']);
  await index('messages', ['author_id']);

  await table('attachments')
    .addColumn('message_id', int64, required)
    .addColumn('position', int64, required)
    .addColumn('file_id', int64, required)
    .addColumn('description', 'varchar(256)')
    .addColumn('spoiler', 'smallint', zero)
    .addPrimaryKeyConstraint('attachments_key', ['message_id', 'position'])
    .$call(link('message_id', 'messages'))
    .$call(link('file_id', 'files'))
    .execute();
  await index('attachments', ['file_id']);

  await table('reactions')
    .addColumn('message_id', int64, required)
    .addColumn('emoji', 'varchar(32)', required)
    .addColumn('user_id', int64, required)
    .addColumn('emoji_id', int64)
    .addColumn('reaction_id', int64, required)
    .addPrimaryKeyConstraint('reactions_key', ['message_id', 'emoji', 'user_id'])
    .$call(link('message_id', 'messages'))
    .$call(link('user_id', 'users'))
    .$call(link('emoji_id', 'emojis'))
    .execute();
  for (const column of ['user_id', 'emoji_id']) await index('reactions', [column]);

  await table('idempotency_keys')
    .addColumn('key_hash', 'varchar(64)', key)
    .addColumn('body_hash', 'varchar(64)', required)
    .addColumn('message_id', int64, required)
    .execute();
  await index('idempotency_keys', ['message_id']);
}

export const chat: Migration = async (kit) => {
  for (const part of [eventLog, accounts, spheres, messages]) await part(kit);
};
