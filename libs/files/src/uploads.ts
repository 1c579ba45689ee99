import { countRows, toFlag, type Queries, type Work } from '@eludris/db';
import { unauthorized, type FileBucket, type Id } from '@eludris/todel';
import { newAccessKey, requireFitsBucket } from './acceptance';
import { noteOrigin, type Origin } from './anonymous';
import { TRANSIENT_CHECK_MS } from './holders';
import { releaseObjects } from './loose-objects';
import { inspect } from './media/inspect';
import { fitName } from './names';
import { homeOfUploader, quotaCheck, type Quotas } from './quotas';
import { findBlob, type BlobRow, type StoredFile } from './records';
import type { Received } from './scratch';
import { newObjectKey, type Shelves } from './shelves';
import { tally, WHOLE_INSTANCE } from './usage';

export interface NewFile {
  bucket: FileBucket;
  name: string;
  spoiler: boolean;
  /** It never opens without its key. */
  isPrivate?: boolean;
  /** It opens without its key only while a public place holds it. */
  followsPlace?: boolean;
  /** It is public, until whoever sent it from there attaches it in a private place. */
  origin?: Origin;
  isTransient?: boolean;
  /** Without one, no quota applies. */
  uploaderId?: Id;
  /** The uploader, or their bot. */
  senderId?: Id;
  /** Whether the uploader is a visitor. */
  isVisitors?: boolean;
  importedId?: string;
}

async function insertFile({ db, newId }: Work, file: NewFile, blob: BlobRow): Promise<StoredFile> {
  const row = {
    id: newId(),
    bucket: file.bucket,
    name: fitName(file.name),
    hash: blob.hash,
    imported_id: file.importedId ?? null,
    access_key: file.isPrivate || file.followsPlace ? newAccessKey() : null,
    opens: file.followsPlace ? ('IN_PUBLIC' as const) : null,
  };
  const uploader_id = file.uploaderId ?? null;
  const peer_id = file.isVisitors ? await homeOfUploader(db, uploader_id) : null;
  await db
    .insertInto('files')
    .values({
      ...row,
      uploader_id,
      sender_id: file.senderId ?? uploader_id,
      peer_id,
      spoiler: toFlag(file.spoiler),
      check_at: file.isTransient ? Date.now() + TRANSIENT_CHECK_MS : null,
    })
    .execute();
  for (const owner of [uploader_id, peer_id]) await tally(db, owner, [blob], 1);
  if (file.origin) await noteOrigin(db, row.id, file.origin);
  return { ...blob, ...row, spoiler: file.spoiler, awaitsSender: !!file.origin };
}

/** Another file with the same content, which outlives the first if something holds it. */
export const copyFile = (
  work: Work,
  file: StoredFile,
  as: Pick<NewFile, 'bucket' | 'isPrivate' | 'uploaderId'>,
): Promise<StoredFile> =>
  insertFile(work, { name: file.name, spoiler: false, isTransient: true, ...as }, file);

/** In the turn, so that neither parallel uploads nor the uploader's erasure can race with it. */
async function requireRoom(db: Queries, quotas: Quotas, { uploaderId: id }: NewFile, size: number) {
  if (id === undefined) return;
  if ((await countRows(db, 'users', { id, deleted_at: null })) === 0) throw unauthorized();
  (await quotaCheck(db, quotas, id))(size);
}

/** Makes the content durable, and only then records the file. */
export async function addFile(
  { database, storage, loose }: Shelves,
  content: Received,
  file: NewFile,
  quotas: Quotas,
): Promise<StoredFile> {
  const { hash, size, path } = content;
  const known = await findBlob(database.db, hash);
  const facts = known ?? (await inspect(path));
  requireFitsBucket(file.bucket, facts);

  // An object that has gone missing is stored again, which also mends the earlier uploads of it.
  if (known && (await storage.stat(known.object_key))?.size === size) {
    const shared = await database.transact(async (work) => {
      await requireRoom(work.db, quotas, file, size);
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
      await requireRoom(db, quotas, file, size);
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
        await tally(db, WHOLE_INSTANCE, [blob], 1);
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
