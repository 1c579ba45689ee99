import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  makePrivate,
  PRIVATE_FOLDER,
  SetupError,
  waitForServer,
  type Config,
  type Logger,
  type S3Bucket,
} from '@eludris/config';
import type { Database } from '@eludris/db';
import { ApiError, errorMessage, type Id } from '@eludris/todel';
import type { Origin } from './anonymous';
import { withoutMetadata } from './clean';
import { LooseObjects } from './loose-objects';
import { sniff } from './media/inspect';
import { Allowance, quotaCheck } from './quotas';
import { Rechecks } from './rechecks';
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
  loose: LooseObjects;
  renditions: Renditions;
  rechecks: Rechecks;
  originOf(client: { network: string }): Origin;
  /** Without an uploader, only the disk's reserve counts. */
  allowanceFor(uploaderId?: Id): Promise<Allowance>;
  add(content: Received, file: NewFile): Promise<StoredFile>;
  find(id: string): Promise<StoredFile | undefined>;
  remove(id: Id): Promise<void>;
  /** Removes garbage, and what crashes left behind. */
  sweep(): Promise<void>;
}

async function openS3(config: Config, bucket: S3Bucket, log: Logger): Promise<Storage> {
  const storage = (await import('./storage/s3')).s3Storage(bucket);
  const server = { variable: 'S3_URL', url: bucket.url, waitMs: config.startupWaitMs, log };
  await waitForServer({ ...server, isTransient: (error) => error instanceof ApiError }, () =>
    storage.check(),
  );
  return storage;
}

/** Where contents are kept, for work that needs no records. */
export async function openStorage(
  config: Config,
  log: Logger,
): Promise<Pick<FileStore, 'storage' | 'scratch'>> {
  const root = join(config.dataFolder, 'files');
  const scratch = new Scratch(join(root, 'tmp'));
  try {
    await mkdir(scratch.folder, { recursive: true, mode: PRIVATE_FOLDER });
    if (!config.s3) await mkdir(join(root, 'static'), { recursive: true, mode: PRIVATE_FOLDER });
    // This one step also covers all that an earlier release left open in there.
    makePrivate(root, (message) => log.warn(message));
    await diskStorage(scratch.folder).check();
  } catch (error) {
    throw new SetupError(`Cannot store files in ${root} (ELUDRIS_DATA): ${errorMessage(error)}`);
  }
  return { scratch, storage: config.s3 ? await openS3(config, config.s3, log) : diskStorage(root) };
}

export async function openFileStore(
  config: Config,
  database: Database,
  log: Logger,
): Promise<FileStore> {
  const { storage, scratch } = await openStorage(config, log);
  const loose = new LooseObjects(database, storage);
  const shelves = { database, storage, scratch, loose };
  return {
    storage,
    scratch,
    loose,
    renditions: new Renditions(shelves, config.renditionCacheSize),
    rechecks: new Rechecks(database.db),
    originOf: ({ network }) => ({ network, secret: database.tokenSecret }),
    allowanceFor: async (uploaderId) =>
      new Allowance(
        uploaderId === undefined
          ? () => undefined
          : await quotaCheck(database.db, config.quotas, uploaderId),
        {
          folder: scratch.folder,
          reserveBytes: config.minFreeDisk,
        },
      ),
    add: (content, file) =>
      scratch.use(async (write) => {
        // A file that has been public for long must stay as its links know it.
        const clean =
          config.stripMetadata && file.importedId === undefined
            ? await withoutMetadata(content, await sniff(content.path), write)
            : content;
        return addFile(shelves, clean, file, config.quotas);
      }),
    find: (text) => findFile(database.db, database.instanceId, text),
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
