import type { Command } from 'commander';
import type { ListOptions } from '../listing';
import type { PasswordOptions } from '../users';
import { hereOrInContainer } from './folder';
import { JSON_OPTION, requireConsent } from './options';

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
    .description('list all accounts, or those that match')
    .argument('[query]', 'an ID, or a part of a username or an e-mail address')
    .option(...JSON_OPTION)
    .action((query: string | undefined, options: ListOptions, command: Command) =>
      withUsers(command, ({ listUsers }) => listUsers(query, options)),
    );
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
  users
    .command('reset-two-factor')
    .description('turn their two-factor log-in off')
    .argument(...USER)
    .action((user: string, _options, command: Command) =>
      withUsers(command, ({ resetTwoFactor }) => resetTwoFactor(user)),
    );
  users
    .command('link')
    .description("let someone's account at a provider log in to this one")
    .argument(...USER)
    .argument('<provider>', 'its ID in Eludris.toml')
    .argument('<subject>', "the provider's ID for them, which is the claim `sub`")
    .action((user: string, provider: string, subject: string, _options, command: Command) =>
      withUsers(command, ({ linkIdentity }) => linkIdentity(user, provider, subject)),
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
  for (const name of ['promote', 'demote']) {
    users
      .command(name)
      .description(name === 'promote' ? 'make them an admin of the instance' : 'undo a promote')
      .argument(...USER)
      .action((user: string, _options, command: Command) =>
        withUsers(command, ({ setAdmin }) => setAdmin(user, name === 'promote')),
      );
  }
  users
    .command('delete')
    .description('erase an account. Its messages stay, under deleted-user')
    .argument(...USER)
    .option('--with-content', 'delete their messages, emojis and uploads too')
    .option('-y, --yes', 'do not ask first')
    .action(
      async (
        user: string,
        { withContent = false }: { withContent?: boolean },
        command: Command,
      ) => {
        await requireConsent(command, `This erases ${user} for good.`);
        await withUsers(command, ({ deleteUser }) => deleteUser(user, withContent));
      },
    );
}
