/** A visitor has one session and no token, so that whatever ends sessions or checks them applies to visitors too. */
import type { Identity } from '@eludris/chat';
import { countRows, type Queries, type Work } from '@eludris/db';
import type { Dependencies } from '@eludris/http';
import { forbidden, type Id } from '@eludris/todel';
import { findPeer, requireAllowed, type Peer } from './peers';
import { Refusal } from './refusal';

async function admittedVisitor(
  db: Queries,
  peer: Peer,
  homeId: Id,
): Promise<{ userId: Id; sessionId: Id | null }> {
  const visitor = await db
    .selectFrom('visitors')
    .innerJoin('users', 'users.id', 'visitors.user_id')
    .leftJoin('sessions', 'sessions.user_id', 'visitors.user_id')
    .select(['users.id as userId', 'sessions.id as sessionId', 'state', 'disabled'])
    .where('peer_id', '=', peer.id)
    .where('home_id', '=', homeId)
    .executeTakeFirst();
  if (visitor?.disabled) throw forbidden("The instance's operator has disabled this visitor");
  if (visitor?.state === 'DISABLED') throw forbidden('This account has been disabled at its home');
  if (visitor?.state !== 'HERE')
    throw new Refusal('This user is not visiting', { refusal: 'visitor' });
  return visitor;
}

export async function callerFor(
  { config, database }: Pick<Dependencies, 'config' | 'database'>,
  peer: Peer,
  homeId: Id,
): Promise<Identity> {
  const known = await admittedVisitor(database.db, peer, homeId);
  if (known.sessionId !== null) return { userId: known.userId, sessionId: known.sessionId };
  return database.transact(async (work) => {
    requireAllowed(config.federation, (await findPeer(work.db, 'id', peer.id)) ?? peer);
    const { userId } = await admittedVisitor(work.db, peer, homeId);
    return { userId, sessionId: await ensureSession(work, userId) };
  });
}

/** It has the visitor's own ID, so that what is said to that session alone reaches them. */
export async function ensureSession({ db }: Work, id: Id): Promise<Id> {
  if ((await countRows(db, 'sessions', { id })) === 0)
    await db
      .insertInto('sessions')
      .values({ id, user_id: id, platform: 'federation', client: 'federation', ip: '' })
      .execute();
  return id;
}
