/** What a host has for our users' devices, and for our admins. */
import { findAccount } from '@eludris/chat';
import { countRows } from '@eludris/db';
import type { ForwardedReport, NoticeBatch, Peer } from '@eludris/federation';
import { noticeFrom, notFound, SYSTEM_USER_ID } from '@eludris/todel';
import { adminIds } from '../../access';
import { requireRoom } from '../../limits';
import type { Tools } from '../tools';
import { findVisit } from './visits';

const USERS_AT_ONCE = 500;

export async function takeNotices(
  { door, pusher, recipients }: Tools,
  peer: Peer,
  { notices }: NoticeBatch,
): Promise<void> {
  const named = notices.flatMap(({ to }) => to);
  await door.charge(peer, 'events', 'notices', { requests: named.length });
  const visiting = await recipients.among(peer.id, named);
  for (const { to, notice } of notices) {
    const userIds = [...new Set(to)].filter((id) => visiting.has(id));
    while (userIds.length > 0)
      await pusher.passOn(userIds.splice(0, USERS_AT_ONCE), noticeFrom(peer.host, notice));
  }
}

export const takeReport = (
  { database }: Tools,
  peer: Peer,
  { user_id, reason, evidence }: ForwardedReport,
): Promise<void> =>
  database.transact(async ({ db, newId, emit }) => {
    // Or a peer could find out who has an account here.
    const accused =
      (await findVisit(db, user_id, peer.id)) && (await findAccount(db, 'id', user_id));
    if (!accused) throw notFound('Nobody with this ID has visited you');
    requireRoom(
      'reports',
      await countRows(db, 'reports', { reporter_id: SYSTEM_USER_ID, peer_id: peer.id }),
    );
    const id = newId();
    await db
      .insertInto('reports')
      .values({
        id,
        peer_id: peer.id,
        reporter_id: SYSTEM_USER_ID,
        type: 'USER',
        target_id: user_id,
        accused_id: user_id,
        reason,
        evidence,
      })
      .execute();
    emit({ to: await adminIds(db) }, { op: 'REPORT_CREATE', d: { report_id: id } });
  });
