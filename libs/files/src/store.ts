import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { SetupError, waitForServer, type Config, type Logger } from '@eludris/config';
import type { Database } from '@eludris/db';
import { ApiError, errorMessage, parseId, type Id } from '@eludris/todel';
import { withoutMetadata } from './clean';
import { LooseObjects } from './loose-objects';
import { sniff } from './media/inspect';
import { findFile, type StoredFile } from './records';
import { deleteFiles } from './removal';
import { Renditions } from './renditions';
import { Scratch, type Received } from './scratch';
import { diskStorage } from './storage/disk';
import type { Storage } from './storage/storage';
import { addFile, type NewFile } from './uploads';

/** Uploads: their records in the database and their content in storage. */
export interface FileStore {
  storage: Storage;
  scratch: Scratch;
  renditions: Renditions;
  add(content: Received, file: NewFile): Promise<StoredFile>;
  /** Takes an ID in either form. */
  find(id: string): Promise<StoredFile | undefined>;
  remove(id: Id): Promise<void>;
  /** Removes garbage, and what crashes left behind. */
  sweep(): Promise<void>;
}

async function openStorage(config: Config, root: string, log: Logger): Promise<Storage> {
  if (!config.s3) return diskStorage(root);
  const storage = (await import('./storage/s3')).s3Storage(config.s3);
  const server = { variable: 'S3_URL', url: config.s3.url, waitMs: config.startupWaitMs, log };
  await waitForServer({ ...server, isTransient: (error) => error instanceof ApiError }, () =>
    storage.check(),
  );
  return storage;
}

export async function openFileStore(
  config: Config,
  database: Database,
  log: Logger,
): Promise<FileStore> {
  const root = join(config.dataFolder, 'files');
  const scratch = new Scratch(join(root, 'tmp'));
  try {
    await mkdir(scratch.folder, { recursive: true });
    if (!config.s3) await mkdir(join(root, 'static'), { recursive: true });
    await diskStorage(scratch.folder).check();
  } catch (error) {
    throw new SetupError(`Cannot store files in ${root} (ELUDRIS_DATA): ${errorMessage(error)}`);
  }

  const storage = await openStorage(config, root, log);
  const loose = new LooseObjects(database, storage);
  const shelves = { database, storage, scratch, loose };
  return {
    storage,
    scratch,
    renditions: new Renditions(shelves, config.renditionCacheSize),
    add: (content, file) =>
      scratch.use(async (write) => {
        const clean = config.stripMetadata
          ? await withoutMetadata(content, await sniff(content.path), write)
          : content;
        return addFile(shelves, clean, file);
      }),
    async find(text) {
      const id = parseId(text, database.instanceId);
      return id === undefined ? undefined : findFile(database.db, id);
    },
    async remove(id) {
      await database.transact(({ db }) => deleteFiles(db, [id]));
      await loose.collect();
    },
    async sweep() {
      await scratch.sweep();
      await loose.sweep();
    },
  };
}
