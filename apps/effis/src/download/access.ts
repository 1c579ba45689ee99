import { isUnlockedBy, opensWithoutKey, type StoredFile } from '@eludris/files';
import type { FileBucket } from '@eludris/todel';
import type { Context } from '../context';

export interface ReachedFile extends StoredFile {
  /** Whether it is public for good. Only then may a shared cache keep it. */
  isPublished: boolean;
}

/** For an answer about a file that may be locked by the next time that it is asked for. */
export const NOT_FOR_CACHES = ['Cache-Control', 'private, no-cache'] as const;

/** A file, if someone who brings this key, or none, may have it. It has its key only if they do. */
export async function reachFile(
  { files, db, config }: Context,
  { id, bucket, key }: { id: string; bucket: FileBucket; key: string | undefined },
): Promise<ReachedFile | undefined> {
  const file = await files.find(id);
  if (file?.bucket !== bucket) return undefined;
  const isPublished = file.access_key === null && !file.awaitsSender;
  if (isUnlockedBy(file, key)) return { ...file, isPublished };
  const hasPublicPlaces = config.registration === 'open' || config.guestBrowsing;
  return hasPublicPlaces && (await opensWithoutKey(db, file))
    ? { ...file, isPublished, access_key: null }
    : undefined;
}
