import { SERVICES, SetupError, type ServiceName } from '@eludris/config';
import { Argument, Option, type Command } from 'commander';
import type { DeployOptions } from '../compose/deploy';
import { instanceFolder, isDeployed, looksLikeInstance } from '../compose/folder';
import type { DoctorOptions } from '../doctor/doctor';
import { enter, enterInstance, namedFolder } from './folder';

const service = (description: string) =>
  new Argument('[service]', description).choices([...SERVICES, 'voice']);

const next = () => new Option('--next', 'not available: there is no development channel');

function refuseNext({ next }: { next?: boolean }): void {
  if (!next) return;
  throw new SetupError(
    '--next has no channel to follow: images are built from the installed package. ' +
      'To try other code, install it and run "eludris update".',
  );
}

function containers(command: Command) {
  if (enterInstance(command)) return import('../compose/manage');
  throw new SetupError(
    `"eludris ${command.name()}" is for an instance made by "eludris deploy", and ${process.cwd()} ` +
      'holds none. Name its folder with --dir. An instance from "eludris start" logs to its ' +
      'terminal and stops with Ctrl-C.',
  );
}

export function addHostingCommands(program: Command): void {
  program
    .command('start')
    .description('run the instance in the foreground')
    .addArgument(service('run only this one of the three, or a voice server'))
    .action(async (only: ServiceName | 'voice' | undefined, _options, command: Command) => {
      enter(namedFolder(command) ?? '.', { create: true });
      if (isDeployed())
        throw new SetupError('This instance runs in containers. Use "eludris deploy".');
      if (only === 'voice') await (await import('../voice/start')).startVoice();
      else await (await import('../start')).start(only);
    });

  program
    .command('deploy')
    .description('set up an instance in containers, or start the one that is there')
    .option('--name <name>', "the instance's name")
    .option('--domain <domain>', 'serve everything under this name, over HTTPS')
    .option('--host <address>', 'without a domain: where clients reach this machine')
    .option('--user-quota <size>', 'how much each user may store, or none')
    .option('--anonymous-quota <size>', 'how much all anonymous uploads may store, or none')
    .option('--instance-quota <size>', 'how much the whole instance may store, or none')
    .option('--voice', 'run a voice server, which needs port 7162 open for UDP and TCP')
    .option('-y, --yes', 'ask nothing, and take the defaults')
    .addOption(next())
    .action(async (options: DeployOptions & { next?: boolean }, command: Command) => {
      refuseNext(options);
      const folder = instanceFolder(namedFolder(command), true);
      await (await import('../compose/deploy')).deploy(folder, options);
    });

  program
    .command('stop')
    .description('stop the containers, and keep their data')
    .action(async (_options, command: Command) => (await containers(command)).stop());

  program
    .command('logs')
    .description("show the containers' logs, and wait for more")
    .addArgument(
      new Argument('[service]').choices([...SERVICES, 'voice', 'mariadb', 'keydb', 'caddy']),
    )
    .action(async (only: string | undefined, _options, command: Command) =>
      (await containers(command)).logs(only),
    );

  program
    .command('update')
    .description('back up, then rebuild the containers from the installed release')
    .addOption(next())
    .action(async (options: { next?: boolean }, command: Command) => {
      refuseNext(options);
      await (await containers(command)).update();
    });

  program
    .command('clean')
    .description('delete the containers with all their data. Backups stay')
    .option('-y, --yes', 'do not ask first')
    .action(async ({ yes = false }: { yes?: boolean }, command: Command) =>
      (await containers(command)).clean(yes),
    );

  program
    .command('health')
    .description('ask the services on this machine whether they can do their job')
    .addArgument(service('ask only this one'))
    .action(async (only: ServiceName | 'voice' | undefined, _options, command: Command) => {
      enterInstance(command);
      await (await import('../health')).health(only);
    });

  program
    .command('doctor')
    .description('check the config, the servers and the advertised URLs, and say what to fix')
    .option('--servers-only', 'check only the database, the bus and storage')
    .option('--mail <address>', 'also send a test mail there')
    .action(async (options: DoctorOptions, command: Command) => {
      enterInstance(command);
      if (!looksLikeInstance('.'))
        throw new SetupError(
          `There is no instance here: ${process.cwd()} holds no config and no data. Go to its folder, or name that with --dir.`,
        );
      await (await import('../doctor/doctor')).doctor(options);
    });
}
