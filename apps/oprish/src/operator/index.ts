/** What the `eludris` command can do to accounts. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { findAccount, privateUser, type Account } from '@eludris/chat';
import { SetupError } from '@eludris/config';
import { toFlag, type Database, type Queries } from '@eludris/db';
import { DELETED_USER_ID, NewPassword, validate } from '@eludris/todel';
import { asTyped, readEmail, readUsername } from '../accounts/credentials';
import { endAllSessions, setPassword } from '../accounts/sessions';
import { botsOf, createUser } from '../accounts/users';
import { eraseAccount } from '../erasure/erase';
import { continueErasure } from '../erasure/steps';
import { hashPassword } from '../passwords';
import { applyPendingChanges } from '../search/jobs';

export { sendTestMail } from './test-mail';

const REST_MS = 10;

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

async function withBots(db: Queries, user: string): Promise<Account[]> {
  const account = await accountNamed(db, user);
  return [account, ...(await botsOf(db, account.id))];
}

export const setDisabled = (
  { transact }: Database,
  user: string,
  disabled: boolean,
): Promise<void> =>
  transact(async (work) => {
    for (const account of await withBots(work.db, user)) {
      const { id } = account;
      // A webhook's check reads this, so it must change with an event.
      work.emit({ to: [id] }, { op: 'USER_UPDATE', d: privateUser(account) });
      await work.db
        .updateTable('users')
        .set({ disabled: toFlag(disabled) })
        .where('id', '=', id)
        .execute();
      if (disabled) await endAllSessions(work, id);
    }
  });

/** Rests between steps, as SQLite gives its lock to whoever asks first, not to who has waited. */
async function inSteps(step: () => Promise<boolean>): Promise<void> {
  while (await step()) await sleep(REST_MS);
}

export async function deleteAccount(
  database: Database,
  user: string,
  withContent: boolean,
): Promise<void> {
  await database.transact(async (work) =>
    eraseAccount(work, await accountNamed(work.db, user), withContent),
  );
  // No Oprish may be running to finish it.
  await inSteps(() => continueErasure(database));
  await applyPendingChanges(database);
  await database.wipeDeleted();
}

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
