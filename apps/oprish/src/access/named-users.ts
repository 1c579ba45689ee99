import { findAccount, isId, toId, type Account } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { notFound, readHandle, unauthorized, type Id } from '@eludris/todel';

export async function findNamed(db: Queries, typed: string): Promise<Account | undefined> {
  const handle = readHandle(typed);
  const visitor = handle && (await findAccount(db, 'handle', `${handle.name}@${handle.host}`));
  return visitor ?? findAccount(db, 'username', typed.trim().toLowerCase());
}

/** Reads a `:user` parameter: `@me`, an ID, a username or a visitor's handle. */
export async function findUser(
  db: Queries,
  reference: string,
  callerId: Id | undefined,
): Promise<Account> {
  if (reference === '@me' && callerId === undefined) throw unauthorized();
  const id = reference === '@me' ? callerId : isId(reference) ? toId(reference) : undefined;
  const user = await (id === undefined ? findNamed(db, reference) : findAccount(db, 'id', id));
  if (!user) throw notFound();
  return user;
}
