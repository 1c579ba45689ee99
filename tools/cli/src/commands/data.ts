import { SetupError } from '@eludris/config';
import { Option, type Command } from 'commander';
import type { RestoreOptions } from '../backup/restore';
import { absolute, enterInstance, hereOrInContainer } from './folder';

const containers = () => import('../compose/manage');
const files = () => import('../files');

function addFileCommands(program: Command): void {
  const statics = program.command('static').description("manage the operator's own files in Effis");
  statics
    .command('add')
    .description('serve a file at /static/<name>, replacing any of that name')
    .argument('<path>', 'the file, or - for standard input', absolute)
    .option('--name <name>', "the name to serve it under (default: the file's own)")
    .action(async (path: string, { name }: { name?: string }, command: Command) => {
      if (path === '-' && name === undefined)
        throw new SetupError('Standard input has no name to serve it under. Give one with --name.');
      await (await (enterInstance(command) ? containers() : files())).addStatic(path, name);
    });
  statics
    .command('remove')
    .description('stop serving a static file')
    .argument('<name>')
    .action((name: string, _options, command: Command) =>
      hereOrInContainer(command, async () => (await files()).removeStatic(name)),
    );

  program
    .command('attachments')
    .description('manage uploaded files')
    .command('remove')
    .description(
      'delete an upload from any bucket, and its content unless another upload shares it',
    )
    .argument('<id>', 'the ID, in the short or the 128-bit form')
    .action((id: string, _options, command: Command) =>
      hereOrInContainer(command, async () => (await import('../moderation')).removeAttachment(id)),
    );
}

export function addDataCommands(program: Command): void {
  addFileCommands(program);

  program
    .command('backup')
    .description('write the database, files and config to one archive, while the instance runs')
    .argument('<file>', 'a new .tar.gz file, or - for standard output', absolute)
    .addOption(new Option('--env-from-input').hideHelp())
    .action(
      async (
        path: string,
        { envFromInput = false }: { envFromInput?: boolean },
        command: Command,
      ) => {
        if (enterInstance(command)) await (await containers()).backup(path);
        else await (await import('../backup/backup')).backup(path, envFromInput);
      },
    );

  program
    .command('restore')
    .description('load a backup into an empty instance, on either database')
    .argument('<file>', 'the archive, or - for standard input', absolute)
    .option('--new-identity', 'make a copy that other instances take for a stranger')
    .addOption(new Option('--data-only').hideHelp())
    .action(async (path: string, options: RestoreOptions, command: Command) => {
      const target = enterInstance(command, { create: true })
        ? containers()
        : import('../backup/restore');
      await (await target).restore(path, options);
    });

  program
    .command('import')
    .description('take over the files of the original Eludris, 0.3.2 or 0.3.3, with their links')
    .requiredOption('--database <url>', "the original's MariaDB, which is only read")
    .requiredOption('--files <dir>', 'its folder that holds attachments and static', absolute)
    .action(async (source: { database: string; files: string }, command: Command) => {
      const target = enterInstance(command, { create: true }) ? containers() : import('../import');
      await (await target).importOriginal(source.database, source.files);
    });
}
