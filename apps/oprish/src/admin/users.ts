import { setImmediate as nextTick } from 'node:timers/promises';
import { findAccount, IS_ONLINE, privateUser, publicUser, type Account } from '@eludris/chat';
import { toFlag, type Queries } from '@eludris/db';
import {
  DELETED_USER_ID,
  invalid,
  notFound,
  timeOfId,
  type AdminUser,
  type Id,
} from '@eludris/todel';
import { sql } from 'kysely';
import { findNamed, requireOtherThanAdmin } from '../access';
import { asTyped } from '../accounts/credentials';
import { dropSecondFactor } from '../accounts/second-factor';
import { endAllSessions } from '../accounts/sessions';
import { botsOf } from '../accounts/users';
import { logAction, type AdminWork } from '../audit/admin-log';
import { eraseAccount } from '../erasure/erase';

/** No index finds a part of a name, so a search reads this many accounts at a time. */
const SCAN_ROWS = 5000;

const idIn = (text: string): Id | undefined => (/^\d{1,16}$/.test(text) ? Number(text) : undefined);

/** By ID, username, handle or e-mail address. */
export async function accountNamed(db: Queries, typed: string): Promise<Account> {
  const text = asTyped(typed);
  const id = idIn(text);
  const [byAddress, byName] =
    id === undefined ? [await findAccount(db, 'email', text), await findNamed(db, text)] : [];
  if (byAddress && byName)
    throw invalid(
      'user',
      `${text} is the address of user ${byAddress.id}, and the handle of visitor ${byName.id}. Use an ID`,
    );
  const account = id === undefined ? (byAddress ?? byName) : await findAccount(db, 'id', id);
  if (!account || account.id <= DELETED_USER_ID) throw notFound(`There is no user ${typed}`);
  return account;
}

/** The newest first. `query` is an ID, or a part of a username or an address. */
export async function findUsers(
  db: Queries,
  {
    query = '',
    before = Number.MAX_SAFE_INTEGER,
    limit = 50,
  }: { query?: string; before?: Id; limit?: number },
): Promise<AdminUser[]> {
  const text = asTyped(query);
  const found: AdminUser[] = [];
  for (let end = before; end > DELETED_USER_ID + 1 && found.length < limit; await nextTick()) {
    const earlier = db.selectFrom('users').where('id', '<', end).orderBy('id', 'desc');
    const start =
      (await earlier.select('id').offset(SCAN_ROWS).limit(1).executeTakeFirst())?.id ?? 0;
    const rows = await earlier
      .leftJoin('storage_usage', 'storage_usage.owner_id', 'users.id')
      .selectAll('users')
      .select([IS_ONLINE, 'bytes'])
      .where('id', '>', Math.max(start, DELETED_USER_ID))
      .where('deleted_at', 'is', null)
      .where(
        sql<boolean>`(id = ${idIn(text) ?? -1} or instr(username, ${text}) > 0 or instr(coalesce(email, handle), ${text}) > 0)`,
      )
      .limit(limit - found.length)
      .execute();
    for (const row of rows) {
      found.push({
        user: publicUser(row),
        email: row.email,
        verified: row.verified === 1,
        disabled: row.disabled === 1,
        created_at: timeOfId(row.id),
        stored_bytes: row.bytes ?? 0,
      });
    }
    end = start + 1;
  }
  return found;
}

/** Their bots too. */
export async function setDisabled(
  work: AdminWork,
  account: Account,
  disabled: boolean,
): Promise<void> {
  requireOtherThanAdmin(work.adminId, account);
  for (const each of [account, ...(await botsOf(work.db, account.id))]) {
    await work.db
      .updateTable('users')
      .set({ disabled: toFlag(disabled) })
      .where('id', '=', each.id)
      .execute();
    // A webhook's check reads this, so it must change with an event.
    work.emit({ to: [each.id] }, { op: 'USER_UPDATE', d: privateUser(each) });
    if (disabled) await endAllSessions(work, each.id);
  }
  await logAction(work, disabled ? 'USER_DISABLE' : 'USER_ENABLE', account.id);
}

export async function eraseUser(
  work: AdminWork,
  account: Account,
  withContent: boolean,
): Promise<void> {
  requireOtherThanAdmin(work.adminId, account);
  await eraseAccount(work, account, withContent);
  await logAction(work, 'USER_ERASE', account.id, withContent ? 'with content' : undefined);
}

/** For someone who has lost both their app and their recovery codes. */
export async function resetTwoFactor(work: AdminWork, account: Account): Promise<void> {
  requireOtherThanAdmin(work.adminId, account);
  await dropSecondFactor(work.db, account.id);
  await logAction(work, 'TWO_FACTOR_RESET', account.id);
}
