import { createHash, randomUUID } from 'node:crypto';
import { lchown, open, readdir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PRIVATE_FILE } from '@eludris/config';
import { ignoreMissing, rethrowDiskError } from './disk-errors';
import { hasEnded, THIS_WRITER } from './writer';

/** Well above the time for which an upload may stall. */
const ABANDONED_AFTER_MS = 15 * 60_000;

/** Bytes that have arrived in a scratch file. */
export interface Received {
  path: string;
  size: number;
  /** SHA-256, in hex. */
  hash: string;
}

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
export type WriteScratch = (chunks: Chunks) => Promise<Received>;

/** After `sudo eludris static add`, the instance's own user must be able to read the file. */
async function giveToFolderOwner(path: string): Promise<void> {
  const { uid, gid } = await stat(dirname(path));
  // Root in a container may lack the right.
  if (uid !== 0) await lchown(path, uid, gid).catch(() => undefined);
}

async function writeTo(path: string, chunks: Chunks): Promise<Received> {
  const hash = createHash('sha256');
  let size = 0;
  const handle = await open(path, 'wx', PRIVATE_FILE);
  try {
    if (process.getuid?.() === 0) await giveToFolderOwner(path);
    for await (const chunk of chunks) {
      hash.update(chunk);
      size += chunk.length;
      // Unlike `write`, this goes on after a partial write.
      await handle.appendFile(chunk);
    }
  } finally {
    await handle.close();
  }
  return { path, size, hash: hash.digest('hex') };
}

/** Temporary files. They are inside the storage volume, so that keeping one is a rename. */
export class Scratch {
  constructor(readonly folder: string) {}

  /** Runs `work`, then removes whichever of the files that it wrote are still here. */
  async use<Result>(work: (write: WriteScratch) => Promise<Result>): Promise<Result> {
    const paths: string[] = [];
    const writes: Promise<Received>[] = [];
    try {
      return await work((chunks) => {
        const path = join(this.folder, `${THIS_WRITER}.${randomUUID()}`);
        const written = writeTo(path, chunks).catch(rethrowDiskError);
        paths.push(path);
        writes.push(written);
        return written;
      });
    } finally {
      await Promise.allSettled(writes);
      await Promise.all(paths.map((path) => rm(path, { force: true })));
    }
  }

  async sweep(): Promise<void> {
    for (const name of await readdir(this.folder)) {
      const path = join(this.folder, name);
      const info = await stat(path).catch(ignoreMissing);
      const isOld = info !== undefined && Date.now() - info.mtimeMs > ABANDONED_AFTER_MS;
      if (isOld || hasEnded(name.split('.')[0] ?? '')) {
        await rm(path, { force: true, recursive: true });
      }
    }
  }
}
