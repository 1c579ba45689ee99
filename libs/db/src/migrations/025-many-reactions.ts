import { sql, type ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

/** SQLite cannot drop a foreign key, so the table is made again without it. */
const rebuildReactions: Migration = async ({ db, table, index, link, int64 }) => {
  await db.schema.alterTable('reactions').renameTo('old_reactions').execute();
  await table('reactions')
    .addColumn('message_id', int64, required)
    .addColumn('emoji', 'varchar(32)', required)
    .addColumn('user_id', int64, required)
    .addColumn('emoji_id', int64)
    .addColumn('reaction_id', int64, required)
    .addPrimaryKeyConstraint('reactions_key', ['message_id', 'emoji', 'user_id'])
    .$call(link('user_id', 'users'))
    .$call(link('emoji_id', 'emojis'))
    .execute();
  await sql`insert into reactions
    select message_id, emoji, user_id, emoji_id, reaction_id from old_reactions`.execute(db);
  await db.schema.dropTable('old_reactions').execute();
  await index('reactions', ['emoji_id']);
  await index('reactions', ['user_id', 'reaction_id']);
};

/** Lets reactions be read in pages, and outlive their message until they are deleted in batches. */
export const manyReactions: Migration = async (kit) => {
  const { db, engine, table, index, int64 } = kit;
  if (engine === 'sqlite') await rebuildReactions(kit);
  else await sql`alter table reactions drop foreign key if exists reactions_message_id`.execute(db);
  await index('reactions', ['message_id', 'reaction_id']);

  await table('cleared_reactions')
    .addColumn('message_id', int64, required)
    .addColumn('emoji', 'varchar(32)', required)
    .addColumn('before_id', int64, required)
    .addPrimaryKeyConstraint('cleared_reactions_key', ['message_id', 'emoji'])
    .execute();
};
