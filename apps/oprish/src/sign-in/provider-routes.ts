import {
  Confirmation,
  Maybe,
  notFound,
  Proof,
  ProvenSessionCreate,
  SessionCreated,
  SignInAttempt,
  SignInProof,
} from '@eludris/todel';
import Type from 'typebox';
import { requireAnotherWayIn, requireCreatesAccounts, requireUnchanged } from '../access';
import { confirmedAccount, guessingCode } from '../accounts/guesses';
import { logIn } from '../accounts/sessions';
import { route } from '../context';
import { finishAttempt, providerNamed, startAttempt } from './attempts';
import {
  accountWith,
  createLinkedAccount,
  findProof,
  issueProof,
  link,
  providersOf,
  spendProof,
} from './identities';

export const startSignIn = route({
  method: 'POST',
  path: '/oidc/start',
  summary: "Begin to sign in at a provider, which then sends the browser back to Oprish's `/app`.",
  bucket: 'provider_sign_in',
  body: Type.Object({
    provider: Type.String({ maxLength: 32, examples: ['school'] }),
    fresh: Maybe(
      Type.Boolean({ description: 'Have the provider ask again, as confirming a session takes.' }),
    ),
  }),
  response: { status: 200, schema: SignInAttempt },
  handler: (context, { body }) => startAttempt(context, body.provider, body.fresh ?? false),
});

export const finishSignIn = route({
  method: 'POST',
  path: '/oidc/finish',
  summary:
    "Trade a provider's answer for a proof, which logs in, links an account or confirms a session.",
  bucket: 'provider_sign_in',
  body: Type.Object({
    attempt: Type.String({ maxLength: 2048, examples: ['eyJhbGciOiJIUzI1NiJ9.e30.c2VhbA'] }),
    query: Type.String({
      maxLength: 8192,
      description: 'Of the URL that the browser came back to.',
      examples: ['?code=abc&state=xyz'],
    }),
  }),
  response: { status: 200, schema: SignInProof },
  async handler(context, { body }) {
    const { provider, ...claims } = await finishAttempt(context, body.attempt, body.query);
    return context.database.transact((work) => issueProof(work, provider.id, claims));
  },
});

export const createProvenSession = route({
  method: 'POST',
  path: '/oidc/session',
  summary: 'Log in with a proof. The first time makes an account, if the provider is set to.',
  bucket: 'provider_sign_in',
  body: ProvenSessionCreate,
  response: { status: 201, schema: SessionCreated },
  async handler({ config, database: { db, transact }, tokens }, { body, client, meter }) {
    const proof = await findProof(db, body.proof);
    const provider = providerNamed(config, proof.provider);
    const known = await accountWith(db, proof);
    const enter = () =>
      transact(async (work) => {
        await spendProof(work.db, body.proof);
        let account = await accountWith(work.db, proof);
        if (!account) requireCreatesAccounts(provider);
        account ??= await createLinkedAccount(work, proof, body.username);
        // The provider may have been renamed in Eludris.toml.
        await link(work.db, account.id, proof);
        return logIn(work, account, body, client.ip);
      });
    const session = await (known
      ? guessingCode({ meter }, known.id, body.code, enter)
      : meter('create_user').countingSuccess(enter));
    return {
      token: await tokens.sign({ userId: session.user_id, sessionId: session.id }),
      session,
    };
  },
});

export const linkIdentity = route({
  method: 'POST',
  path: '/account/identities',
  summary: 'Let whom a proof names log in to your account.',
  auth: 'required',
  bucket: 'manage_sign_in',
  body: Type.Object({ ...Confirmation.properties, proof: Proof }),
  response: { status: 204 },
  async handler(context, request) {
    const account = await confirmedAccount(context, request, request.body.password);
    const proof = await context.database.transact(async ({ db }) => {
      await requireUnchanged(db, account);
      const spent = await spendProof(db, request.body.proof);
      await link(db, account.id, spent);
      return spent;
    });
    context.mailer.send(account, {
      kind: 'user_updated',
      changes: [`sign-in through ${proof.provider} (now linked)`],
    });
  },
});

export const unlinkIdentity = route({
  method: 'DELETE',
  path: '/account/identities/:provider',
  summary: 'Stop logging in through a provider.',
  auth: 'required',
  bucket: 'manage_sign_in',
  params: Type.Object({ provider: Type.String() }),
  body: Confirmation,
  response: { status: 204 },
  async handler(context, request) {
    const { config, database } = context;
    const { provider } = request.params;
    const account = await confirmedAccount(context, request, request.body.password);
    await database.transact(async ({ db }) => {
      const { id: user_id, password_hash } = await requireUnchanged(db, account);
      const { numDeletedRows } = await db
        .deleteFrom('identities')
        .where((eb) => eb.and({ user_id, provider }))
        .executeTakeFirstOrThrow();
      if (numDeletedRows === 0n) throw notFound('Your account is not linked to that provider');
      requireAnotherWayIn(
        config.passwords && password_hash !== null,
        await providersOf(db, config, user_id),
      );
    });
  },
});
