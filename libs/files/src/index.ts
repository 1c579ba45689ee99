export { findFiles, type StoredFile } from './records';
export { deleteFiles } from './removal';
export type { Received, WriteScratch } from './scratch';
export { staticKey } from './static-files';
export type { ByteRange, Storage } from './storage/storage';
export { openFileStore, openStorage, type FileStore } from './store';
export { measureMedia } from './media/inspect';
export { isUnlockedBy } from './acceptance';
