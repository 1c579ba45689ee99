#!/usr/bin/env node
import { SetupError } from '@eludris/config';
import { ApiError, errorCode, errorMessage } from '@eludris/todel';
import { Command } from 'commander';
import { addAccountCommands } from './commands/accounts';
import { addAdminCommands } from './commands/admin';
import { addDataCommands } from './commands/data';
import { addFederationCommands } from './commands/federation';
import { addHostingCommands } from './commands/hosting';
import { VERSION } from './package';

const program = new Command('eludris')
  .description('Run and manage an Eludris instance.')
  .version(VERSION)
  .option('--dir <folder>', "the instance's folder (default: this one, or else ~/eludris)")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see how the command is used.');
addHostingCommands(program);
addDataCommands(program);
addAccountCommands(program);
addAdminCommands(program);
addFederationCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  // A stack helps only with a bug. System and driver errors, such as a full disk, have a code.
  if (!(error instanceof SetupError || error instanceof ApiError || errorCode(error))) throw error;
  // The API's texts have no full stop.
  console.error(
    errorMessage(error) + (error instanceof ApiError && error.status === 404 ? '.' : ''),
  );
  process.exit(1);
}
