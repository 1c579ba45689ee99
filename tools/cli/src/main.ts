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

const statics = program.command('static').description("manage the operator's own files in Effis");
statics
  .command('add')
  .description('serve a file at /static/<name>, replacing any of that name')
  .argument('<path>', 'the file, or - for standard input')
  .option('--name <name>', "the name to serve it under (default: the file's own)")
  .action(async (path: string, { name }: { name?: string }) =>
    (await import('./files')).addStatic(path, name),
  );
statics
  .command('remove')
  .description('stop serving a static file')
  .argument('<name>')
  .action(async (name: string) => (await import('./files')).removeStatic(name));

program
  .command('attachments')
  .description('manage uploaded files')
  .command('remove')
  .description('delete an upload from any bucket, and its content unless another upload shares it')
  .argument('<id>', 'the ID, in the short or the 128-bit form')
  .action(async (id: string) => (await import('./files')).removeAttachment(id));

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(error.message);
  process.exit(1);
}
