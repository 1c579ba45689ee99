/** Which of our users visit which host. */
import { presentVisit, type Identity } from '@eludris/chat';
import { countRows, type Database, type Queries, type RowOf, type Work } from '@eludris/db';
import { findPeer } from '@eludris/federation';
import type { Id } from '@eludris/todel';
import { ownAccount, requireMayVisit, requireStillSignedIn } from '../../access';
import { requireRoom } from '../../limits';

export type VisitRow = RowOf<'visits'>;

export const findVisit = (db: Queries, user_id: Id, peer_id: Id): Promise<VisitRow | undefined> =>
  db
    .selectFrom('visits')
    .selectAll()
    .where((eb) => eb.and({ user_id, peer_id }))
    .executeTakeFirst();

/** Before the host hears of them, so that an erasure reaches it even if its answer is lost. */
export async function noteAsked(
  { db, newId, emit }: Work,
  user_id: Id,
  peer: RowOf<'peers'>,
): Promise<void> {
  requireMayVisit(await ownAccount(db, user_id));
  const { state, told_blocks } = (await findVisit(db, user_id, peer.id)) ?? {};
  if (state === 'VISITING') return;
  requireRoom('visits', await countRows(db, 'visits', { user_id, state: 'VISITING' }));
  await db
    .replaceInto('visits')
    .values({ user_id, peer_id: peer.id, state: 'ASKED', join_id: newId(), told_blocks })
    .execute();
  // Also moves our cursor on, by which the host tells this from a list that was made just before.
  emit({ to: [user_id] }, { op: 'VISIT_UPDATE', d: { ...presentVisit(peer), status: 'NONE' } });
}

export async function noteVisiting({ db, emit }: Work, user_id: Id, peer_id: Id): Promise<void> {
  const [visit, peer] = [await findVisit(db, user_id, peer_id), await findPeer(db, 'id', peer_id)];
  if (!peer || visit?.state !== 'ASKED') return;
  requireRoom('visits', await countRows(db, 'visits', { user_id, state: 'VISITING' }));
  await db
    .updateTable('visits')
    .set({ state: 'VISITING' })
    .where((eb) => eb.and({ user_id, peer_id }))
    .execute();
  emit({ to: [user_id], grant: [peer_id] }, { op: 'VISIT_UPDATE', d: presentVisit(peer) });
}

/** Does nothing if they have begun another visit since this one was read. */
export async function noteLeft(
  { db, emit }: Work,
  { user_id, peer_id, join_id }: VisitRow,
): Promise<void> {
  const [visit, peer] = [await findVisit(db, user_id, peer_id), await findPeer(db, 'id', peer_id)];
  if (!peer || visit?.join_id !== join_id || !['ASKED', 'VISITING'].includes(visit.state)) return;
  await db
    .updateTable('visits')
    .set({ state: 'LEFT' })
    .where((eb) => eb.and({ user_id, peer_id }))
    .execute();
  const revoke = visit.state === 'VISITING' ? [peer_id] : undefined;
  emit(
    { to: [user_id], revoke },
    { op: 'VISIT_UPDATE', d: { ...presentVisit(peer), status: 'NONE' } },
  );
}

/** Throws if the session has ended meanwhile, so that it never gets its ticket. */
export async function noteCall({ db }: Work, caller: Identity, peer_id: Id): Promise<void> {
  await requireStillSignedIn(db, caller);
  await db
    .updateTable('visits')
    .set({ call_session_id: caller.sessionId })
    .where((eb) => eb.and({ user_id: caller.userId, peer_id }))
    .execute();
}

/** Once the host has been told. Does nothing if they have joined with another session since. */
export async function forgetCall(
  { db }: Work,
  { user_id, peer_id, call_session_id }: VisitRow,
): Promise<void> {
  await db
    .updateTable('visits')
    .set({ call_session_id: null })
    .where((eb) => eb.and({ user_id, peer_id, call_session_id }))
    .execute();
}

/** Its next batch of events ends that. */
export const noteAway = ({ transact }: Database, peerId: Id): Promise<void> =>
  transact(async ({ db, emit }) => {
    const peer = await findPeer(db, 'id', peerId);
    const anyone = db
      .selectFrom('visits')
      .select('user_id')
      .where('peer_id', '=', peerId)
      .where('state', '=', 'VISITING')
      .limit(1);
    if (peer?.away !== 0 || !(await anyone.executeTakeFirst())) return;
    await db.updateTable('peers').set({ away: 1 }).where('id', '=', peerId).execute();
    emit({ to: [peerId] }, { op: 'VISIT_UPDATE', d: presentVisit({ ...peer, away: 1 }) });
  });
