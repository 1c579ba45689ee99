import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

/** Remembers who has left an encrypted place, and which invite each newcomer came by. */
export const rosters: Migration = async ({ table, link, addColumn, int64 }) => {
  await addColumn('chains', 'staying', 'text');
  await table('invite_uses')
    .addColumn('sphere_id', int64, required)
    .addColumn('user_id', int64, required)
    .addColumn('code', 'varchar(32)', required)
    .addColumn('creator_id', int64, required)
    .addColumn('expires_at', int64)
    .addPrimaryKeyConstraint('invite_uses_key', ['sphere_id', 'user_id'])
    .$call(link('sphere_id', 'spheres'))
    .execute();
};
