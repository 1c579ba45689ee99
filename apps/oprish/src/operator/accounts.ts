import { setTimeout as sleep } from 'node:timers/promises';
import type { Account } from '@eludris/chat';
import type { Database } from '@eludris/db';
import { NewPassword, validate } from '@eludris/todel';
import { readEmail, readUsername } from '../accounts/credentials';
import { setPassword } from '../accounts/sessions';
import { createUser } from '../accounts/users';
import { accountNamed, eraseUser } from '../admin/users';
import { logAction, type AdminWork } from '../audit/admin-log';
import { continueErasure } from '../erasure/steps';
import { hashPassword } from '../passwords';
import { applyPendingChanges } from '../search/jobs';

/** SQLite gives its lock to whoever asks first, not to who has waited. */
const REST_MS = 10;

export const asOperator = <Result>(
  { transact }: Database,
  change: (work: AdminWork) => Promise<Result>,
): Promise<Result> => transact((work) => change({ ...work, adminId: null }));

const hashOf = (password: string): Promise<string> => hashPassword(validate(NewPassword, password));

/** Works whatever `registration` says, and needs no verification. */
export async function createAccount(
  database: Database,
  username: string,
  email: string,
  password: string,
): Promise<Account> {
  const user = {
    username: readUsername(username),
    email: readEmail(email),
    password_hash: await hashOf(password),
  };
  return asOperator(database, async (work) => {
    const account = await createUser(work, { ...user, verified: 1 });
    await logAction(work, 'USER_CREATE', account.id);
    return account;
  });
}

export async function resetPassword(
  database: Database,
  user: string,
  password: string,
): Promise<void> {
  const hash = await hashOf(password);
  await asOperator(database, async (work) => {
    const { id } = await accountNamed(work.db, user);
    await setPassword(work, id, hash);
    await logAction(work, 'PASSWORD_RESET', id);
  });
}

/** Goes on to the end, as no Oprish may be running to finish it. */
export async function deleteAccount(
  database: Database,
  user: string,
  withContent: boolean,
): Promise<void> {
  await asOperator(database, async (work) =>
    eraseUser(work, await accountNamed(work.db, user), withContent),
  );
  while (await continueErasure(database)) await sleep(REST_MS);
  await applyPendingChanges(database);
  await database.wipeDeleted();
}
