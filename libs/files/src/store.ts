import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { SetupError, type Config } from '@eludris/config';
import type { Database } from '@eludris/db';
import { errorMessage, parseId } from '@eludris/todel';
import { LooseObjects } from './loose-objects';
import { findFile, type StoredFile } from './records';
import { Scratch, type Received } from './scratch';
import { diskStorage } from './storage/disk';
import type { Storage } from './storage/storage';
import { addFile, type NewFile } from './uploads';

/** Uploads: their records in the database and their content in storage. */
export interface FileStore {
  storage: Storage;
  scratch: Scratch;
  add(content: Received, file: NewFile): Promise<StoredFile>;
  /** Takes an ID in either form. */
  find(id: string): Promise<StoredFile | undefined>;
  /** Removes what crashes left behind. */
  sweep(): Promise<void>;
}

export async function openFileStore(config: Config, database: Database): Promise<FileStore> {
  const root = join(config.dataFolder, 'files');
  const scratch = new Scratch(join(root, 'tmp'));
  const storage = diskStorage(root);
  try {
    await mkdir(scratch.folder, { recursive: true });
    await mkdir(join(root, 'static'), { recursive: true });
    await storage.check();
  } catch (error) {
    throw new SetupError(`Cannot store files in ${root} (ELUDRIS_DATA): ${errorMessage(error)}`);
  }

  const loose = new LooseObjects(database, storage);
  const shelves = { database, storage, loose };
  return {
    storage,
    scratch,
    add: (content, file) => addFile(shelves, content, file),
    async find(text) {
      const id = parseId(text, database.instanceId);
      return id === undefined ? undefined : findFile(database.db, id);
    },
    async sweep() {
      await scratch.sweep();
      await loose.sweep();
    },
  };
}
