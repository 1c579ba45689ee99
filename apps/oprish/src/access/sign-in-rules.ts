/** Which ways of showing who one is count, and for how long. */
import type { Account } from '@eludris/chat';
import type { Provider, Settings } from '@eludris/config';
import type { Queries, RowOf } from '@eludris/db';
import type { Caller } from '@eludris/http';
import { forbidden, invalid, type Id } from '@eludris/todel';

/** Long enough for a visit to a provider. */
const CONFIRMED_FOR_MS = 600_000;

export function requirePasswordsOn({ passwords }: Pick<Settings, 'passwords'>): void {
  if (!passwords) throw forbidden('This instance takes no passwords. Sign in through its provider');
}

/**
 * A mailbox must not stand in for a provider that has shut someone out. An address that is not
 * confirmed may be a stranger's, so it resets only a new account that the stranger could have made too.
 */
export const mayResetPassword = (
  { registration }: Pick<Settings, 'registration'>,
  { password_hash, verified, erase_at }: Account,
): boolean =>
  password_hash !== null && (verified === 1 || (erase_at !== null && registration === 'open'));

export async function confirmedUntil(db: Queries, { sessionId }: Caller): Promise<number | null> {
  const session = await db
    .selectFrom('sessions')
    .select('confirmed_at')
    .where('id', '=', sessionId)
    .executeTakeFirst();
  const until = (session?.confirmed_at ?? 0) + CONFIRMED_FOR_MS;
  return until > Date.now() ? until : null;
}

export async function requireConfirmed(db: Queries, caller: Caller): Promise<void> {
  if ((await confirmedUntil(db, caller)) === null)
    throw invalid('password', 'password is required, unless the session has just been confirmed');
}

/** `ownerId` is of the account that the proof's identity is linked to. */
export function requireConfirms(
  proof: RowOf<'sign_in_proofs'>,
  ownerId: Id | undefined,
  userId: Id,
): void {
  if (ownerId !== userId)
    throw forbidden('You signed in as someone who is not linked to this account');
  if (!proof.is_fresh)
    throw forbidden('The provider did not ask who you are. This takes a fresh sign-in');
}

export function requireCreatesAccounts({ name, createsAccounts }: Provider): void {
  if (!createsAccounts)
    throw forbidden(
      `No account here is linked to that one at ${name}. Log in, and link it in your settings`,
    );
}

export function requireAnotherWayIn(hasPassword: boolean, otherProviders: string[]): void {
  if (!hasPassword && otherProviders.length === 0)
    throw forbidden('This is your only way to log in');
}

export const refusedByProvider = ({ name }: Provider, why: string): Error =>
  forbidden(`${name} did not sign you in: ${why}`);
