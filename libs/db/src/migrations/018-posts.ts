import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration, SchemaKit } from './schema-kit';

const key = (column: ColumnDefinitionBuilder) => column.primaryKey();
const required = (column: ColumnDefinitionBuilder) => column.notNull();
const zero = (column: ColumnDefinitionBuilder) => column.notNull().defaultTo(0);

async function postTables({ table, index, addColumn, int64 }: SchemaKit): Promise<void> {
  await addColumn('messages', 'title', 'text');
  const votable = (name: string) =>
    table(name)
      .addColumn('id', int64, key)
      .addColumn('ups', int64, zero)
      .addColumn('downs', int64, zero)
      .addColumn('deleted_at', int64);

  await votable('posts')
    .addColumn('sphere_id', int64, required)
    .addColumn('author_id', int64, required)
    .addColumn('type', 'varchar(16)', required)
    .addColumn('url', 'text')
    .addColumn('poll', 'text')
    .addColumn('score', int64, zero)
    .addColumn('hot', int64, required)
    .addColumn('comment_count', int64, zero)
    .addColumn('pinned', 'smallint', zero)
    .addColumn('locked', 'smallint', zero)
    .execute();
  await index('posts', ['sphere_id', 'pinned']);

  await table('post_tags')
    .addColumn('id', int64, key)
    .addColumn('sphere_id', int64, required)
    .addColumn('name', 'varchar(32)', required)
    .execute();
  await index('post_tags', ['sphere_id']);
  await table('tagged_posts')
    .addColumn('id', int64, required)
    .addColumn('tag_id', int64, required)
    .addColumn('score', int64, required)
    .addColumn('hot', int64, required)
    .addPrimaryKeyConstraint('tagged_posts_key', ['id', 'tag_id'])
    .execute();

  const lists = [
    ['posts', 'sphere_id'],
    ['posts', 'author_id'],
    ['tagged_posts', 'tag_id'],
  ] as const;
  for (const [name, owner] of lists) {
    await index(name, [owner, 'hot', 'id']);
    await index(name, [owner, 'score', 'id']);
    await index(name, [owner, 'id', 'score']);
  }

  await votable('comments')
    .addColumn('post_id', int64, required)
    .addColumn('parent_id', int64, required)
    .addColumn('depth', 'smallint', required)
    .addColumn('doubt', int64, required)
    .addColumn('reply_count', int64, zero)
    .addColumn('is_gap', 'smallint', zero)
    .execute();
  await index('comments', ['parent_id', 'doubt', 'id']);
  await index('comments', ['parent_id', 'id']);
  await index('comments', ['post_id']);
  for (const name of ['posts', 'comments']) await index(name, ['deleted_at']);

  for (const [name, column] of Object.entries({ votes: 'value', poll_votes: 'choice' })) {
    await table(name)
      .addColumn('id', int64, required)
      .addColumn('user_id', int64, required)
      .addColumn(column, 'smallint', required)
      .addPrimaryKeyConstraint(`${name}_key`, ['id', 'user_id'])
      .execute();
    await index(name, ['user_id', 'id']);
  }
  await table('unannounced').addColumn('id', int64, key).addColumn('sphere_id', int64).execute();
}

async function standingTables({ table, index, addColumn, int64 }: SchemaKit): Promise<void> {
  await addColumn('users', 'social_credit', int64, zero);
  await addColumn('users', 'credited_hour', int64, zero);
  await addColumn('instance', 'credited_to', int64, zero);
  await table('credit_entries')
    .addColumn('user_id', int64, required)
    .addColumn('kind', 'varchar(16)', required)
    .addColumn('subject_id', int64, required)
    .addColumn('id', int64, required)
    .addColumn('amount', int64, required)
    .addColumn('note', 'text')
    .addPrimaryKeyConstraint('credit_entries_key', ['user_id', 'kind', 'subject_id'])
    .execute();
  await index('credit_entries', ['user_id', 'id']);
  await table('unpaid_awards')
    .addColumn('id', int64, key)
    .addColumn('amount', int64, required)
    .addColumn('note', 'text', required)
    .addColumn('sphere_id', int64)
    .addColumn('after_user_id', int64, required)
    .execute();

  await table('follows')
    .addColumn('user_id', int64, required)
    .addColumn('followed_id', int64, required)
    .addPrimaryKeyConstraint('follows_key', ['user_id', 'followed_id'])
    .execute();
  await index('follows', ['followed_id', 'user_id']);
}

export const posts: Migration = async (kit) => {
  await postTables(kit);
  await standingTables(kit);
};
