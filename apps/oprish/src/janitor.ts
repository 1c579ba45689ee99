import { findAccount } from '@eludris/chat';
import { firstIdAt } from '@eludris/todel';
import { AUDIT_LIFETIME_MS } from './audit/audit';
import type { Context } from './context';
import { eraseAccount } from './erasure/erase';
import { KEY_LIFETIME_MS } from './messages/idempotency';
import { dropMessages } from './messages/removal';

/** Each round is short, so that it never keeps other writers or a shutdown waiting. */
const BATCH = 500;
const ROUND_MS = 1000;

/** Gives a gateway that was cut off a chance to catch up, even with a short resume window. */
const MIN_EVENT_LIFETIME_MS = 120_000;

/** Each chore looks before it writes, so that an idle instance leaves the disk alone. */
type Chore = (context: Context) => Promise<'more' | undefined>;

const pruneEvents: Chore = async ({ config, database: { db, transact } }) => {
  const expiry = Date.now() - Math.max(config.resumeWindowMs, MIN_EVENT_LIFETIME_MS);
  const oldest = await db
    .selectFrom('events')
    .select(['seq', 'at'])
    .orderBy('seq')
    .limit(BATCH)
    .execute();
  const last = oldest.findLast(({ at }) => at < expiry);
  if (!last) return;
  await transact((work) => work.db.deleteFrom('events').where('seq', '<=', last.seq).execute());
  return 'more';
};

const forgetKeys: Chore = async ({ database: { db, transact } }) => {
  const expired = await db
    .selectFrom('idempotency_keys')
    .select('key_hash')
    .where('message_id', '<', firstIdAt(Date.now() - KEY_LIFETIME_MS))
    .limit(BATCH)
    .execute();
  if (expired.length === 0) return;
  await transact((work) =>
    work.db
      .deleteFrom('idempotency_keys')
      .where(
        'key_hash',
        'in',
        expired.map((row) => row.key_hash),
      )
      .execute(),
  );
  return 'more';
};

const pruneAuditLog: Chore = async ({ database: { db, transact } }) => {
  const expired = await db
    .selectFrom('audit_entries')
    .select('id')
    .where('id', '<', firstIdAt(Date.now() - AUDIT_LIFETIME_MS))
    .limit(BATCH)
    .execute();
  if (expired.length === 0) return;
  await transact((work) =>
    work.db
      .deleteFrom('audit_entries')
      .where(
        'id',
        'in',
        expired.map(({ id }) => id),
      )
      .execute(),
  );
  return 'more';
};

const purgeDeletedChannels: Chore = async ({ database }) => {
  const channel = await database.db
    .selectFrom('deleted_channels')
    .select('id')
    .where('purged', '=', 0)
    .limit(1)
    .executeTakeFirst();
  if (!channel) return;
  await database.transact(async (work) => {
    const { db } = work;
    const rows = await db
      .selectFrom('messages')
      .select('id')
      .where('channel_id', '=', channel.id)
      .limit(BATCH)
      .execute();
    await dropMessages(
      work,
      rows.map(({ id }) => id),
    );
    if (rows.length < BATCH)
      await db
        .updateTable('deleted_channels')
        .set({ purged: 1 })
        .where('id', '=', channel.id)
        .execute();
  });
  return 'more';
};

const eraseUnverified: Chore = async ({ database, mailer }) => {
  // Without mail they have no way to verify.
  if (!mailer.isOn) return;
  const overdue = await database.db
    .selectFrom('users')
    .select('id')
    .where('erase_at', '<', Date.now())
    .limit(1)
    .executeTakeFirst();
  if (!overdue) return;
  await database.transact(async (work) => {
    const account = await findAccount(work.db, 'id', overdue.id);
    if (account?.erase_at) await eraseAccount(work, account);
  });
  return 'more';
};

/** Removes what has expired, or was left for later. Any number of processes may do so at once. */
export async function tidyUp(context: Context): Promise<void> {
  for (const chore of [
    pruneEvents,
    forgetKeys,
    pruneAuditLog,
    purgeDeletedChannels,
    eraseUnverified,
  ]) {
    const deadline = performance.now() + ROUND_MS;
    while ((await chore(context)) === 'more' && performance.now() < deadline);
  }
  await context.files.loose.collect();
}
