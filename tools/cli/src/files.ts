import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { SetupError } from '@eludris/config';
import { staticKey } from '@eludris/files';
import { errorMessage } from '@eludris/todel';
import { withInstance } from './open-instance';

/** Opens a file that the operator named, where `-` is standard input. */
export async function openInput(path: string): Promise<Readable> {
  if (path === '-') return process.stdin;
  try {
    const file = await open(path);
    if ((await file.stat()).isDirectory()) throw new Error('it is a folder');
    return file.createReadStream();
  } catch (error) {
    throw new SetupError(`Cannot read ${path}: ${errorMessage(error)}`);
  }
}

export async function addStatic(path: string, name = basename(path)): Promise<void> {
  const content = await openInput(path);
  await withInstance(async ({ config, files }) => {
    const key = staticKey(name);
    await files.scratch.use(async (write) => files.storage.put(key, (await write(content)).path));
    console.log(
      `Added ${config.urls.effis.replace(/\/+$/, '')}/static/${encodeURIComponent(name)}`,
    );
  });
}

export const removeStatic = (name: string): Promise<void> =>
  withInstance(async ({ files: { storage } }) => {
    const key = staticKey(name);
    if (!(await storage.stat(key))) throw new SetupError(`There is no static file named ${name}.`);
    await storage.remove(key);
    console.log(`Removed ${name}`);
  });

export const removeAttachment = (id: string): Promise<void> =>
  withInstance(async ({ files }) => {
    const file = await files.find(id.trim());
    if (!file) throw new SetupError(`There is no file with the ID ${id}.`);
    await files.remove(file.id);
    // Quoted, as the name is a stranger's text and could hold terminal escapes.
    console.log(`Removed ${JSON.stringify(file.name)} from ${file.bucket}`);
  });
