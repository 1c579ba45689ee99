export type { Received } from './scratch';
export type { ByteRange, Storage } from './storage/storage';
export { staticKey } from './static-files';
export { openFileStore, type FileStore } from './store';
export type { StoredFile } from './records';
