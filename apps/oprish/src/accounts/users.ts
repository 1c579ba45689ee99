import { circleOf, IS_ONLINE, privateUser, publicUser, type Account } from '@eludris/chat';
import type { Queries, Tables, Work } from '@eludris/db';
import { type Id, type User } from '@eludris/todel';
import type { Insertable, Updateable } from 'kysely';
import { ownAccount } from '../access';
import { requireUntaken } from './credentials';

export async function createUser(
  { db, newId }: Work,
  user: Omit<Insertable<Tables['users']>, 'id'>,
): Promise<Account> {
  await requireUntaken(db, { username: user.username, email: user.email ?? undefined });
  const id = newId();
  await db
    .insertInto('users')
    .values({ id, ...user })
    .execute();
  return ownAccount(db, id);
}

export const botsOf = (db: Queries, ownerId: Id): Promise<Account[]> =>
  db
    .selectFrom('users')
    .selectAll()
    .select(IS_ONLINE)
    .where('bot_owner_id', '=', ownerId)
    .orderBy('id')
    .execute();

/** Saves changes, tells the user and their circle, and gives the user's own view. */
export async function updateUser(
  { db, emit }: Work,
  id: Id,
  changes: Updateable<Tables['users']>,
): Promise<User> {
  await db.updateTable('users').set(changes).where('id', '=', id).execute();
  const account = await ownAccount(db, id);
  emit({ to: [id] }, { op: 'USER_UPDATE', d: privateUser(account) });
  emit({ to: await circleOf(db, id), except: id }, { op: 'USER_UPDATE', d: publicUser(account) });
  return privateUser(account);
}

export async function useInvite(db: Queries, code: string): Promise<void> {
  await db
    .updateTable('signup_invites')
    .set((eb) => ({ uses_left: eb('uses_left', '-', 1) }))
    .where('code', '=', code)
    .execute();
}
