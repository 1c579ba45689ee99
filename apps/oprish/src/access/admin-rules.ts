/** An admin acts on the instance. That gives no sight of any sphere or conversation. */
import { timingSafeEqual } from 'node:crypto';
import { standingIn, type Account } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import { forbidden, isAdmin, notFound, type Id } from '@eludris/todel';
import { ownAccount } from './account-rules';
import type { Guard } from './guarded-route';

export const administers: Guard<undefined> = {
  needs: "being one of the instance's admins",
  async check(db, userId) {
    if (!isAdmin(await ownAccount(db, userId ?? -1)))
      throw forbidden("Only the instance's admins may do this");
    return undefined;
  },
};

/** Those who can log in. */
export async function adminIds(db: Queries): Promise<Id[]> {
  const users = await db
    .selectFrom('users')
    .select(['id', 'permissions'])
    .where('permissions', '>', 0)
    .where('disabled', '=', 0)
    .where('deleted_at', 'is', null)
    .execute();
  return users.filter(isAdmin).map(({ id }) => id);
}

/** Whether this is the code that the start has printed, and it still makes the first admin. */
export async function isClaimCode(db: Queries, typed: string | null | undefined): Promise<boolean> {
  if (!typed) return false;
  const { claim_code } = await db
    .selectFrom('instance')
    .select('claim_code')
    .executeTakeFirstOrThrow();
  const [wanted, given] = [Buffer.from(claim_code ?? ''), Buffer.from(typed.trim().toLowerCase())];
  const isRight =
    claim_code !== null && wanted.length === given.length && timingSafeEqual(wanted, given);
  return isRight && (await adminIds(db)).length === 0;
}

export async function requireClaimCode(db: Queries, typed: string): Promise<void> {
  if (!(await isClaimCode(db, typed)))
    throw forbidden('This link is wrong, or the instance has an admin already');
}

/** A bot's token has no second factor, and is made to be put into scripts. */
export function requireMayBeAdmin({ bot_owner_id, handle }: Account): void {
  if (handle !== null) throw forbidden('A visitor cannot be an admin');
  if (bot_owner_id !== null) throw forbidden('A bot cannot be an admin');
}

/** What would lock an admin out, or get around their own second factor, takes another admin. */
export function requireOtherThanAdmin(adminId: Id | null, { id }: Account): void {
  if (adminId === id) throw forbidden('An admin cannot do this to their own account');
}

/** Only for removing it. */
export async function findAnySphere(db: Queries, reference: string): Promise<RowOf<'spheres'>> {
  const standing = await standingIn(db, reference.trim(), undefined);
  if (!standing) throw notFound(`There is no sphere ${reference}`);
  return standing.sphere;
}
