/** Keeps what an instance stores from the other users of its machine. */
import { chmodSync, statSync } from 'node:fs';

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

const GROUP_AND_OTHERS = 0o077;

/** The mode of what is open to others. Windows has access lists, and its modes say nothing. */
export function openModeOf(path: string): number | undefined {
  const mode = statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
  return process.platform !== 'win32' && mode & GROUP_AND_OTHERS ? mode : undefined;
}

/** Leaves a file or a folder, if there is one, to its owner alone. `warn` hears if that fails. */
export function makePrivate(path: string, warn: (message: string) => void): void {
  const mode = openModeOf(path);
  if (mode === undefined) return;
  try {
    chmodSync(path, mode & ~GROUP_AND_OTHERS);
  } catch {
    // A container's volume often has another owner, which is no reason not to start.
  }
  // Some file systems accept the change, and ignore it.
  if (openModeOf(path) === undefined) return;
  warn(
    `Other users of this machine can read ${path}, and Eludris may not change that. ` +
      'Run "chmod go=" on it as its owner, or on a folder above it.',
  );
}
