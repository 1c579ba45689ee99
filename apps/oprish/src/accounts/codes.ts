import { randomInt } from 'node:crypto';
import type { Queries, RowOf } from '@eludris/db';
import { invalid, type ApiError, type Id } from '@eludris/todel';

type Purpose = RowOf<'codes'>['purpose'];

const DAY_MS = 86_400_000;
export const VERIFY_WITHIN_MS = 7 * DAY_MS;
const LIFETIME_MS: Record<Purpose, number> = { verify: VERIFY_WITHIN_MS, reset: DAY_MS };
const MAX_ATTEMPTS = 5;

export const wrongCode = (): ApiError =>
  invalid('code', `The code is wrong, or no longer works. Each allows ${MAX_ATTEMPTS} attempts`);

export async function liveCode(
  db: Queries,
  user_id: Id,
  purpose: Purpose,
): Promise<number | undefined> {
  const row = await db
    .selectFrom('codes')
    .selectAll()
    .where((eb) => eb.and({ user_id, purpose }))
    .executeTakeFirst();
  return row && row.attempts < MAX_ATTEMPTS && row.expires_at > Date.now() ? row.code : undefined;
}

/** Replaces any earlier code for the same purpose. */
export async function issueCode(db: Queries, user_id: Id, purpose: Purpose): Promise<number> {
  const code = randomInt(100_000, 1_000_000);
  await db
    .replaceInto('codes')
    .values({ user_id, purpose, code, expires_at: Date.now() + LIFETIME_MS[purpose] })
    .execute();
  return code;
}

export async function dropCode(db: Queries, user_id: Id, purpose: Purpose): Promise<void> {
  await db
    .deleteFrom('codes')
    .where((eb) => eb.and({ user_id, purpose }))
    .execute();
}

/** Says whether a guess was right. It does not throw, since a wrong attempt must be committed. */
export async function redeemCode(
  db: Queries,
  user_id: Id,
  purpose: Purpose,
  guess: number,
): Promise<boolean> {
  if ((await liveCode(db, user_id, purpose)) === guess) {
    await dropCode(db, user_id, purpose);
    return true;
  }
  await db
    .updateTable('codes')
    .set((eb) => ({ attempts: eb('attempts', '+', 1) }))
    .where((eb) => eb.and({ user_id, purpose }))
    .execute();
  return false;
}
