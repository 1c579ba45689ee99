/** The codes that an instance with `registration = "invite"` takes. */
import { randomBytes } from 'node:crypto';
import type { Queries } from '@eludris/db';
import { notFound, type SignUpInvite, type SignUpInviteCreate } from '@eludris/todel';
import { logAction, type AdminWork } from '../audit/admin-log';

/** Enough to tell codes apart in the log, and too little to use one. */
const shortened = (code: string): string => `${code.slice(0, 4)}…`;

/** Those that still work, in the order of their codes. */
export const liveInvites = (
  db: Queries,
  { after = '', limit = 200 }: { after?: string; limit?: number },
): Promise<SignUpInvite[]> =>
  db
    .selectFrom('signup_invites')
    .selectAll()
    .where('code', '>', after)
    .where('uses_left', '>', 0)
    .where((eb) => eb('expires_at', 'is', null).or('expires_at', '>', Date.now()))
    .orderBy('code')
    .limit(limit)
    .execute();

export async function createInvite(
  work: AdminWork,
  { uses, days }: SignUpInviteCreate,
): Promise<SignUpInvite> {
  const invite = {
    code: randomBytes(8).toString('hex'),
    uses_left: uses ?? 1,
    expires_at: days ? Date.now() + days * 86_400_000 : null,
  };
  await work.db.insertInto('signup_invites').values(invite).execute();
  await logAction(work, 'INVITE_CREATE', null, `${shortened(invite.code)} for ${invite.uses_left}`);
  return invite;
}

export async function revokeInvite(work: AdminWork, typed: string): Promise<void> {
  const code = typed.trim().toLowerCase();
  const { numDeletedRows } = await work.db
    .deleteFrom('signup_invites')
    .where('code', '=', code)
    .executeTakeFirstOrThrow();
  if (numDeletedRows === 0n) throw notFound('There is no such sign-up code');
  await logAction(work, 'INVITE_REVOKE', null, shortened(code));
}
