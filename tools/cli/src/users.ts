import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { SetupError } from '@eludris/config';
import * as operator from '@eludris/oprish/operator';
import { decodeText, DELETED_USER_ID, timeOfId } from '@eludris/todel';
import { withAnyInstance, withInstance } from './open-instance';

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
  if (!passwordStdin) console.log(`Password: ${password}`);
}

export const listUsers = (): Promise<void> =>
  withInstance(async ({ database: { db } }) => {
    const users = await db
      .selectFrom('users')
      .select(['id', 'username', 'email', 'verified', 'disabled'])
      .where('id', '>', DELETED_USER_ID)
      .where('deleted_at', 'is', null)
      .orderBy('id')
      .execute();
    console.log(['ID', 'USERNAME', 'EMAIL', 'CREATED', 'STATE'].join('\t'));
    for (const { id, username, email, verified, disabled } of users) {
      const state = disabled ? 'disabled' : verified ? 'active' : 'unverified';
      console.log(
        [id, username, email, new Date(timeOfId(id)).toISOString().slice(0, 10), state].join('\t'),
      );
    }
  });

export const createUser = (
  username: string,
  email: string,
  options: PasswordOptions,
): Promise<void> =>
  withAnyInstance(({ database }) =>
    withPassword(options, async (password) => {
      const account = await operator.createAccount(database, username, email, password);
      console.log(`Created ${account.username} with the ID ${account.id}`);
    }),
  );

export const resetPassword = (user: string, options: PasswordOptions): Promise<void> =>
  withInstance(({ database }) =>
    withPassword(options, async (password) => {
      await operator.resetPassword(database, user, password);
      console.log(`Set a new password for ${user}, and ended their sessions`);
    }),
  );

export const setDisabled = (user: string, disabled: boolean): Promise<void> =>
  withInstance(async ({ database }) => {
    await operator.setDisabled(database, user, disabled);
    console.log(disabled ? `Disabled ${user}, and ended their sessions` : `Enabled ${user}`);
  });

export const deleteUser = (user: string, withContent: boolean): Promise<void> =>
  withInstance(async ({ database, files }) => {
    await operator.deleteAccount(database, user, withContent);
    await files.loose.collect();
    console.log(`Erased ${user}`);
  });

function positive(name: string, text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text))
    throw new SetupError(`--${name} must be a whole number from 1 to 999999.`);
  return Number(text);
}

export const createInvite = ({ uses, days }: { uses: string; days?: string }): Promise<void> =>
  withAnyInstance(async ({ config, database }) => {
    const lifetime = days === undefined ? undefined : positive('days', days);
    console.log(await operator.createSignUpInvite(database, positive('uses', uses), lifetime));
    if (config.registration !== 'invite')
      console.error('It is of use once Eludris.toml has registration = "invite".');
  });
