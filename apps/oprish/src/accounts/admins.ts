import { randomBytes } from 'node:crypto';
import type { Account } from '@eludris/chat';
import type { Database } from '@eludris/db';
import { ADMIN_BIT, type User } from '@eludris/todel';
import { adminIds, requireMayBeAdmin } from '../access';
import { logAction, type AdminWork } from '../audit/admin-log';
import { updateUser } from './users';

export async function setAdmin(
  work: AdminWork,
  account: Account,
  isOne: boolean,
  note?: string,
): Promise<User> {
  if (isOne) {
    requireMayBeAdmin(account);
    await work.db.updateTable('instance').set({ claim_code: null }).execute();
  }
  await logAction(work, isOne ? 'USER_PROMOTE' : 'USER_DEMOTE', account.id, note);
  const permissions = isOne ? account.permissions | ADMIN_BIT : account.permissions & ~ADMIN_BIT;
  // An admin is known to the operator, and must be able to act while mail does not work.
  return updateUser(work, account.id, { permissions, ...(isOne && { erase_at: null }) });
}

/** For someone who has shown the claim code. */
export const makeFirstAdmin = (work: Omit<AdminWork, 'adminId'>, account: Account): Promise<User> =>
  setAdmin({ ...work, adminId: account.id }, account, true, 'with the link from the start');

/** The code that makes the first admin, while there is none. Every process and every start gets the same. */
export async function claimCode({ db, transact }: Database): Promise<string | undefined> {
  if ((await adminIds(db)).length > 0) return undefined;
  const stored = async () =>
    (await db.selectFrom('instance').select('claim_code').executeTakeFirst())?.claim_code ??
    undefined;
  if (await stored()) return stored();
  await transact((work) =>
    work.db
      .updateTable('instance')
      .set({ claim_code: randomBytes(16).toString('hex') })
      .where('claim_code', 'is', null)
      .execute(),
  );
  return stored();
}
