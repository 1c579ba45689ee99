import { readFileSync, statSync } from 'node:fs';
import { decodeText, errorCode, errorMessage } from '@eludris/todel';
import { SetupError } from './setup-error';

const MAX_BYTES = 256 * 1024;

/** Reads a config file however an editor saved it. Gives nothing when there is no such file. */
export function readTextFile(path: string): string | undefined {
  let bytes: Buffer;
  try {
    if (statSync(path).size > MAX_BYTES) throw new Error('it is larger than 256 KiB');
    bytes = readFileSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw new SetupError(`Cannot read ${path}: ${errorMessage(error)}`);
  }

  const text = decodeText(bytes);
  if (text !== undefined) return text.replace(/\r\n?/g, '\n');

  // Code pages cannot be told apart, and a wrong guess would garble names silently.
  const lines = bytes.toString().split('\n');
  const line = Math.max(1, lines.findIndex((text) => text.includes('\ufffd')) + 1);
  throw new SetupError(`${path}, line ${line}: this is not Unicode text. Save the file as UTF-8.`);
}
