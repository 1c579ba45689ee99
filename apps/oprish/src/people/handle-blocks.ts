/**
 * Blocks of people who need not have an account here. A block is pinned to the first person whom it
 * is found to mean, and becomes an ordinary block whenever that person has an account.
 */
import { findAccount, type Account } from '@eludris/chat';
import { countRows, type Queries, type RowOf, type Work } from '@eludris/db';
import { DELETED_USER_ID, homeOf, readHandle, type Id } from '@eludris/todel';
import { requireRoom } from '../limits';
import { forgetBlock, relate } from './relationships';

export type BlockRow = RowOf<'blocked_handles'>;
export type BlockKey = Pick<BlockRow, 'user_id' | 'handle'>;

/** Someone from another instance, whatever they are called. */
export interface Person {
  peer_id: Id;
  home_id: Id;
  token: string | null;
}

const findBlock = (db: Queries, { user_id, handle }: BlockKey): Promise<BlockRow | undefined> =>
  db
    .selectFrom('blocked_handles')
    .selectAll()
    .where((eb) => eb.and({ user_id, handle }))
    .executeTakeFirst();

export async function updateBlock(
  db: Queries,
  { user_id, handle }: BlockKey,
  changes: Partial<BlockRow>,
): Promise<void> {
  await db
    .updateTable('blocked_handles')
    .set(changes)
    .where((eb) => eb.and({ user_id, handle }))
    .execute();
}

const personIn = ({ peer_id, home_id, token }: BlockRow): Person | undefined =>
  peer_id === null || home_id === null ? undefined : { peer_id, home_id, token };

const personOf = (db: Queries, userId: Id): Promise<Person | undefined> =>
  db
    .selectFrom('visitors')
    .select(['peer_id', 'home_id', 'block_token as token'])
    .where('user_id', '=', userId)
    .executeTakeFirst();

const isSame = (one: Person, other: Person): boolean =>
  one.peer_id === other.peer_id && one.home_id === other.home_id;

async function accountOf(db: Queries, { peer_id, home_id }: Person): Promise<Account | undefined> {
  const visitor = await db
    .selectFrom('visitors')
    .select('user_id')
    .where((eb) => eb.and({ peer_id, home_id }))
    .executeTakeFirst();
  return visitor && findAccount(db, 'id', visitor.user_id);
}

export async function holderOf(
  db: Queries,
  ownHost: string,
  handle: string,
): Promise<Account | undefined> {
  const { name = '', host } = readHandle(handle) ?? {};
  return host === ownHost ? findAccount(db, 'username', name) : findAccount(db, 'handle', handle);
}

/** Does nothing if the block has been lifted, or pinned to someone else, since it was read. */
export async function applyBlock(work: Work, key: BlockKey, otherId: Id): Promise<void> {
  const { db } = work;
  const { user_id } = key;
  const [row, other] = [await findBlock(db, key), await findAccount(db, 'id', otherId)];
  const [pinned, person] = [row && personIn(row), await personOf(db, otherId)];
  if (!row || !other || (pinned && !(person && isSame(pinned, person)))) return;
  await updateBlock(db, key, { ...person, token: person?.token ?? row.token, other_id: otherId });
  if (otherId === user_id || otherId <= DELETED_USER_ID) return;
  // An erasure that is under way has yet to take the user's blocks.
  if (!(await findAccount(db, 'id', user_id))) return;
  await relate(work, user_id, other, 'block', { isCounted: true });
  if (row.kind === 'ERASED') await forgetBlock(work, row);
}

const announce = ({ emit }: Work, { user_id, handle }: BlockKey): void =>
  emit({ to: [user_id] }, { op: 'HANDLE_BLOCK_UPDATE', d: { handle, blocked: true } });

/** Stores what their home has said of whom a block means. */
export async function pinBlock(work: Work, key: BlockKey, person: Person): Promise<void> {
  const row = await findBlock(work.db, key);
  const pinned = row && personIn(row);
  if (!row || (pinned && !isSame(pinned, person))) return;
  const token = person.token ?? row.token;
  await updateBlock(work.db, key, { ...person, token, ...(token && { ask_at: null }) });
  // The event also has each host told.
  if (!pinned || token !== row.token) announce(work, key);
  const other = await accountOf(work.db, person);
  if (other) await applyBlock(work, key, other.id);
}

/** Frees a handle for its new holder, and keeps the block of who had it. */
async function moveAside(work: Work, row: BlockRow, { home_id }: Person): Promise<void> {
  const name = row.handle.slice(0, Math.min(19, row.handle.indexOf('@')));
  const moved = { ...row, handle: `${name}-${home_id.toString(36)}@${homeOf(row) ?? ''}` };
  await forgetBlock(work, row);
  await work.db.replaceInto('blocked_handles').values(moved).execute();
  announce(work, moved);
}

/** `found` is who has the handle by their home's word. Without that, it is who last had it here. */
export async function blockHandle(work: Work, key: BlockKey, found?: Person): Promise<void> {
  const { db } = work;
  const holder = found ? undefined : await findAccount(db, 'handle', key.handle);
  const person = found ?? (holder && (await personOf(db, holder.id)));
  const row = await findBlock(db, key);
  const pinned = row && personIn(row);
  const hasPassedOn = pinned && person && !isSame(pinned, person);
  if (!row || hasPassedOn) {
    const { user_id } = key;
    requireRoom('relationships', await countRows(db, 'blocked_handles', { user_id }));
    if (hasPassedOn) await moveAside(work, row, pinned);
    await db
      .insertInto('blocked_handles')
      .values({ ...key, ...person, ask_at: Date.now() })
      .execute();
    announce(work, key);
  }
  if (person) await pinBlock(work, key, person);
}

/** Takes the handle that was blocked, or the one that its person has now. */
export async function unblockHandle(
  work: Work,
  ownHost: string,
  key: BlockKey,
  found?: Person,
): Promise<void> {
  const { db } = work;
  const { user_id } = key;
  const row = await findBlock(db, key);
  const person = (row && personIn(row)) ?? found;
  if (row) await forgetBlock(work, row);
  if (person) {
    const { peer_id, home_id } = person;
    const twins = await db
      .selectFrom('blocked_handles')
      .selectAll()
      .where((eb) => eb.and({ user_id, peer_id, home_id }))
      .execute();
    for (const twin of twins) await forgetBlock(work, twin);
  }
  const other = await (person ? accountOf(db, person) : holderOf(db, ownHost, key.handle));
  if (other && other.id !== user_id) await relate(work, user_id, other, 'unblock');
}

/** For one that a visitor's home has stopped sending. Another of theirs may mean the same person. */
export async function liftBlock(work: Work, key: BlockKey): Promise<void> {
  const row = await findBlock(work.db, key);
  if (!row) return;
  await forgetBlock(work, row);
  const { user_id, other_id } = row;
  if (other_id === null || other_id === user_id) return;
  const other = await findAccount(work.db, 'id', other_id);
  if (other && (await countRows(work.db, 'blocked_handles', { user_id, other_id })) === 0)
    await relate(work, user_id, other, 'unblock');
}
