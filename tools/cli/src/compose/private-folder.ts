import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { makePrivate, openModeOf } from '@eludris/config';
import { printError } from '../output';

/** Closing a folder such as /srv would lock other programs out of what they keep there. */
const isShared = (folder: string): boolean =>
  !/eludris/i.test(basename(folder)) &&
  readdirSync(folder, { withFileTypes: true }).some(
    (entry) => entry.isDirectory() && !['backups', '.git'].includes(entry.name),
  );

/**
 * Eludris.toml can hold passwords, yet must be open to the containers' user, whoever that is on
 * this machine. So its folder keeps others out. Docker mounts the file past that.
 */
export function closeDeployment(): void {
  const folder = process.cwd();
  makePrivate('.env', printError);
  if (!isShared(folder)) makePrivate(folder, printError);
  else if (openModeOf(folder) !== undefined)
    printError(
      `Other users of this machine can read the passwords in Eludris.toml, as ${folder} holds ` +
        'more than this instance and stays open. Move the instance to a folder of its own.',
    );
}
