import type { Migration } from './schema-kit';

/** After a restore, this tells whether a device or the instance has the later recovery copy. */
export const keyTimes: Migration = ({ addColumn, int64 }) =>
  addColumn('user_keys', 'updated_at', int64, (column) => column.notNull().defaultTo(0));
