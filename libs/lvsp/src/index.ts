export { LvspClient } from './client';
export * from './protocol';
