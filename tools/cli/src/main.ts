#!/usr/bin/env node
import { SetupError } from '@eludris/config';
import { ApiError, errorCode, errorMessage } from '@eludris/todel';
import { Command } from 'commander';
import { addAccountCommands } from './commands/accounts';
import { addAdminCommands } from './commands/admin';
import { addDataCommands } from './commands/data';
import { addFederationCommands } from './commands/federation';
import { addHostingCommands } from './commands/hosting';
import { guardOutput, printError, printLaidOut } from './output';
import { VERSION } from './package';

guardOutput();

const program = new Command('eludris')
  .description('Run and manage an Eludris instance.')
  .version(VERSION)
  .option('--dir <folder>', "the instance's folder (default: this one, or else ~/eludris)")
  .configureOutput({
    writeOut: (text) => printLaidOut('stdout', text),
    writeErr: (text) => printLaidOut('stderr', text),
    // It repeats the word that it did not understand.
    outputError: (text) => printError(...text.trimEnd().split(/\n(?=\(Did you mean .*$)/)),
  })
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
  const end = error instanceof ApiError && error.status === 404 ? '.' : '';
  printError(...(error instanceof SetupError ? error.lines : [errorMessage(error) + end]));
  process.exit(1);
}
