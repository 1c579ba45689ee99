/** In an encrypted sphere one use of an invite pays for two steps: joining, and entering the roster. */
import type { Queries, RowOf } from '@eludris/db';
import type { Id } from '@eludris/todel';

type Invite = RowOf<'invites'>;

export async function spendUse(db: Queries, { code, uses_left }: Invite): Promise<void> {
  if (uses_left === 1) await db.deleteFrom('invites').where('code', '=', code).execute();
  else if (uses_left)
    await db
      .updateTable('invites')
      .set({ uses_left: uses_left - 1 })
      .where('code', '=', code)
      .execute();
}

/** So that the newcomer can take the second step even if theirs was the last use. */
export async function recordUse(
  db: Queries,
  { code, sphere_id, creator_id, expires_at }: Invite,
  user_id: Id,
): Promise<void> {
  await db
    .replaceInto('invite_uses')
    .values({ sphere_id, user_id, code, creator_id, expires_at })
    .execute();
}

/** Also for those who have only taken the first step. */
export async function endInvites(
  db: Queries,
  which: Pick<Invite, 'sphere_id'> & (Pick<Invite, 'code'> | Pick<Invite, 'creator_id'>),
): Promise<void> {
  for (const table of ['invites', 'invite_uses'] as const)
    await db
      .deleteFrom(table)
      .where((eb) => eb.and(which))
      .execute();
}
