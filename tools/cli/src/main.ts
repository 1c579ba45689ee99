#!/usr/bin/env node
import { SERVICES, SetupError, type ServiceName } from '@eludris/config';
import { Argument, Command } from 'commander';
import { VERSION } from './package';

const program = new Command('eludris')
  .description('Run and manage an Eludris instance. Reads Eludris.toml and .env from this folder.')
  .version(VERSION)
  .showHelpAfterError('Run "eludris --help" to see the commands.');

program
  .command('start')
  .description('run the instance in the foreground')
  .addArgument(new Argument('[service]', 'run only this one of the three').choices(SERVICES))
  .action(async (service?: ServiceName) => (await import('./start')).start(service));

program
  .command('health')
  .description('ask the services on this machine whether they can do their job')
  .addArgument(new Argument('[service]', 'ask only this one').choices(SERVICES))
  .action(async (service?: ServiceName) => (await import('./health')).health(service));

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(error.message);
  process.exit(1);
}
