import { existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { PRIVATE_FILE, SetupError } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import { binaryOutput } from './output';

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

/**
 * Lets `write` fill a new file that only its owner can read, or standard output for `-`.
 * The file gets its name only once it is whole and on disk.
 */
export async function withOutput<Result>(
  path: string,
  write: (output: Writable) => Promise<Result>,
): Promise<Result> {
  if (path === '-') return write(binaryOutput());
  if (existsSync(path)) throw new SetupError(`${path} exists already. Choose another name.`);
  const partial = `${path}.${process.pid}.partial`;
  const file = await open(partial, 'wx', PRIVATE_FILE).catch((error: unknown) => {
    throw new SetupError(`Cannot write ${path}: ${errorMessage(error)}`);
  });
  try {
    const result = await write(file.createWriteStream({ flush: true }));
    await rename(partial, path);
    return result;
  } finally {
    await rm(partial, { force: true });
  }
}
