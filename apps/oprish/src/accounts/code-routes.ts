import { setTimeout as sleep } from 'node:timers/promises';
import { findAccount } from '@eludris/chat';
import { Email, invalid, misdirected, NewPassword } from '@eludris/todel';
import Type from 'typebox';
import { mayResetPassword, ownAccount, requirePasswordsOn } from '../access';
import { route } from '../context';
import { hashPassword } from '../passwords';
import { issueCode, liveCode, redeemCode, wrongCode } from './codes';
import { readEmail } from './credentials';
import { setPassword } from './sessions';
import { updateUser } from './users';

const Code = Type.Integer({ description: 'The six digits from the mail.', examples: [123_456] });

const alreadyVerified = () => invalid('code', 'This account is verified already');
const mailIsOff = () => misdirected('This instance sends no mail. Ask its operator');

/** Far more than a write takes, and only an address with an account causes one. */
const RESET_STEP_MS = 250;

async function inFixedTime<Result>(step: () => Promise<Result>): Promise<Result> {
  const over = sleep(RESET_STEP_MS);
  return step().finally(() => over);
}

const CONFIRMED = { verified: 1, erase_at: null } as const;

export const verifyAccount = route({
  method: 'POST',
  path: '/users/verify',
  summary: 'Confirm your e-mail address.',
  auth: 'required',
  admitsUnconfirmed: true,
  bucket: 'verify_user',
  query: Type.Object({
    code: Type.String({ description: 'The six digits from the mail. Spaces are ignored.' }),
  }),
  response: { status: 204 },
  async handler({ database }, { caller: { userId }, query }) {
    const isRight = await database.transact(async (work) => {
      if ((await ownAccount(work.db, userId)).verified) throw alreadyVerified();
      if (!(await redeemCode(work.db, userId, 'verify', Number(query.code.replace(/\s/g, '')))))
        return false;
      await updateUser(work, userId, CONFIRMED);
      return true;
    });
    if (!isRight) throw wrongCode();
  },
});

export const resendVerification = route({
  method: 'POST',
  path: '/users/resend-verification',
  summary: 'Have the confirmation code sent again.',
  auth: 'required',
  admitsUnconfirmed: true,
  bucket: 'resend_verification',
  response: { status: 204 },
  async handler({ database, mailer }, { caller: { userId }, meter }) {
    const account = await ownAccount(database.db, userId);
    if (account.verified) throw alreadyVerified();
    if (!mailer.isOn) throw mailIsOff();
    await meter('mail_per_address', { subject: account.email ?? '', quiet: true }).charge({
      requests: 1,
    });
    // The address is read again beside the code, which must never go to one that it has replaced.
    await database.transact(async ({ db, afterCommit }) => {
      const recipient = await ownAccount(db, userId);
      const code =
        (await liveCode(db, userId, 'verify')) ?? (await issueCode(db, userId, 'verify'));
      afterCommit(() => mailer.send(recipient, { kind: 'verify', code }));
    });
  },
});

export const requestPasswordReset = route({
  method: 'POST',
  path: '/users/reset-password',
  summary:
    'Have a code for a new password sent. The answer is the same if the address has no account.',
  bucket: 'create_password_reset_code',
  body: Type.Object({ email: Email }),
  response: { status: 204 },
  async handler({ config, database, mailer }, { body, meter }) {
    requirePasswordsOn(config);
    const email = readEmail(body.email);
    if (!mailer.isOn) throw mailIsOff();
    // Each new code brings new attempts, so the daily limit also bounds guessing.
    // It is counted apart from the mails that an account asks for, which would show in it.
    for (const bucket of ['create_password_reset_code', 'mail_per_address']) {
      await meter(bucket, { subject: `reset ${email}`, quiet: true }).charge({ requests: 1 });
    }
    await inFixedTime(() =>
      database.transact(async ({ db, afterCommit }) => {
        const account = await findAccount(db, 'email', email);
        if (!account || !mayResetPassword(config, account)) return;
        const code = await issueCode(db, account.id, 'reset');
        afterCommit(() => mailer.send(account, { kind: 'password_reset', code }));
      }),
    );
  },
});

export const resetPassword = route({
  method: 'PATCH',
  path: '/users/reset-password',
  summary: 'Set a new password with a code. This ends all sessions.',
  bucket: 'reset_password',
  body: Type.Object({ code: Code, email: Email, password: NewPassword }),
  response: { status: 204 },
  async handler({ config, database, mailer }, { body, meter }) {
    requirePasswordsOn(config);
    const email = readEmail(body.email);
    await meter('reset_password', { subject: email, quiet: true }).charge({ requests: 1 });
    const hash = await hashPassword(body.password);
    const account = await inFixedTime(() =>
      database.transact(async (work) => {
        const found = await findAccount(work.db, 'email', email);
        if (!found || !(await redeemCode(work.db, found.id, 'reset', body.code))) return undefined;
        await setPassword(work, found.id, hash);
        // The code came to that address.
        if (!found.verified) await updateUser(work, found.id, CONFIRMED);
        return found;
      }),
    );
    if (!account) throw wrongCode();
    mailer.send(account, { kind: 'user_updated', changes: ['password'] });
  },
});
