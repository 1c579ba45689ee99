/** Visitors who have left, or whose instance has been thrown out. Each step tells whether it found any work. */
import { findAccount } from '@eludris/chat';
import type { Database, Queries } from '@eludris/db';
import { endSomeFriendships } from '../people/relationships';
import { eraseAccount } from './erase';
import { leaveSome } from './places';

const leaver = (db: Queries) =>
  db
    .selectFrom('visitors')
    .select('user_id')
    .where('state', '=', 'LEAVING')
    .limit(1)
    .executeTakeFirst();

export async function seeVisitorsOut({ db, transact }: Database): Promise<boolean> {
  if (!(await leaver(db))) return false;
  await transact(async (work) => {
    const id = (await leaver(work.db))?.user_id;
    if (
      id === undefined ||
      (await leaveSome(work, id, { keepsDms: true })) ||
      (await endSomeFriendships(work, id))
    )
      return;
    await work.db
      .updateTable('visitors')
      .set({ state: 'GONE' })
      .where('user_id', '=', id)
      .execute();
  });
  return true;
}

const evicted = (db: Queries) =>
  db
    .selectFrom('peers')
    .select(['id', 'removing'])
    .where('removing', 'is not', null)
    .limit(1)
    .executeTakeFirst();

export async function removePeersVisitors({ db, transact }: Database): Promise<boolean> {
  if (!(await evicted(db))) return false;
  await transact(async (work) => {
    const peer = await evicted(work.db);
    if (!peer) return;
    const visitor = await work.db
      .selectFrom('visitors')
      .select('user_id')
      .where('peer_id', '=', peer.id)
      .limit(1)
      .executeTakeFirst();
    const account = visitor && (await findAccount(work.db, 'id', visitor.user_id));
    if (account) await eraseAccount(work, account, peer.removing === 'content');
    else
      await work.db
        .updateTable('peers')
        .set({ removing: null })
        .where('id', '=', peer.id)
        .execute();
  });
  return true;
}
