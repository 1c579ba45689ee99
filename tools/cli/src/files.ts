import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { SetupError } from '@eludris/config';
import { staticKey, type Received, type Storage } from '@eludris/files';
import { withAnyInstance, withInstance } from './open-instance';
import { print } from './output';
import { openInput } from './streams';

/** For commands that overwrite nothing: a static file that is there already must be the same. */
export async function isNewStatic(
  storage: Storage,
  key: string,
  { hash }: Received,
): Promise<boolean> {
  const existing = await storage.open(key);
  if (!existing) return true;
  const digest = createHash('sha256');
  for await (const chunk of existing as AsyncIterable<Buffer>) digest.update(chunk);
  if (digest.digest('hex') === hash) return false;
  throw new SetupError(`This instance has another ${key} already, which is left as it is.`);
}

export async function addStatic(path: string, name = basename(path)): Promise<void> {
  const content = await openInput(path);
  await withAnyInstance(async ({ config, files }) => {
    const key = staticKey(name);
    await files.scratch.use(async (write) => files.storage.put(key, (await write(content)).path));
    print(`Added ${config.urls.effis.replace(/\/+$/, '')}/static/${encodeURIComponent(name)}`);
  });
}

export const removeStatic = (name: string): Promise<void> =>
  withInstance(async ({ files: { storage } }) => {
    const key = staticKey(name);
    if (!(await storage.stat(key))) throw new SetupError(`There is no static file named ${name}.`);
    await storage.remove(key);
    print(`Removed ${name}`);
  });
