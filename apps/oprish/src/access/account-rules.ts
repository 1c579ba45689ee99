/** Who may get an account, and use one. */
import { findAccount, isLive, type Account } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import {
  forbidden,
  invalid,
  notFound,
  unauthorized,
  type Id,
  type Registration,
} from '@eludris/todel';
import { matchesHash } from '../passwords';

/** Throws unless the instance takes this sign-up. Gives the invite that it would use. */
export async function requireAdmission(
  db: Queries,
  registration: Registration,
  typed: string | null | undefined,
): Promise<string | undefined> {
  if (registration === 'open') return undefined;
  if (registration === 'closed') throw forbidden('This instance takes no new accounts');
  const code = typed?.trim().toLowerCase() ?? '';
  const invite = await db
    .selectFrom('signup_invites')
    .selectAll()
    .where('code', '=', code)
    .executeTakeFirst();
  if (!invite || invite.uses_left < 1 || (invite.expires_at ?? Infinity) <= Date.now()) {
    throw invalid(
      'invite',
      code
        ? 'This invite is unknown, used up or expired'
        : 'This instance needs an invite to sign up',
    );
  }
  return code;
}

export async function requirePassword(
  { password_hash: hash }: Account,
  password: string,
): Promise<void> {
  if (!hash || !(await matchesHash(password, hash))) throw unauthorized();
}

/** A password is checked before the transaction, as that is slow. It must still hold inside it. */
export async function requireUnchanged(
  db: Queries,
  { id, password_hash }: Account,
): Promise<Account> {
  const current = await findAccount(db, 'id', id);
  if (current?.password_hash !== password_hash) throw unauthorized();
  return current;
}

/** The account of a caller whose session was alive a moment ago. */
export async function ownAccount(db: Queries, userId: Id): Promise<Account> {
  const account = await findAccount(db, 'id', userId);
  if (!account) throw unauthorized();
  return account;
}

export function requireEnabled({ disabled, bot_owner_id }: Account): void {
  const what = bot_owner_id === null ? 'account' : 'bot';
  if (disabled) throw forbidden(`The instance's operator has disabled this ${what}`);
}

export function requireMayOwnBots({ bot_owner_id }: Account): void {
  if (bot_owner_id !== null) throw forbidden('A bot cannot own bots');
}

export async function requireOwnSession(db: Queries, userId: Id, sessionId: Id): Promise<void> {
  if (!(await isLive(db, { userId, sessionId }))) throw notFound();
}
