import { sql, type ColumnDefinitionBuilder } from 'kysely';
import { searchTerms } from '../search';
import type { Migration, SchemaKit } from './schema-kit';

const key = (column: ColumnDefinitionBuilder) => column.primaryKey();
const required = (column: ColumnDefinitionBuilder) => column.notNull();
const zero = (column: ColumnDefinitionBuilder) => column.notNull().defaultTo(0);

/** Exactly what every member could do before there were roles. */
const MEMBER_PERMISSIONS = 1047532544;

async function authority({
  db,
  table,
  index,
  link,
  addColumn,
  int64,
  longText,
}: SchemaKit): Promise<void> {
  await addColumn('spheres', 'private', 'smallint', zero);
  await addColumn('spheres', 'default_permissions', int64, (column) =>
    column.notNull().defaultTo(MEMBER_PERMISSIONS),
  );
  await addColumn('spheres', 'member_count', int64, zero);
  await addColumn('spheres', 'search_text', 'text');
  await sql`update spheres set member_count = (select count(*) from members where sphere_id = spheres.id)`.execute(
    db,
  );
  await addColumn('channels', 'overrides', longText);

  await table('roles')
    .addColumn('id', int64, key)
    .addColumn('sphere_id', int64, required)
    .addColumn('name', 'varchar(32)', required)
    .addColumn('colour', 'varchar(7)')
    .addColumn('rank', int64, required)
    .addColumn('allow', int64, required)
    .addColumn('deny', int64, required)
    .$call(link('sphere_id', 'spheres'))
    .execute();
  await index('roles', ['sphere_id']);

  await table('member_roles')
    .addColumn('sphere_id', int64, required)
    .addColumn('user_id', int64, required)
    .addColumn('role_id', int64, required)
    .addPrimaryKeyConstraint('member_roles_key', ['sphere_id', 'user_id', 'role_id'])
    .$call(link('role_id', 'roles'))
    .execute();
  await index('member_roles', ['role_id']);

  const aboutAUser = (name: string) =>
    table(name)
      .addColumn('sphere_id', int64, required)
      .addColumn('user_id', int64, required)
      .addPrimaryKeyConstraint(`${name}_key`, ['sphere_id', 'user_id'])
      .$call(link('sphere_id', 'spheres'))
      .$call(link('user_id', 'users'));
  await aboutAUser('bans').addColumn('reason', 'text').execute();
  await aboutAUser('timeouts').addColumn('timeout_until', int64, required).execute();

  await table('audit_entries')
    .addColumn('id', int64, key)
    .addColumn('sphere_id', int64, required)
    .addColumn('actor_id', int64, required)
    .addColumn('action', 'varchar(32)', required)
    .addColumn('target_id', int64)
    .addColumn('channel_id', int64)
    .addColumn('note', 'text')
    .$call(link('sphere_id', 'spheres'))
    .execute();
  await index('audit_entries', ['sphere_id', 'id']);

  await table('invites')
    .addColumn('code', 'varchar(32)', key)
    .addColumn('sphere_id', int64, required)
    .addColumn('creator_id', int64, required)
    .addColumn('uses_left', int64)
    .addColumn('expires_at', int64)
    .$call(link('sphere_id', 'spheres'))
    .$call(link('creator_id', 'users'))
    .execute();
  await index('invites', ['sphere_id']);

  await table('reports')
    .addColumn('id', int64, key)
    .addColumn('reporter_id', int64, required)
    .addColumn('type', 'varchar(8)', required)
    .addColumn('target_id', int64, required)
    .addColumn('accused_id', int64, required)
    .addColumn('reason', 'text', required)
    .addColumn('evidence', 'text')
    .execute();
}

