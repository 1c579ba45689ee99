import { countRows, type Work } from '@eludris/db';
import type { ApiRequest } from '@eludris/http';
import {
  AccountSecurity,
  Confirmation,
  invalid,
  Password,
  Proof,
  RecoveryCodes,
  SecondFactor,
  TwoFactorSecret,
  type Id,
} from '@eludris/todel';
import Type from 'typebox';
import {
  confirmedUntil,
  ownAccount,
  requireConfirms,
  requireOwnSession,
  requireUnchanged,
} from '../access';
import { confirmedAccount, guessingCode } from '../accounts/guesses';
import {
  dropSecondFactor,
  hasSecondFactor,
  newSecret,
  renewRecoveryCodes,
  spendAppCode,
  spendSecondFactor,
} from '../accounts/second-factor';
import { endAllSessions } from '../accounts/sessions';
import { route, type Context } from '../context';
import { accountWith, providersOf, spendProof } from './identities';

const MANAGING = { auth: 'required', bucket: 'manage_sign_in' } as const;
const WithCode = Type.Object({ ...Confirmation.properties, code: SecondFactor });

export const getAccountSecurity = route({
  method: 'GET',
  path: '/account/security',
  summary: 'See how your account can be logged in to.',
  auth: 'required',
  bucket: 'get_sessions',
  response: { status: 200, schema: AccountSecurity },
  handler: ({ config, database }, { caller }) =>
    database.snapshot(async (db) => ({
      has_password:
        config.passwords && (await ownAccount(db, caller.userId)).password_hash !== null,
      providers: await providersOf(db, config, caller.userId),
      two_factor: await hasSecondFactor(db, caller.userId),
      recovery_codes_left: await countRows(db, 'recovery_codes', { user_id: caller.userId }),
      session_id: caller.sessionId,
      confirmed_until: await confirmedUntil(db, caller),
    })),
});

export const confirmSession = route({
  ...MANAGING,
  method: 'POST',
  path: '/sessions/confirm',
  summary:
    'Show who you are, with your password or a fresh proof. For ten minutes, nothing then asks for a password.',
  body: Type.Object({ password: Type.Optional(Password), proof: Type.Optional(Proof) }),
  response: { status: 204 },
  async handler(context, { caller, meter, body: { password, proof } }) {
    if ((password === undefined) === (proof === undefined))
      throw invalid('body', 'Send either password or proof');
    if (password !== undefined) await confirmedAccount(context, { caller, meter }, password);
    await context.database.transact(async ({ db }) => {
      if (proof !== undefined) {
        const spent = await spendProof(db, proof);
        requireConfirms(spent, (await accountWith(db, spent))?.id, caller.userId);
      }
      await db
        .updateTable('sessions')
        .set({ confirmed_at: Date.now() })
        .where('id', '=', caller.sessionId)
        .execute();
    });
  },
});

const onAlready = () => invalid('two_factor', 'Two-factor log-in is on already');

export const startTwoFactor = route({
  ...MANAGING,
  method: 'POST',
  path: '/account/two-factor',
  summary: 'Get a secret for an authenticator app. Nothing changes until a code from it is sent.',
  body: Confirmation,
  response: { status: 200, schema: TwoFactorSecret },
  async handler(context, request) {
    const account = await confirmedAccount(context, request, request.body.password);
    const offer = await newSecret(context.config.instanceName, account.username);
    await context.database.transact(async ({ db }) => {
      if (await hasSecondFactor(db, (await requireUnchanged(db, account)).id)) throw onAlready();
      await db
        .replaceInto('two_factors')
        .values({ user_id: account.id, secret: offer.secret })
        .execute();
    });
    return offer;
  },
});

export const enableTwoFactor = route({
  ...MANAGING,
  method: 'POST',
  path: '/account/two-factor/enable',
  summary: 'Turn two-factor log-in on with a first code. This ends your other sessions.',
  body: Type.Object({ code: SecondFactor }),
  response: { status: 200, schema: RecoveryCodes },
  handler: ({ database, mailer }, { caller: { userId, sessionId }, meter, body: { code } }) =>
    guessingCode({ meter }, userId, code, () =>
      database.transact(async (work) => {
        const { db } = work;
        const account = await ownAccount(db, userId);
        await requireOwnSession(db, userId, sessionId);
        if (await hasSecondFactor(db, userId)) throw onAlready();
        await spendAppCode(db, userId, code);
        await endAllSessions(work, userId, sessionId);
        work.afterCommit(() =>
          mailer.send(account, { kind: 'user_updated', changes: ['two-factor log-in (now on)'] }),
        );
        return { recovery_codes: await renewRecoveryCodes(db, userId) };
      }),
    ),
});

/** Makes a change that takes both factors, and tells the user of it by mail. */
async function withBothFactors<Result>(
  context: Context,
  request: ApiRequest<unknown, unknown, Confirmation & { code: string }, 'required'>,
  what: string,
  change: (work: Work, userId: Id) => Promise<Result>,
): Promise<Result> {
  const { password, code } = request.body;
  const account = await confirmedAccount(context, request, password);
  const result = await guessingCode(request, account.id, code, () =>
    context.database.transact(async (work) => {
      if (!(await hasSecondFactor(work.db, account.id)))
        throw invalid('two_factor', 'Two-factor log-in is off');
      await spendSecondFactor(work.db, account.id, code);
      return change(work, account.id);
    }),
  );
  context.mailer.send(account, { kind: 'user_updated', changes: [what] });
  return result;
}

export const disableTwoFactor = route({
  ...MANAGING,
  method: 'DELETE',
  path: '/account/two-factor',
  summary: 'Turn two-factor log-in off.',
  body: WithCode,
  response: { status: 204 },
  handler: (context, request) =>
    withBothFactors(context, request, 'two-factor log-in (now off)', ({ db }, userId) =>
      dropSecondFactor(db, userId),
    ),
});

export const replaceRecoveryCodes = route({
  ...MANAGING,
  method: 'POST',
  path: '/account/recovery-codes',
  summary: 'Get new recovery codes in place of the old ones.',
  body: WithCode,
  response: { status: 200, schema: RecoveryCodes },
  handler: (context, request) =>
    withBothFactors(context, request, 'recovery codes', async ({ db }, userId) => ({
      recovery_codes: await renewRecoveryCodes(db, userId),
    })),
});
