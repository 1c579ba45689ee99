export { connectDatabase, openDatabase, type Database, type DatabaseConnection } from './database';
export { durableTables, loadPages, pagesOf, tablesWithData, type Row } from './dump';
export { appliedMigrations, isFromNewerRelease } from './migrate';
export type { Engine } from './driver';
export type * from './tables';
export type { Transact, Work } from './transact';
export { messagesMatching, searchTerms } from './search';
export { historyPage } from './history';
