import type { Account } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import { truncate, type Id, type Session, type SessionCreate } from '@eludris/todel';
import { requireEnabled, requireUnchanged } from '../access';
import { dropCode } from './codes';
import { spendSecondFactor } from './second-factor';

/** Past this the oldest session ends. Refusing would lock out someone who never logs out. */
const MAX_SESSIONS = 100;

/** Their tokens stop working with the commit, and their sockets get LOGOUT on every gateway. */
export async function endSessions({ db, emit }: Work, ids: Id[]): Promise<void> {
  if (ids.length === 0) return;
  await db.deleteFrom('sessions').where('id', 'in', ids).execute();
  emit({ to: ids }, { op: 'LOGOUT' });
}

async function sessionIdsOf({ db }: Work, userId: Id): Promise<Id[]> {
  const rows = await db
    .selectFrom('sessions')
    .select('id')
    .where('user_id', '=', userId)
    .orderBy('id')
    .execute();
  return rows.map(({ id }) => id);
}

export async function endAllSessions(work: Work, userId: Id, except?: Id): Promise<void> {
  await endSessions(
    work,
    (await sessionIdsOf(work, userId)).filter((id) => id !== except),
  );
}

export async function startSession(
  work: Work,
  { id: user_id }: Account,
  device: Pick<SessionCreate, 'platform' | 'client'>,
  ip: string,
): Promise<Session> {
  await endSessions(work, (await sessionIdsOf(work, user_id)).slice(0, 1 - MAX_SESSIONS));
  // In lower case, some letters become two.
  const label = (text: string): string => truncate(text.toLowerCase(), 32);
  const session = {
    id: work.newId(),
    user_id,
    platform: label(device.platform),
    client: label(device.client),
    ip,
  };
  await work.db.insertInto('sessions').values(session).execute();
  return session;
}

export const sessionsOf = (db: Queries, userId: Id): Promise<Session[]> =>
  db
    .selectFrom('sessions')
    .select(['id', 'user_id', 'platform', 'client', 'ip'])
    .where('user_id', '=', userId)
    .orderBy('id')
    .execute();

/** For someone who has shown a password or a provider's proof. Neither gets around the second factor. */
export async function logIn(
  work: Work,
  account: Account,
  wanted: Pick<SessionCreate, 'platform' | 'client' | 'code'>,
  ip: string,
): Promise<Session> {
  requireEnabled(await requireUnchanged(work.db, account));
  await spendSecondFactor(work.db, account.id, wanted.code);
  return startSession(work, account, wanted, ip);
}

/** Whoever knew the old password, or could have reset it, is shut out. */
export async function setPassword(
  work: Work,
  userId: Id,
  password_hash: string,
  keptSession?: Id,
): Promise<void> {
  await work.db.updateTable('users').set({ password_hash }).where('id', '=', userId).execute();
  await dropCode(work.db, userId, 'reset');
  await endAllSessions(work, userId, keptSession);
}
