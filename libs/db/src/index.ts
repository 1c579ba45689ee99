export { openDatabase, type Database } from './database';
export type { Engine } from './driver';
export type * from './tables';
export type { Transact, Work } from './transact';
