export { clockSkewIn } from './clock-skew';
export * from './cursor';
export {
  connectDatabase,
  connectForeign,
  openDatabase,
  type Database,
  type DatabaseConnection,
} from './database';
export { sqlitePath, type Engine } from './driver';
export {
  durableTables,
  loadPages,
  pagesOf,
  RETIRED_TABLES,
  tablesWithData,
  type Row,
} from './dump';
export * from './history';
export * from './ranked';
export { appliedMigrations, isFromNewerRelease, repairRows } from './migrate';
export { countRows, deleteSome, purgeSome, toFlag, updateEach } from './rows';
export * from './search-entries';
export * from './search-postings';
export * from './search-progress';
export type * from './tables';
export type { Work } from './turn/interactive';
export type { Recorder } from './turn/ledger';
export {
  applyNow,
  ask,
  type Draft,
  type Lookup,
  type PreparedChange,
  type Question,
} from './turn/prepared';
export {
  ERASURES,
  lastEvent,
  lostReactionsOf,
  membersOf,
  pruneLog,
  revisedSince,
  watchRevisions,
  type Premise,
} from './turn/revisions';
export type { Attempt, Transact } from './turn/writer';
export { markForRewriting } from './sqlite-wiping';
