import { SetupError } from '@eludris/config';
import {
  durableTables,
  isFromNewerRelease,
  loadPages,
  repairRows,
  RETIRED_TABLES,
  tablesWithData,
  type Engine,
  type Queries,
  type Row,
} from '@eludris/db';
import { deleteFiles, staticKey, type Received, type WriteScratch } from '@eludris/files';
import { isNewStatic } from '../files';
import { withAnyInstance, type OpenInstance } from '../open-instance';
import { printError } from '../output';
import { Progress } from '../progress';
import { openInput } from '../streams';
import { ArchiveReader, damaged, FORMAT, readJson, type Manifest } from './archive';
import { placeConfigFiles, readConfigFiles } from './config-files';

const BLOB_KEY = /^blobs\/[\da-f]{2}\/[\da-f]{64}-[\da-f]{8}$/;

async function requireEmpty(db: Queries, engine: Engine): Promise<void> {
  const used = await tablesWithData(db, engine);
  if (used.length === 0) return;
  throw new SetupError(
    `This instance has data already (${used.join(', ')}), and restore overwrites nothing. ` +
      'Restore in a new folder, or with DATABASE_URL naming an empty database.',
  );
}

/**
 * Uploads go into storage as loose objects, which are garbage unless the restore commits.
 * Static files would be served at once, so they wait in scratch files, which this returns.
 */
async function receiveFiles(
  { database, files }: OpenInstance,
  archive: ArchiveReader,
  hold: WriteScratch,
  progress: Progress,
): Promise<Map<string, Received>> {
  const statics = new Map<string, Received>();
  for await (const { name, size, content } of archive.section('files/')) {
    const key = name.slice('files/'.length);
    if (BLOB_KEY.test(key)) {
      await database.transact(({ db }) => files.loose.announce(db, key));
      await files.scratch.use(async (write) => files.storage.put(key, (await write(content)).path));
    } else if (key.startsWith('static/')) {
      const safeKey = staticKey(key.slice('static/'.length));
      const held = await hold(content);
      if (await isNewStatic(files.storage, safeKey, held)) statics.set(safeKey, held);
    } else {
      throw damaged(`it holds ${JSON.stringify(name)}`);
    }
    progress.files++;
    progress.bytes += size;
  }
  return statics;
}

async function* pagesIn(archive: ArchiveReader, tables: string[], progress: Progress) {
  for await (const entry of archive.section('tables/')) {
    const table = entry.name.split('/')[1] ?? '';
    if (!tables.includes(table) && !RETIRED_TABLES.includes(table))
      throw damaged(`this release has no table ${JSON.stringify(table)}`);
    const rows = await readJson<Row[]>(entry);
    if (RETIRED_TABLES.includes(table)) continue;
    progress.rows += rows.length;
    yield { table, rows };
  }
}

/** Ties the restored objects to their rows, and drops the rows of contents that the backup lacks. */
async function adoptContents(db: Queries, absent: string[]): Promise<void> {
  for (const hash of absent) {
    const files = await db.selectFrom('files').select('id').where('hash', '=', hash).execute();
    await deleteFiles(
      db,
      files.map(({ id }) => id),
    );
  }
  const { numDeletedRows } = await db
    .deleteFrom('loose_objects')
    .where('writer', 'is not', null)
    .where('object_key', 'in', db.selectFrom('blobs').select('object_key'))
    .executeTakeFirstOrThrow();
  const { count } = await db
    .selectFrom('blobs')
    .select(({ fn }) => fn.countAll().as('count'))
    .executeTakeFirstOrThrow();
  if (BigInt(count) !== numDeletedRows) throw damaged('it lists files that it does not hold');
}

async function load(
  instance: OpenInstance,
  archive: ArchiveReader,
  { migrations, newIdentity }: RestoreOptions & { migrations: string[] },
  progress: Progress,
): Promise<void> {
  const {
    database: { transact, engine },
    files,
  } = instance;
  await files.scratch.use(async (hold) => {
    const statics = await receiveFiles(instance, archive, hold, progress);
    // One transaction, which commits only after the last checksum.
    await transact(async ({ db }) => {
      await requireEmpty(db, engine);
      await loadPages(db, engine, pagesIn(archive, await durableTables(db, engine), progress));
      await adoptContents(db, (await archive.verify()).absent);
      await repairRows(db, engine, migrations);
      if (newIdentity) await (await import('@eludris/oprish/operator')).becomeStranger(db);
      try {
        for (const [key, { path }] of statics) await files.storage.put(key, path);
      } catch (error) {
        await Promise.allSettled([...statics.keys()].map((key) => files.storage.remove(key)));
        throw error;
      }
    });
  });
}

export interface RestoreOptions {
  /** For a container, which cannot write to the instance's folder. */
  dataOnly?: boolean;
  newIdentity?: boolean;
}

export async function restore(
  path: string,
  { dataOnly, newIdentity }: RestoreOptions,
): Promise<void> {
  const archive = new ArchiveReader(await openInput(path));
  const { format, version, migrations } = await archive.json<Manifest>('manifest.json');
  if (format > FORMAT || isFromNewerRelease(migrations)) {
    throw new SetupError(
      `This backup is from a newer release (${version}). Upgrade Eludris first.`,
    );
  }
  const configFiles = await readConfigFiles(archive);

  await withAnyInstance(async (instance) => {
    const { config, database, files } = instance;
    await requireEmpty(database.db, database.engine);
    const progress = new Progress('Restoring');
    // Before, for what a killed restore has left. After, for what this one leaves if it fails.
    await files.loose.abandonAll();
    try {
      await load(instance, archive, { migrations, newIdentity }, progress);
    } finally {
      progress.stop();
      await files.loose.abandonAll();
    }
    if (!dataOnly) placeConfigFiles(configFiles, config.settingsPath);
    printError(`Restored ${progress.summary}.`);
    if (newIdentity)
      printError('It has a new identity. Give it URLs of its own before you start it.');
  });
}
