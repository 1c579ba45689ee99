/**
 * An erased visitor still has an account at home, and can come back. What held against them is kept
 * under their home and their ID there, and is theirs again before they can act.
 */
import type { Account } from '@eludris/chat';
import type { Queries, RowOf, Work } from '@eludris/db';
import { homeOf, type Id } from '@eludris/todel';
import { sql } from 'kysely';

const SANCTIONS_PER_TURN = 50;

/** The sphere of a sanction that is the whole instance's. */
const NO_SPHERE = 0;

type Visitor = Pick<RowOf<'visitors'>, 'user_id' | 'peer_id' | 'home_id'>;

/** A block of their account goes with that, so it becomes a block of a handle that tells no name. */
async function keepBlocks(
  { db, emit }: Work,
  { user_id, peer_id, home_id, block_token }: RowOf<'visitors'>,
  host: string,
): Promise<void> {
  const handle = `deleted-user-${user_id.toString(36)}@${host}`;
  const blockers = await db
    .selectFrom('relationships')
    .select('user_id')
    .where((eb) => eb.and({ other_id: user_id, status: 'BLOCKED' }))
    .where(
      'user_id',
      'not in',
      db
        .selectFrom('blocked_handles')
        .select('user_id')
        .where((eb) => eb.and({ peer_id, home_id })),
    )
    .execute();
  if (blockers.length === 0) return;
  const to = blockers.map((row) => row.user_id);
  const block = { handle, kind: 'ERASED', peer_id, home_id, token: block_token } as const;
  while (blockers.length > 0)
    await db
      .replaceInto('blocked_handles')
      .values(blockers.splice(0, 1000).map((row) => ({ ...row, ...block })))
      .execute();
  emit({ to }, { op: 'HANDLE_BLOCK_UPDATE', d: { handle, blocked: true } });
}

/** Does nothing for a user of our own. */
export async function keepSanctions(work: Work, account: Account): Promise<void> {
  const { db } = work;
  const visitor = await db
    .selectFrom('visitors')
    .selectAll()
    .where('user_id', '=', account.id)
    .executeTakeFirst();
  if (!visitor) return;
  const { user_id, peer_id, home_id } = visitor;
  for (const [kind, table, columns] of [
    ['BAN', 'bans', sql`reason`],
    ['TIMEOUT', 'timeouts', sql`reason, timeout_until`],
    ['VOICE', 'voice_sanctions', sql`mute, deaf`],
  ] as const)
    await sql`replace into kept_sanctions (peer_id, home_id, kind, sphere_id, ${columns})
      select ${peer_id}, ${home_id}, ${kind}, sphere_id, ${columns} from ${sql.table(table)}
      where user_id = ${user_id} ${kind === 'TIMEOUT' ? sql`and timeout_until > ${Date.now()}` : sql``}`.execute(
      db,
    );
  if (account.disabled)
    await db
      .replaceInto('kept_sanctions')
      .values({ peer_id, home_id, kind: 'DISABLED', sphere_id: NO_SPHERE })
      .execute();
  await keepBlocks(work, visitor, homeOf(account) ?? '');
}

async function restore(
  { db, emit }: Work,
  user_id: Id,
  { kind, sphere_id, reason, timeout_until, mute, deaf }: RowOf<'kept_sanctions'>,
): Promise<unknown> {
  const key = { sphere_id, user_id };
  switch (kind) {
    case 'DISABLED':
      return db.updateTable('users').set({ disabled: 1 }).where('id', '=', user_id).execute();
    case 'BAN':
      emit({ to: [sphere_id] }, { op: 'BAN_CREATE', d: key });
      return db
        .replaceInto('bans')
        .values({ ...key, reason })
        .execute();
    case 'TIMEOUT':
      return db
        .replaceInto('timeouts')
        .values({ ...key, reason, timeout_until })
        .execute();
    case 'VOICE':
      return db
        .replaceInto('voice_sanctions')
        .values({ ...key, mute, deaf })
        .execute();
  }
}

const someKeptSanctions = (
  db: Queries,
  { peer_id, home_id }: Visitor,
): Promise<RowOf<'kept_sanctions'>[]> =>
  db
    .selectFrom('kept_sanctions')
    .selectAll()
    .where((eb) => eb.and({ peer_id, home_id }))
    .limit(SANCTIONS_PER_TURN)
    .execute();

/** Gives some back to their new account. Tells whether there may be more. */
export async function restoreSomeSanctions(work: Work, visitor: Visitor): Promise<boolean> {
  const rows = await someKeptSanctions(work.db, visitor);
  for (const row of rows) {
    const { peer_id, home_id, kind, sphere_id } = row;
    await restore(work, visitor.user_id, row);
    await work.db
      .deleteFrom('kept_sanctions')
      .where((eb) => eb.and({ peer_id, home_id, kind, sphere_id }))
      .execute();
  }
  return rows.length === SANCTIONS_PER_TURN;
}
