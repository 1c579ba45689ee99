export { connectDatabase, openDatabase, type Database, type DatabaseConnection } from './database';
export type { Engine } from './driver';
export {
  durableTables,
  loadPages,
  pagesOf,
  RETIRED_TABLES,
  tablesWithData,
  type Row,
} from './dump';
export * from './history';
export { appliedMigrations, isFromNewerRelease } from './migrate';
export { countRows, toFlag } from './rows';
export * from './search-entries';
export * from './search-postings';
export * from './search-progress';
export type * from './tables';
export type { Transact, Work } from './transact';
