import { buffer } from 'node:stream/consumers';
import { createLogger, loadConfig } from '@eludris/config';
import {
  appliedMigrations,
  connectDatabase,
  durableTables,
  pagesOf,
  type Engine,
  type Queries,
  type Tables,
} from '@eludris/db';
import { openStorage, type Storage } from '@eludris/files';
import { requireInstance } from '../open-instance';
import { printError } from '../output';
import { VERSION } from '../package';
import { INCOMPLETE, Progress } from '../progress';
import { withOutput } from '../streams';
import { ArchiveWriter, FORMAT, type Manifest } from './archive';
import { readIfThere } from './config-files';

interface Job {
  archive: ArchiveWriter;
  storage: Storage;
  progress: Progress;
}

/** Gives the SHA-256 of what was copied, or nothing when the object is not there. */
async function copyObject({ archive, storage, progress }: Job, key: string) {
  const info = await storage.stat(key);
  const content = info && (await storage.open(key));
  if (!content) return undefined;
  const hash = await archive.add(`files/${key}`, info.size, content);
  progress.files++;
  progress.bytes += info.size;
  return hash;
}

/** Gives the hashes of the contents that were not in storage, and of those that have rotted. */
async function copySnapshot(job: Job, db: Queries, engine: Engine) {
  const faults = { absent: [] as string[], altered: [] as string[] };
  for await (const page of pagesOf(db, engine, 'blobs')) {
    for (const { hash, object_key } of page as Tables['blobs'][]) {
      const copied = await copyObject(job, object_key);
      if (copied !== hash) faults[copied ? 'altered' : 'absent'].push(hash);
    }
  }
  for (const key of await job.storage.list('static')) await copyObject(job, key);

  for (const table of await durableTables(db, engine)) {
    let number = 0;
    for await (const rows of pagesOf(db, engine, table)) {
      await job.archive.addText(`tables/${table}/${++number}.json`, JSON.stringify(rows));
      job.progress.rows += rows.length;
    }
  }
  return faults;
}

/** A file that was deleted during the backup is no loss. One that is still on record is. */
async function reportLosses(db: Queries, hashes: string[]): Promise<void> {
  for (const hash of hashes) {
    for (const { id } of await db
      .selectFrom('files')
      .select('id')
      .where('hash', '=', hash)
      .execute()) {
      printError(`File ${id} is missing or damaged in storage, so the backup lacks it too.`);
      process.exitCode = INCOMPLETE;
    }
  }
}

/** `envFromInput` is for a container, which cannot read the instance's .env by itself. */
export async function backup(path: string, envFromInput: boolean): Promise<void> {
  const config = loadConfig();
  const log = createLogger(config);
  await requireInstance(config, log);
  // Not migrated: a backup before an upgrade must leave the data as the old release wrote it.
  const { db, engine, snapshot, close } = await connectDatabase(config, log);
  const progress = new Progress('Backing up');
  try {
    const migrations = await appliedMigrations(db, engine);
    const { storage } = await openStorage(config, log);
    const configFiles = {
      'Eludris.toml': readIfThere(config.settingsPath),
      '.env': envFromInput ? await buffer(process.stdin) : readIfThere('.env'),
    };

    const { absent, altered } = await withOutput(path, async (output) => {
      const archive = new ArchiveWriter(output);
      const created = new Date().toISOString();
      const manifest: Manifest = { format: FORMAT, version: VERSION, created, migrations };
      await archive.addText('manifest.json', JSON.stringify(manifest));
      for (const [name, content] of Object.entries(configFiles)) {
        if (content) await archive.addText(`config/${name}`, content);
      }
      const faults = await snapshot((frozen) =>
        copySnapshot({ archive, storage, progress }, frozen, engine),
      );
      await archive.finish(faults.absent);
      return faults;
    });
    progress.stop();
    await reportLosses(db, [...absent, ...altered]);
    printError(`Backed up ${progress.summary}.`);
  } finally {
    progress.stop();
    await close();
  }
}
