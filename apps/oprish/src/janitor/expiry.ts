/** Chores for what is kept only for a time. */
import { findAccount } from '@eludris/chat';
import { deleteSome, pruneLog, type Database, type Tables } from '@eludris/db';
import { ADDRESS_LIFETIME_MS, releaseFiles, TRANSIENT_CHECK_MS } from '@eludris/files';
import { firstIdAt } from '@eludris/todel';
import { sql } from 'kysely';
import { AUDIT_LIFETIME_MS } from '../audit/audit';
import { INTERACTION_LIFETIME_MS } from '../commands/asking';
import { eraseAccount } from '../erasure/erase';
import { KEY_LIFETIME_MS } from '../messages/idempotency';
import { LAST_SEND_LIFETIME_MS } from '../messages/slow-mode';
import { PROOF_LIFETIME_MS } from '../sign-in/identities';
import { BATCH, eventExpiry, type Chore } from './chore';

export const pruneEvents: Chore = async ({ config, database: { db, transact } }) => {
  const oldest = await db
    .selectFrom('events')
    .select(['seq', 'at'])
    .orderBy('seq')
    .limit(BATCH)
    .execute();
  const expiry = eventExpiry(config);
  const last = oldest.findLast(({ at }) => at < expiry);
  if (last) await transact((work) => pruneLog(work.db, last.seq));
  return oldest.length === BATCH && last === oldest.at(-1);
};

/** `column` holds an ID, which tells when the row was made. */
async function pruneOlder(
  { db, engine, transact }: Database,
  table: keyof Tables,
  column: string,
  lifetimeMs: number,
): Promise<boolean> {
  const isExpired = sql<boolean>`${sql.ref(column)} < ${firstIdAt(Date.now() - lifetimeMs)}`;
  const { rows } = await sql`select 1 from ${sql.table(table)} where ${isExpired} limit 1`.execute(
    db,
  );
  return (
    rows.length > 0 &&
    (await transact((work) => deleteSome(work.db, engine, table, isExpired, BATCH))) === BATCH
  );
}

export const forgetKeys: Chore = ({ database }) =>
  pruneOlder(database, 'idempotency_keys', 'message_id', KEY_LIFETIME_MS);

export const forgetInteractions: Chore = ({ database }) =>
  pruneOlder(database, 'interactions', 'id', INTERACTION_LIFETIME_MS);

export const forgetSends: Chore = ({ database }) =>
  pruneOlder(database, 'last_sends', 'message_id', LAST_SEND_LIFETIME_MS);

export const forgetProofs: Chore = ({ database }) =>
  pruneOlder(database, 'sign_in_proofs', 'id', PROOF_LIFETIME_MS);

export const forgetAddresses: Chore = ({ database }) =>
  pruneOlder(database, 'anonymous_uploads', 'file_id', ADDRESS_LIFETIME_MS);

export const pruneAuditLog: Chore = ({ database }) =>
  pruneOlder(database, 'audit_entries', 'id', AUDIT_LIFETIME_MS);

const FILES_BATCH = 100;

/** For files that nothing ever held, and those whose holder went with a whole sphere. */
export const checkTransientFiles: Chore = async ({ database: { db: pool, transact } }) => {
  const due = await pool
    .selectFrom('files')
    .select('id')
    .where('check_at', '<=', Date.now())
    .limit(FILES_BATCH)
    .execute();
  const ids = due.map(({ id }) => id);
  if (ids.length === 0) return false;
  await transact(async ({ db }) => {
    await releaseFiles(db, ids);
    await db
      .updateTable('files')
      .set({ check_at: Date.now() + TRANSIENT_CHECK_MS })
      .where('id', 'in', ids)
      .execute();
  });
  return true;
};

export const eraseUnverified: Chore = async ({ database, mailer }) => {
  // Without mail they have no way to verify.
  if (!mailer.isOn) return false;
  const overdue = await database.db
    .selectFrom('users')
    .select('id')
    .where('erase_at', '<', Date.now())
    .limit(1)
    .executeTakeFirst();
  if (!overdue) return false;
  await database.transact(async (work) => {
    const account = await findAccount(work.db, 'id', overdue.id);
    if (account?.erase_at) await eraseAccount(work, account);
  });
  return true;
};
