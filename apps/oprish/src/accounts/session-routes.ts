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
import { endSessions, startSession } from './sessions';

export const createSession = route({
  method: 'POST',
  path: '/sessions',
  summary: 'Log in.',
  bucket: 'create_session',
  body: SessionCreate,
  response: { status: 201, schema: SessionCreated },
  async handler({ database, tokens }, { body, client, meter }) {
    const identifier = asTyped(body.identifier);
    const account = await findAccount(
      database.db,
      identifier.includes('@') ? 'email' : 'username',
      identifier,
    );
    if (!account) throw notFound();

    // Guesses count against the account too, from whatever address. A right one is given back.
    const guesses = meter('create_session', { subject: `${account.id}`, quiet: true });
    const { windowStart } = await guesses.charge({ requests: 1 });
    await requirePassword(account, body.password);
    await guesses.charge({ requests: -1, window: windowStart });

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
