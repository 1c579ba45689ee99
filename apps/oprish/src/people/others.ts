import type { Account } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { DELETED_USER_ID, invalid, type Id } from '@eludris/todel';
import { findUser } from '../access';

/** A real account that is not the caller's. */
export async function findOther(db: Queries, reference: string, callerId: Id): Promise<Account> {
  const user = await findUser(db, reference, callerId);
  if (user.id === callerId) throw invalid('user', 'That is you');
  if (user.id <= DELETED_USER_ID) throw invalid('user', 'That is a built-in account');
  return user;
}
