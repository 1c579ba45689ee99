import type { Migration } from './schema-kit';

export const messageTimes: Migration = ({ addColumn, int64 }) =>
  addColumn('messages', 'created_at', int64);
