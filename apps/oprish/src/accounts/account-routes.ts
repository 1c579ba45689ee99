import { privateUser, publicUser, type Account } from '@eludris/chat';
import { AccountEdit, invalid, User, UserCreate } from '@eludris/todel';
import {
  isClaimCode,
  ownAccount,
  requireAdmission,
  requireMayEditAccount,
  requirePasswordsOn,
  requireUnchanged,
} from '../access';
import { route, type Context } from '../context';
import { hashPassword } from '../passwords';
import { joinByInvite } from '../spheres/membership';
import { makeFirstAdmin } from './admins';
import { dropCode, issueCode, VERIFY_WITHIN_MS } from './codes';
import { readEmail, readUsername, requireUntaken } from './credentials';
import { confirmedAccount } from './guesses';
import { setPassword } from './sessions';
import { createUser, updateUser, useInvite } from './users';

async function register(
  { config, database, mailer }: Context,
  wanted: UserCreate,
): Promise<Account> {
  const { username, email } = wanted;
  const password_hash = await hashPassword(wanted.password);
  return database.transact(async (work) => {
    const isClaim = await isClaimCode(work.db, wanted.invite);
    const { code: signUpCode, invited } = isClaim
      ? {}
      : await requireAdmission(work.db, config, wanted.invite);
    if (signUpCode) await useInvite(work.db, signUpCode);
    const standing = mailer.isOn
      ? { erase_at: Date.now() + VERIFY_WITHIN_MS }
      : { verified: 1 as const };
    const account = await createUser(work, { username, email, password_hash, ...standing });
    if (invited) await joinByInvite(work, invited, account.id);
    if (mailer.isOn) {
      const code = await issueCode(work.db, account.id, 'verify');
      work.afterCommit(() => mailer.send(account, { kind: 'verify', code }));
    }
    if (!isClaim) return account;
    await makeFirstAdmin(work, account);
    return ownAccount(work.db, account.id);
  });
}

export const signUp = route({
  method: 'POST',
  path: '/users',
  summary: 'Make an account.',
  bucket: 'sign_up_attempts',
  body: UserCreate,
  response: { status: 201, schema: User },
  async handler(context, { body, meter }) {
    const { db } = context.database;
    requirePasswordsOn(context.config);
    if (!(await isClaimCode(db, body.invite)))
      await requireAdmission(db, context.config, body.invite);
    const names = { username: readUsername(body.username), email: readEmail(body.email) };
    await requireUntaken(db, { username: names.username });
    // The protocol tells that an address is taken. To try addresses must cost what signing up does.
    await requireUntaken(db, names).catch(async (error: unknown) => {
      await meter('create_user').charge({ requests: 1 });
      throw error;
    });
    const account = await meter('create_user').countingSuccess(() =>
      register(context, { ...body, ...names }),
    );
    return { ...privateUser(account), status: publicUser(account).status };
  },
});

export const editAccount = route({
  method: 'PATCH',
  path: '/users',
  summary: 'Change your username, address or password. A new password ends your other sessions.',
  auth: 'required',
  admitsUnconfirmed: true,
  bucket: 'edit_user',
  body: AccountEdit,
  response: { status: 200, schema: User },
  async handler(context, { caller, body, meter }) {
    const { config, database, mailer } = context;
    requireMayEditAccount(caller, body);
    if (body.new_password) requirePasswordsOn(config);
    const username = typeof body.username === 'string' ? readUsername(body.username) : undefined;
    const email = typeof body.email === 'string' ? readEmail(body.email) : undefined;
    const changes = [
      username && `username (now ${username})`,
      email && `email (now ${email})`,
      body.new_password && 'password',
    ].filter((change) => typeof change === 'string');
    if (changes.length === 0)
      throw invalid('body', 'Send at least one of username, email, new_password');
    await requireUntaken(database.db, { username, email });
    const account = await confirmedAccount(context, { caller, meter }, body.password);
    if (email && mailer.isOn)
      await meter('mail_per_address', { subject: email, quiet: true }).charge({ requests: 1 });
    const newHash = body.new_password && (await hashPassword(body.new_password));

    return database.transact(async (work) => {
      const before = await requireUnchanged(work.db, account);
      await requireUntaken(work.db, { username, email });
      if (newHash) await setPassword(work, before.id, newHash, caller.sessionId);
      // To the old address, in case it is a thief who moves the account. One that was never
      // confirmed may be a stranger's, who is not to learn the new one.
      if (before.verified || !email)
        work.afterCommit(() => mailer.send(before, { kind: 'user_updated', changes }));
      const needsVerifying = email !== undefined && mailer.isOn;
      if (email) await dropCode(work.db, before.id, 'reset');
      if (needsVerifying) {
        const code = await issueCode(work.db, before.id, 'verify');
        work.afterCommit(() =>
          mailer.send({ username: username ?? before.username, email }, { kind: 'verify', code }),
        );
      }
      return updateUser(work, before.id, {
        username,
        email,
        verified: needsVerifying ? 0 : before.verified,
      });
    });
  },
});
