import { circleOf, IS_ONLINE, privateUser, publicUser, type Account } from '@eludris/chat';
import type { Queries, Tables, Work } from '@eludris/db';
import { forbidden, invalid, type Id, type Registration, type User } from '@eludris/todel';
import type { Insertable, Updateable } from 'kysely';
import { ownAccount, requireUntaken } from './credentials';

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

/** Throws unless the instance takes this sign-up. Gives the invite that it would use. */
export async function requireAdmission(
  db: Queries,
  registration: Registration,
  typed: string | null | undefined,
): Promise<string | undefined> {
  if (registration === 'open') return undefined;
  if (registration === 'closed') throw forbidden('This instance takes no new accounts');
  const code = typed?.trim().toLowerCase() ?? '';
  const invite = await db
    .selectFrom('signup_invites')
    .selectAll()
    .where('code', '=', code)
    .executeTakeFirst();
  if (!invite || invite.uses_left < 1 || (invite.expires_at ?? Infinity) <= Date.now()) {
    throw invalid(
      'invite',
      code
        ? 'This invite is unknown, used up or expired'
        : 'This instance needs an invite to sign up',
    );
  }
  return code;
}

export async function useInvite(db: Queries, code: string): Promise<void> {
  await db
    .updateTable('signup_invites')
    .set((eb) => ({ uses_left: eb('uses_left', '-', 1) }))
    .where('code', '=', code)
    .execute();
}
