import { findAccount } from '@eludris/chat';
import {
  Confirmation,
  IdSchema,
  notFound,
  Session,
  SessionCreate,
  SessionCreated,
} from '@eludris/todel';
import Type from 'typebox';
import { requireOwnSession, requirePasswordsOn } from '../access';
import { route } from '../context';
import { asTyped } from './credentials';
import { checkGuess, confirmedAccount, guessingCode } from './guesses';
import { endSessions, logIn, sessionsOf } from './sessions';

export const createSession = route({
  method: 'POST',
  path: '/sessions',
  summary:
    'Log in. An account with a second factor answers 422 about `code` until that is sent too.',
  bucket: 'log_in_attempts',
  body: SessionCreate,
  response: { status: 201, schema: SessionCreated },
  async handler(context, { body, client, meter }) {
    const { database, tokens } = context;
    requirePasswordsOn(context.config);
    const identifier = asTyped(body.identifier);
    const isAddress = identifier.includes('@');
    const found = await findAccount(database.db, isAddress ? 'email' : 'username', identifier);
    // An unknown address is answered as a wrong password is.
    if (!found && !isAddress) throw notFound();
    const account = await checkGuess(context, { client, meter }, found, { ...body, identifier });

    const session = await guessingCode({ meter }, account.id, body.code, () =>
      database.transact((work) => logIn(work, account, body, client.ip)),
    );
    return { token: await tokens.sign({ userId: account.id, sessionId: session.id }), session };
  },
});

export const getSessions = route({
  method: 'GET',
  path: '/sessions',
  summary: 'List your sessions.',
  auth: 'required',
  admitsUnconfirmed: true,
  bucket: 'get_sessions',
  response: { status: 200, schema: Type.Array(Session) },
  handler: ({ database: { db } }, { caller }) => sessionsOf(db, caller.userId),
});

export const deleteSession = route({
  method: 'DELETE',
  path: '/sessions/:sessionId',
  summary: 'End one of your sessions.',
  auth: 'required',
  admitsUnconfirmed: true,
  bucket: 'delete_session',
  params: Type.Object({ sessionId: IdSchema }),
  body: Confirmation,
  response: { status: 204 },
  async handler(context, { caller, params, body, meter }) {
    await confirmedAccount(context, { caller, meter }, body.password);
    await context.database.transact(async (work) => {
      await requireOwnSession(work.db, caller.userId, params.sessionId);
      await endSessions(work, [params.sessionId]);
    });
  },
});

export const logOut = route({
  method: 'DELETE',
  path: '/sessions',
  summary: 'End the session that makes this request. It needs no password.',
  auth: 'required',
  admitsUnconfirmed: true,
  bucket: 'delete_session',
  response: { status: 204 },
  handler: ({ database }, { caller }) =>
    database.transact((work) => endSessions(work, [caller.sessionId])),
});
