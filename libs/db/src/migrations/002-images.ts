import type { Migration } from './schema-kit';

export const images: Migration = async ({ table, index, addColumn, int64 }) => {
  await addColumn('blobs', 'frames', int64);
  await addColumn('blobs', 'thumbhash', 'varchar(64)');

  await table('renditions')
    .addColumn('hash', 'varchar(64)', (column) => column.notNull())
    .addColumn('side', int64, (column) => column.notNull())
    .addColumn('object_key', 'varchar(128)', (column) => column.notNull())
    .addColumn('size', int64, (column) => column.notNull())
    .addColumn('used_at', int64, (column) => column.notNull())
    .addPrimaryKeyConstraint('renditions_key', ['hash', 'side'])
    .addForeignKeyConstraint('renditions_blob', ['hash'], 'blobs', ['hash'])
    .execute();
  await index('renditions', ['used_at', 'size']);
};
