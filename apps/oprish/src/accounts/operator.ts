/** What the `eludris` command can do to accounts. */
import { randomBytes } from 'node:crypto';
import { findAccount, type Account } from '@eludris/chat';
import { SetupError } from '@eludris/config';
import type { Database, Queries } from '@eludris/db';
import { DELETED_USER_ID, NewPassword, validate } from '@eludris/todel';
import { asTyped, hashPassword, readEmail, readUsername } from './credentials';
import { eraseAccount } from './erase';
import { endAllSessions, setPassword } from './sessions';
import { createUser } from './users';

export async function accountNamed(db: Queries, typed: string): Promise<Account> {
  const text = asTyped(typed);
  const account = /^\d{1,16}$/.test(text)
    ? await findAccount(db, 'id', Number(text))
    : await findAccount(db, text.includes('@') ? 'email' : 'username', text);
  if (!account || account.id <= DELETED_USER_ID) throw new SetupError(`There is no user ${typed}.`);
  return account;
}

const hashOf = (password: string): Promise<string> => hashPassword(validate(NewPassword, password));

/** Works whatever `registration` says, and needs no verification. */
export async function createAccount(
  { transact }: Database,
  username: string,
  email: string,
  password: string,
): Promise<Account> {
  const user = {
    username: readUsername(username),
    email: readEmail(email),
    password_hash: await hashOf(password),
  };
  return transact((work) => createUser(work, { ...user, verified: 1 }));
}

export async function resetPassword(
  { transact }: Database,
  user: string,
  password: string,
): Promise<void> {
  const hash = await hashOf(password);
  await transact(async (work) => setPassword(work, (await accountNamed(work.db, user)).id, hash));
}

export const setDisabled = (
  { transact }: Database,
  user: string,
  disabled: boolean,
): Promise<void> =>
  transact(async (work) => {
    const { id } = await accountNamed(work.db, user);
    await work.db
      .updateTable('users')
      .set({ disabled: disabled ? 1 : 0 })
      .where('id', '=', id)
      .execute();
    if (disabled) await endAllSessions(work, id);
  });

export const deleteAccount = ({ transact }: Database, user: string): Promise<void> =>
  transact(async (work) => eraseAccount(work, await accountNamed(work.db, user)));

export async function createSignUpInvite(
  { transact }: Database,
  uses: number,
  days: number | undefined,
): Promise<string> {
  const code = randomBytes(8).toString('hex');
  const expires_at = days === undefined ? null : Date.now() + days * 86_400_000;
  await transact(({ db }) =>
    db.insertInto('signup_invites').values({ code, uses_left: uses, expires_at }).execute(),
  );
  return code;
}
