import { access, constants, mkdir, open, readdir, rename, stat, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PRIVATE_FOLDER } from '@eludris/config';
import { ignoreMissing, rethrowDiskError } from '../disk-errors';
import type { Storage } from './storage';

const READ_CHUNK_BYTES = 256 * 1024;

async function flush(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

async function moveDurably(from: string, to: string): Promise<void> {
  await flush(from);
  const firstNewFolder = await mkdir(dirname(to), { recursive: true, mode: PRIVATE_FOLDER });
  await rename(from, to);
  // A name is only on disk once the folder that holds it is.
  const top = dirname(firstNewFolder ?? to);
  for (let folder = dirname(to); folder.length >= top.length; folder = dirname(folder)) {
    await flush(folder);
  }
}

export function diskStorage(root: string): Storage {
  return {
    put: (key, scratchPath) => moveDurably(scratchPath, join(root, key)).catch(rethrowDiskError),
    async open(key, range) {
      const handle = await open(join(root, key)).catch(ignoreMissing);
      return handle?.createReadStream({ ...range, highWaterMark: READ_CHUNK_BYTES });
    },
    async stat(key) {
      const info = await stat(join(root, key)).catch(ignoreMissing);
      if (!info?.isFile()) return undefined;
      return { size: info.size, version: `${info.ino}-${info.size}-${info.mtimeMs}` };
    },
    remove: (key) => unlink(join(root, key)).catch(ignoreMissing),
    async list(folder) {
      const entries = await readdir(join(root, folder), { withFileTypes: true }).catch(
        ignoreMissing,
      );
      return (entries ?? [])
        .filter((entry) => !entry.isDirectory())
        .map(({ name }) => `${folder}/${name}`);
    },
    check: () => access(root, constants.W_OK),
  };
}
