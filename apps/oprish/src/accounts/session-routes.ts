import { findAccount } from '@eludris/chat';
import {
  IdSchema,
  notFound,
  Password,
  Session,
  SessionCreate,
  SessionCreated,
} from '@eludris/todel';
import Type from 'typebox';
import {
  ownAccount,
  requireEnabled,
  requireOwnSession,
  requirePassword,
  requireUnchanged,
} from '../access';
import { route } from '../context';
import { asTyped } from './credentials';
import { checkGuess } from './guesses';
import { endSessions, startSession } from './sessions';

export const createSession = route({
  method: 'POST',
  path: '/sessions',
  summary: 'Log in.',
  bucket: 'log_in_attempts',
  body: SessionCreate,
  response: { status: 201, schema: SessionCreated },
  async handler(context, { body, client, meter }) {
    const { database, tokens } = context;
    const identifier = asTyped(body.identifier);
    const account = await findAccount(
      database.db,
      identifier.includes('@') ? 'email' : 'username',
      identifier,
    );
    if (!account) throw notFound();
    await checkGuess(context, { client, meter }, account, body.password);

    const session = await database.transact(async (work) => {
      requireEnabled(await requireUnchanged(work.db, account));
      return startSession(work, account, body, client.ip);
    });
    return { token: await tokens.sign({ userId: account.id, sessionId: session.id }), session };
  },
});

export const getSessions = route({
  method: 'GET',
  path: '/sessions',
  summary: 'List your sessions.',
  auth: 'required',
  bucket: 'get_sessions',
  response: { status: 200, schema: Type.Array(Session) },
  handler: ({ database: { db } }, { caller }) =>
    db
      .selectFrom('sessions')
      .selectAll()
      .where('user_id', '=', caller.userId)
      .orderBy('id')
      .execute(),
});

export const deleteSession = route({
  method: 'DELETE',
  path: '/sessions/:sessionId',
  summary: 'End one of your sessions.',
  auth: 'required',
  bucket: 'delete_session',
  params: Type.Object({ sessionId: IdSchema }),
  body: Type.Object({ password: Password }),
  response: { status: 204 },
  async handler({ database }, { caller, params, body }) {
    await requirePassword(await ownAccount(database.db, caller.userId), body.password);
    await database.transact(async (work) => {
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
  bucket: 'delete_session',
  response: { status: 204 },
  handler: ({ database }, { caller }) =>
    database.transact((work) => endSessions(work, [caller.sessionId])),
});
