import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { SetupError, withoutPassword } from '@eludris/config';
import { connectForeign, countRows } from '@eludris/db';
import { staticKey, type FileStore } from '@eludris/files';
import { ApiError, errorMessage, FILE_BUCKETS } from '@eludris/todel';
import { isNewStatic } from './files';
import { withAnyInstance } from './open-instance';
import { print } from './output';
import { INCOMPLETE, Progress } from './progress';
import { openInput } from './streams';

const PAGE_ROWS = 5000;
/** What a crash leaves unrecorded is still here, and the next run records it. */
const RECORD_ROWS = 200;

/** The IDs are 128-bit text in 0.3.2 and 64-bit numbers in 0.3.3. We read both as text. */
interface OriginalFile {
  id: string;
  file_id: string;
  name: string;
  bucket: string;
  spoiler: number;
}

async function* originalFiles(url: string): AsyncGenerator<OriginalFile> {
  if (!/^(mysql|mariadb):\/\//.test(url) || !URL.canParse(url)) {
    throw new SetupError('--database must be a URL such as mysql://user:password@host/eludris');
  }
  const unreadable = (error: unknown): never => {
    throw new SetupError(
      `Cannot read the original's files table in ${withoutPassword(url)}: ${errorMessage(error)}`,
    );
  };
  const source = await connectForeign(url, '--database').catch(unreadable);
  try {
    await source.query('start transaction read only, with consistent snapshot');
    for (let offset = 0; ; offset += PAGE_ROWS) {
      const [rows] = await source
        .query(
          `select cast(id as char) as id, cast(file_id as char) as file_id, name, bucket, spoiler
            from files order by files.id limit ${PAGE_ROWS} offset ${offset}`,
        )
        .catch(unreadable);
      yield* rows as OriginalFile[];
      if ((rows as OriginalFile[]).length < PAGE_ROWS) return;
    }
  } finally {
    source.destroy();
  }
}

/** Each of these gives the size of what it took, or nothing if an earlier run had taken it. */
async function takeUpload(files: FileStore, folder: string, row: OriginalFile) {
  const bucket = FILE_BUCKETS.find((known) => known === row.bucket);
  if (!bucket) throw new SetupError('there is no such bucket');
  if (![row.id, row.file_id].every((id) => /^\d{1,39}$/.test(id))) {
    throw new SetupError('its IDs are not numbers');
  }
  const existing = await files.find(row.id);
  if (existing?.imported_id === row.id) return undefined;
  if (existing) throw new SetupError('a file of this instance has that ID');

  const source = await openInput(join(folder, bucket, row.file_id));
  return files.scratch.use(async (write) => {
    const file = { bucket, name: row.name, spoiler: row.spoiler !== 0, importedId: row.id };
    return (await files.add(await write(source), file)).size;
  });
}

async function takeStatic(files: FileStore, folder: string, name: string) {
  const key = staticKey(name);
  const source = await openInput(join(folder, 'static', name));
  return files.scratch.use(async (write) => {
    const content = await write(source);
    if (!(await isNewStatic(files.storage, key, content))) return undefined;
    await files.storage.put(key, content.path);
    return content.size;
  });
}

export async function importOriginal(databaseUrl: string, folder: string): Promise<void> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
    throw new SetupError(
      `--files must name the original's files folder, and ${folder} is no folder.`,
    );
  }
  await withAnyInstance(async ({ files, database }) => {
    const progress = new Progress('Importing');
    const refusals: string[] = [];
    let takenBefore = 0;

    const unrecorded: { name: string }[] = [];
    async function record(): Promise<void> {
      const rows = unrecorded.splice(0);
      if (rows.length > 0)
        await database.transact(({ db }) =>
          db.replaceInto('imported_files').values(rows).execute(),
        );
    }

    /** Whatever was taken once is not taken again, or a file that an admin has removed would be back. */
    async function attempt(
      what: string,
      name: string,
      take: () => Promise<number | undefined>,
    ): Promise<void> {
      if ((await countRows(database.db, 'imported_files', { name })) > 0) return void takenBefore++;
      if (unrecorded.length === RECORD_ROWS) await record();
      try {
        const size = await take();
        unrecorded.push({ name });
        if (size === undefined) return void takenBefore++;
        progress.files++;
        progress.bytes += size;
      } catch (error) {
        // A fault of one file is listed. A fault of ours, such as a full disk, stops the run.
        const isOurs =
          error instanceof ApiError ? error.status >= 500 : !(error instanceof SetupError);
        if (isOurs) throw error;
        refusals.push(`Could not take ${JSON.stringify(what)}: ${errorMessage(error)}`);
      }
    }

    try {
      for await (const row of originalFiles(databaseUrl)) {
        progress.rows++;
        await attempt(`${row.bucket}/${row.id}`, row.id, () => takeUpload(files, folder, row));
      }
      const hasStatics = (await readdir(folder)).includes('static');
      for (const name of hasStatics ? await readdir(join(folder, 'static')) : []) {
        const key = `static/${name}`;
        await attempt(key, key, () => takeStatic(files, folder, name));
      }
    } finally {
      progress.stop();
      for (const refusal of refusals) print(refusal);
      await record();
    }
    print(
      `Imported ${progress.files} files. ${takenBefore} were here already, and ${refusals.length} could not be taken.`,
    );
    if (refusals.length > 0) process.exitCode = INCOMPLETE;
  });
}
