import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import type { Account } from '@eludris/chat';
import { SetupError, type Config } from '@eludris/config';
import * as operator from '@eludris/oprish/operator';
import { decodeText, isAdmin, type AdminUser } from '@eludris/todel';
import { allOf, dateOf, printJson, printTable, type ListOptions } from './listing';
import { withAnyInstance, withInstance } from './open-instance';
import { print } from './output';

export interface PasswordOptions {
  passwordStdin?: boolean;
}

/** Never from the command line, which other users of the machine can see. */
async function withPassword(
  { passwordStdin }: PasswordOptions,
  use: (password: string) => Promise<void>,
): Promise<void> {
  const password = passwordStdin
    ? decodeText(await buffer(process.stdin))?.replace(/\r?\n$/, '')
    : randomBytes(12).toString('base64url');
  if (password === undefined) throw new SetupError('The password is not UTF-8 text.');
  await use(password);
  if (!passwordStdin) print(`Password: ${password}`);
}

function stateOf({ user, disabled, verified }: AdminUser): string {
  if (disabled) return 'disabled';
  return isAdmin(user) ? 'admin' : verified ? 'active' : 'unverified';
}

export const listUsers = (query: string | undefined, { json }: ListOptions): Promise<void> =>
  withInstance(async ({ database: { db } }) => {
    const newestFirst = await allOf<AdminUser>((last) =>
      operator.findUsers(db, { query, before: last?.user.id, limit: 1000 }),
    );
    const users = newestFirst.reverse();
    if (json) return printJson(users);
    printTable(
      ['ID', 'USERNAME', 'EMAIL', 'CREATED', 'STATE'],
      users.map((each) => [
        each.user.id,
        each.user.username,
        each.email,
        dateOf(each.created_at),
        stateOf(each),
      ]),
    );
  });

export const createUser = (
  username: string,
  email: string,
  options: PasswordOptions,
): Promise<void> =>
  withAnyInstance(({ database }) =>
    withPassword(options, async (password) => {
      const account = await operator.createAccount(database, username, email, password);
      print(`Created ${account.username} with the ID ${account.id}`);
    }),
  );

export const resetPassword = (user: string, options: PasswordOptions): Promise<void> =>
  withInstance(({ database }) =>
    withPassword(options, async (password) => {
      await operator.resetPassword(database, user, password);
      print(`Set a new password for ${user}, and ended their sessions`);
    }),
  );

const changeUser = (
  user: string,
  change: (work: operator.AdminWork, account: Account, config: Config) => Promise<unknown>,
  done: string,
): Promise<void> =>
  withInstance(async ({ config, database }) => {
    await operator.asOperator(database, async (work) =>
      change(work, await operator.accountNamed(work.db, user), config),
    );
    print(done);
  });

export const setDisabled = (user: string, disabled: boolean): Promise<void> =>
  changeUser(
    user,
    (work, account) => operator.setDisabled(work, account, disabled),
    disabled ? `Disabled ${user}, and ended their sessions` : `Enabled ${user}`,
  );

export const setAdmin = (user: string, isOne: boolean): Promise<void> =>
  changeUser(
    user,
    (work, account) => operator.setAdmin(work, account, isOne),
    `${user} is ${isOne ? 'now' : 'no longer'} an admin`,
  );

export const resetTwoFactor = (user: string): Promise<void> =>
  changeUser(user, operator.resetTwoFactor, `Turned two-factor log-in off for ${user}`);

export const linkIdentity = (user: string, provider: string, subject: string): Promise<void> =>
  changeUser(
    user,
    (work, account, config) =>
      operator.linkIdentity(work, account, operator.providerNamed(config, provider), subject),
    `${user} can now sign in through ${provider}`,
  );

export const deleteUser = (user: string, withContent: boolean): Promise<void> =>
  withInstance(async ({ database, files }) => {
    await operator.deleteAccount(database, user, withContent);
    await files.loose.collect();
    print(`Erased ${user}`);
  });
