import { randomBytes } from 'node:crypto';
import type { Work } from '@eludris/db';
import type { FileBucket } from '@eludris/todel';
import { requireFitsBucket } from './acceptance';
import { releaseObjects } from './loose-objects';
import { inspect } from './media/inspect';
import { fitName } from './names';
import { findBlob, type BlobRow, type StoredFile } from './records';
import type { Received } from './scratch';
import { newObjectKey, type Shelves } from './shelves';

export interface NewFile {
  bucket: FileBucket;
  name: string;
  spoiler: boolean;
  isPrivate?: boolean;
  importedId?: string;
}

async function insertFile({ db, newId }: Work, file: NewFile, blob: BlobRow): Promise<StoredFile> {
  const row = {
    id: newId(),
    bucket: file.bucket,
    name: fitName(file.name),
    hash: blob.hash,
    imported_id: file.importedId ?? null,
    access_key: file.isPrivate ? randomBytes(16).toString('hex') : null,
  };
  await db
    .insertInto('files')
    .values({ ...row, spoiler: file.spoiler ? 1 : 0 })
    .execute();
  return { ...blob, ...row, spoiler: file.spoiler };
}

/** Makes the content durable, and only then records the file. */
export async function addFile(
  { database, storage, loose }: Shelves,
  content: Received,
  file: NewFile,
): Promise<StoredFile> {
  const { hash, size, path } = content;
  const known = await findBlob(database.db, hash);
  const facts = known ?? (await inspect(path));
  requireFitsBucket(file.bucket, facts);

  // An object that has gone missing is stored again, which also mends the earlier uploads of it.
  if (known && (await storage.stat(known.object_key))?.size === size) {
    const shared = await database.transact(async (work) => {
      const blob = await findBlob(work.db, hash);
      return blob && insertFile(work, file, blob);
    });
    if (shared) return shared;
  }

  const blob = { ...facts, hash, size, object_key: newObjectKey('blobs', hash) };
  await database.transact(({ db }) => loose.announce(db, blob.object_key));
  let stored: StoredFile | undefined;
  try {
    await storage.put(blob.object_key, path);
    stored = await database.transact(async (work) => {
      const { db } = work;
      const current = await findBlob(db, hash);
      // A parallel upload of the same content got here first.
      if (current && current.object_key !== known?.object_key)
        return insertFile(work, file, current);

      await loose.keep(db, blob.object_key);
      if (current) {
        await releaseObjects(db, [current.object_key]);
        await db.updateTable('blobs').set(blob).where('hash', '=', hash).execute();
      } else {
        await db.insertInto('blobs').values(blob).execute();
      }
      return insertFile(work, file, blob);
    });
    return stored;
  } finally {
    // Should this fail too, the sweep will get to it.
    if (stored?.object_key !== blob.object_key) {
      await loose.abandon(blob.object_key).catch(() => undefined);
    }
  }
}
