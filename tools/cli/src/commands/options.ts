import { SetupError } from '@eludris/config';
import type { Command } from 'commander';
import { confirm } from '../ask';

export const JSON_OPTION = ['--json', 'print JSON, as the routes for admins give it'] as const;

/** For a command that has `--yes`. */
export async function requireConsent(command: Command, warning: string): Promise<void> {
  if (!command.getOptionValue('yes') && !(await confirm(warning)))
    throw new SetupError('Nothing was deleted.');
  // A container cannot ask again.
  command.setOptionValue('yes', true);
}
