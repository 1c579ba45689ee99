/** Keeps what an instance stores from the other users of its machine. */
import { chmodSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

const GROUP_AND_OTHERS = 0o077;

/** The mode of what is open to others. Windows has access lists, and its modes say nothing. */
export function openModeOf(path: string): number | undefined {
  const mode = statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
  return process.platform !== 'win32' && mode & GROUP_AND_OTHERS ? mode : undefined;
}

/** Says whether it is private afterwards. */
function tryToClose(path: string): boolean {
  const mode = openModeOf(path);
  if (mode === undefined) return true;
  try {
    chmodSync(path, mode & ~GROUP_AND_OTHERS);
  } catch {
    // A container's volume often has another owner, which is no reason not to start.
  }
  // Some file systems accept the change, and ignore it.
  return openModeOf(path) === undefined;
}

/** A mount point may be someone else's, while the folders in it are ours. */
function tryToCloseFoldersIn(path: string): boolean {
  try {
    return readdirSync(path, { withFileTypes: true })
      .map((entry) => entry.isDirectory() && tryToClose(join(path, entry.name)))
      .every(Boolean);
  } catch {
    return false;
  }
}

/** Leaves a file or a folder, if there is one, to its owner alone. `warn` hears if that fails. */
export function makePrivate(path: string, warn: (message: string) => void): void {
  if (tryToClose(path) || tryToCloseFoldersIn(path)) return;
  warn(
    `Other users of this machine can read ${path}, and Eludris may not change that. ` +
      'Run "chmod go=" on it as its owner, or on a folder above it.',
  );
}
