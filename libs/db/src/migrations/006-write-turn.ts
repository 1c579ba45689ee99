import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import type { Migration } from './schema-kit';

export const writeTurn: Migration = async ({ db, engine, table, index, addColumn, int64 }) => {
  await table('revisions')
    .addColumn('subject_id', int64, (column) => column.primaryKey())
    .addColumn('seq', int64, (column) => column.notNull())
    .execute();
  await index('revisions', ['seq']);

  for (const name of ['users', 'spheres', 'roles', 'emojis']) {
    await addColumn(name, 'deleted_at', int64);
    await index(name, ['deleted_at']);
  }
  await table('unswept_channels')
    .addColumn('id', int64, (column) => column.primaryKey())
    .addColumn('after_user_id', int64, (column) => column.notNull())
    .execute();

  // These find what a bounded step needs without reading a whole table.
  await index('members', ['sphere_id', 'join_id']);
  await index('invites', ['sphere_id', 'creator_id']);
  await index('reports', ['reporter_id']);
  await index('reports', ['target_id']);
  // MariaDB has made these for its foreign keys, and SQLite has not.
  if (engine === 'sqlite') {
    for (const name of ['bans', 'timeouts']) await index(name, ['user_id']);
    await index('invites', ['creator_id']);
  }

  // Earlier events name their audience in a way that is no longer read, so no cursor may reach them.
  await sql`update instance set epoch = ${randomBytes(4).toString('hex')}`.execute(db);
  await sql`delete from events`.execute(db);
};