async function people({
  table,
  index,
  link,
  addColumn,
  int64,
  longText,
}: SchemaKit): Promise<void> {
  await addColumn('users', 'bot_owner_id', int64);
  await index('users', ['bot_owner_id']);
  await addColumn('users', 'settings', longText);

  await table('relationships')
    .addColumn('user_id', int64, required)
    .addColumn('other_id', int64, required)
    .addColumn('status', 'varchar(8)', required)
    .addPrimaryKeyConstraint('relationships_key', ['user_id', 'other_id'])
    .$call(link('user_id', 'users'))
    .$call(link('other_id', 'users'))
    .execute();
  await index('relationships', ['other_id']);

  await addColumn('channels', 'owner_id', int64);
  await addColumn('channels', 'icon', int64);
  await table('participants')
    .addColumn('channel_id', int64, required)
    .addColumn('user_id', int64, required)
    .addColumn('join_id', int64, required)
    .addPrimaryKeyConstraint('participants_key', ['channel_id', 'user_id'])
    .$call(link('channel_id', 'channels'))
    .$call(link('user_id', 'users'))
    .execute();
  await index('participants', ['user_id']);
}

async function dailyUse({ db, table, index, link, addColumn, int64 }: SchemaKit): Promise<void> {
  await addColumn('files', 'access_key', 'varchar(32)');
  await addColumn('messages', 'edited_at', int64);
  await addColumn('channels', 'last_message_id', int64, zero);
  await sql`update channels set last_message_id =
    coalesce((select max(id) from messages where channel_id = channels.id), 0)`.execute(db);

  const aboutAChannel = (name: string, primaryKey: ('user_id' | 'channel_id' | 'message_id')[]) =>
    table(name)
      .addColumn('user_id', int64, required)
      .addColumn('channel_id', int64, required)
      .addColumn('message_id', int64, required)
      .addPrimaryKeyConstraint(`${name}_key`, primaryKey)
      .$call(link('user_id', 'users'))
      .$call(link('channel_id', 'channels'));
  await aboutAChannel('read_markers', ['user_id', 'channel_id']).execute();
  await aboutAChannel('mentions', ['user_id', 'channel_id', 'message_id']).execute();
  await index('read_markers', ['channel_id']);
  for (const column of ['channel_id', 'message_id']) await index('mentions', [column]);

  await table('webhooks')
    .addColumn('id', int64, key)
    .addColumn('channel_id', int64, required)
    .addColumn('name', 'varchar(32)', required)
    .addColumn('token_hash', 'varchar(64)', required)
    .$call(link('channel_id', 'channels'))
    .execute();
  await index('webhooks', ['channel_id']);
}

async function search({ db, engine, table, link, int64, longText }: SchemaKit): Promise<void> {
  await table('message_terms')
    .addColumn('message_id', int64, key)
    .addColumn('terms', longText, required)
    .$call(link('message_id', 'messages'))
    .execute();
  const statements =
    engine === 'mariadb'
      ? ['create fulltext index if not exists message_search on message_terms (terms)']
      : [
          `create virtual table if not exists message_search using fts5
            (terms, content = 'message_terms', content_rowid = 'message_id', detail = 'none', tokenize = 'ascii')`,
          `create trigger if not exists message_terms_added after insert on message_terms begin
            insert into message_search (rowid, terms) values (new.message_id, new.terms); end`,
          `create trigger if not exists message_terms_removed after delete on message_terms begin
            insert into message_search (message_search, rowid, terms) values ('delete', old.message_id, old.terms); end`,
        ];
  for (const statement of statements) await sql.raw(statement).execute(db);

  for (;;) {
    const { rows } = await sql<{ id: number; channel_id: number; content: string | null }>`
      select id, channel_id, content from messages
      where id > (select coalesce(max(message_id), 0) from message_terms) order by id limit 100`.execute(
      db,
    );
    if (rows.length === 0) return;
    for (const { id, channel_id, content } of rows) {
      await sql`insert into message_terms values (${id}, ${searchTerms(channel_id, content ?? '').join(' ')})`.execute(
        db,
      );
    }
  }
}

export const community: Migration = async (kit) => {
  for (const part of [authority, people, dailyUse, search]) await part(kit);
};
