/** sharp is native code, which not every machine can run. */
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { ApiError, errorMessage } from '@eludris/todel';

const OLD_CPU =
  'its CPU lacks x86-64-v2, which the image library needs. In Proxmox, QEMU and the like, ' +
  'change the CPU type from kvm64 to host or x86-64-v2-AES';
const NOT_INSTALLED =
  'the image library, sharp, does not load. Install Eludris again on this machine, with its ' +
  'optional dependencies';

function explain(cause: unknown): never {
  const isCpu =
    (cause as { signal?: string }).signal === 'SIGILL' ||
    /Unsupported CPU/.test(errorMessage(cause));
  const info = `This server cannot take or resize images: ${isCpu ? OLD_CPU : NOT_INSTALLED}`;
  throw new ApiError(501, { type: 'SERVER', info }, { cause });
}

export const loadSharp = (): Promise<typeof import('sharp')> => import('sharp').catch(explain);

async function tryInAnotherProcess(): Promise<void> {
  const path = createRequire(import.meta.url).resolve('sharp');
  await promisify(execFile)(process.execPath, ['-e', 'require(process.argv[1])', path]);
}

let trial: Promise<void> | undefined;

/**
 * Throws, with the fix, where the library does not run. It is tried once, in a process of its own:
 * a CPU that is too old can kill whoever loads it, and an instance without images need not hold it.
 */
export const checkImageLibrary = (): Promise<void> =>
  (trial ??= tryInAnotherProcess().catch((error: unknown) => {
    // The process could not be started, which says nothing of the library.
    if ((error as { syscall?: string }).syscall) trial = undefined;
    else explain(error);
  }));
