import { SetupError } from '@eludris/config';
import type { Command } from 'commander';
import { confirm } from '../ask';
import type { PasswordOptions } from '../users';
import { hereOrInContainer } from './folder';

const USER = ['<user>', 'a username, an e-mail address or an ID'] as const;
const PASSWORD = [
  '--password-stdin',
  'read the password from standard input (default: make one up)',
] as const;

const withUsers = (command: Command, use: (users: typeof import('../users')) => Promise<void>) =>
  hereOrInContainer(command, async () => use(await import('../users')));

export function addAccountCommands(program: Command): void {
  const users = program.command('users').description('manage accounts');
  users
    .command('list')
    .description('list all accounts')
    .action((_options, command: Command) => withUsers(command, ({ listUsers }) => listUsers()));
  users
    .command('create')
    .description('make a verified account, even when registration is closed')
    .argument('<username>')
    .argument('<email>')
    .option(...PASSWORD)
    .action((username: string, email: string, options: PasswordOptions, command: Command) =>
      withUsers(command, ({ createUser }) => createUser(username, email, options)),
    );
  users
    .command('reset-password')
    .description("set a new password, and end the user's sessions")
    .argument(...USER)
    .option(...PASSWORD)
    .action((user: string, options: PasswordOptions, command: Command) =>
      withUsers(command, ({ resetPassword }) => resetPassword(user, options)),
    );
  for (const name of ['disable', 'enable']) {
    users
      .command(name)
      .description(
        name === 'disable' ? 'end their sessions and refuse their log-ins' : 'undo a disable',
      )
      .argument(...USER)
      .action((user: string, _options, command: Command) =>
        withUsers(command, ({ setDisabled }) => setDisabled(user, name === 'disable')),
      );
  }
  users
    .command('delete')
    .description('erase an account. Its messages stay, under deleted-user')
    .argument(...USER)
    .option('--with-content', 'delete their messages, attachments and emojis too')
    .option('-y, --yes', 'do not ask first')
    .action(
      async (
        user: string,
        { yes, withContent = false }: { yes?: boolean; withContent?: boolean },
        command: Command,
      ) => {
        if (!yes && !(await confirm(`This erases ${user} for good.`)))
          throw new SetupError('Nothing was deleted.');
        // A container cannot ask again.
        command.setOptionValue('yes', true);
        await withUsers(command, ({ deleteUser }) => deleteUser(user, withContent));
      },
    );

  const reports = program.command('reports').description('see what users have reported');
  reports
    .command('list', { isDefault: true })
    .description('list the open reports')
    .action((_options, command: Command) =>
      hereOrInContainer(command, async () => (await import('../reports')).listReports()),
    );
  reports
    .command('close')
    .description('remove a report that has been dealt with')
    .argument('<id>')
    .action((id: string, _options, command: Command) =>
      hereOrInContainer(command, async () => (await import('../reports')).closeReport(id)),
    );

  program
    .command('invites')
    .description('manage sign-up codes')
    .command('create')
    .description('print a new sign-up code')
    .option('--uses <count>', 'how many accounts it can make', '1')
    .option('--days <count>', 'how long it lasts (default: until it is used up)')
    .action((options: { uses: string; days?: string }, command: Command) =>
      withUsers(command, ({ createInvite }) => createInvite(options)),
    );
}
