/** Blocks of `name@host`. Each becomes an ordinary block as soon as that person has an account here. */
import { findAccount, type Account } from '@eludris/chat';
import { countRows, type Queries, type Work } from '@eludris/db';
import { DELETED_USER_ID, readHandle, type Id } from '@eludris/todel';
import { LIMITS, requireRoom } from '../limits';
import { relate } from './relationships';

export const BLOCKS_PER_TURN = 20;

export async function holderOf(
  db: Queries,
  ownHost: string,
  handle: string,
): Promise<Account | undefined> {
  const { name = '', host } = readHandle(handle) ?? {};
  return host === ownHost ? findAccount(db, 'username', name) : findAccount(db, 'handle', handle);
}

async function apply(work: Work, user_id: Id, handle: string, other: Account): Promise<void> {
  const { db } = work;
  await db
    .updateTable('blocked_handles')
    .set({ other_id: other.id })
    .where((eb) => eb.and({ user_id, handle }))
    .execute();
  // One user's full list must not keep someone else from arriving.
  const hasRoom =
    (await countRows(db, 'relationships', { user_id, status: 'BLOCKED' })) <
    LIMITS.relationships.max;
  if (hasRoom && other.id !== user_id && other.id > DELETED_USER_ID)
    await relate(work, user_id, other, 'block');
}

export async function blockHandle(
  work: Work,
  ownHost: string,
  user_id: Id,
  handle: string,
): Promise<void> {
  const { db, emit } = work;
  if ((await countRows(db, 'blocked_handles', { user_id, handle })) === 0) {
    requireRoom('relationships', await countRows(db, 'blocked_handles', { user_id }));
    await db.insertInto('blocked_handles').values({ user_id, handle }).execute();
    emit({ to: [user_id] }, { op: 'HANDLE_BLOCK_UPDATE', d: { handle, blocked: true } });
  }
  const other = await holderOf(db, ownHost, handle);
  if (other) await apply(work, user_id, handle, other);
}

export async function unblockHandle(
  work: Work,
  ownHost: string,
  user_id: Id,
  handle: string,
): Promise<void> {
  const { db, emit } = work;
  const row = await db
    .selectFrom('blocked_handles')
    .select('other_id')
    .where((eb) => eb.and({ user_id, handle }))
    .executeTakeFirst();
  if (row) {
    await db
      .deleteFrom('blocked_handles')
      .where((eb) => eb.and({ user_id, handle }))
      .execute();
    emit({ to: [user_id] }, { op: 'HANDLE_BLOCK_UPDATE', d: { handle, blocked: false } });
  }
  // They may have another name by now.
  const other = await (row?.other_id
    ? findAccount(db, 'id', row.other_id)
    : holderOf(db, ownHost, handle));
  if (other && other.id !== user_id) await relate(work, user_id, other, 'unblock');
}

/** For a visitor who has arrived, or has a new name. Tells whether more blocks may be waiting for them. */
export async function applyWaitingBlocks(work: Work, visitorId: Id): Promise<boolean> {
  const visitor = await findAccount(work.db, 'id', visitorId);
  if (!visitor?.handle) return false;
  const rows = await work.db
    .selectFrom('blocked_handles')
    .innerJoin('users', 'users.id', 'blocked_handles.user_id')
    .select('user_id')
    .where('blocked_handles.handle', '=', visitor.handle)
    .where((eb) => eb('other_id', 'is', null).or('other_id', '!=', visitorId))
    .where('deleted_at', 'is', null)
    .limit(BLOCKS_PER_TURN)
    .execute();
  for (const { user_id } of rows) await apply(work, user_id, visitor.handle, visitor);
  return rows.length === BLOCKS_PER_TURN;
}
