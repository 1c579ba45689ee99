/** Who may get an account, and use one. */
import { findAccount, isLive, type Account } from '@eludris/chat';
import type { Settings } from '@eludris/config';
import type { Queries } from '@eludris/db';
import { confirmFirst, type Caller } from '@eludris/http';
import {
  forbidden,
  invalid,
  notFound,
  unauthorized,
  type AccountEdit,
  type Id,
} from '@eludris/todel';
import { hashPassword, matchesHash } from '../passwords';
import { findInvite, type InviteAccess } from './sphere-guards';

/** What lets a sign-up in: the operator's code, a member's invite, or on an open instance nothing. */
export interface Admission {
  code?: string;
  invited?: InviteAccess;
}

/** A disabled account's invites bring in nobody new, and neither do its bots'. */
async function invitedByMember(db: Queries, code: string): Promise<InviteAccess | undefined> {
  const access = await findInvite(db, code, undefined);
  const creator = access && (await findAccount(db, 'id', access.invite.creator_id));
  const owner = creator?.bot_owner_id ? await findAccount(db, 'id', creator.bot_owner_id) : creator;
  return creator?.disabled === 0 && owner?.disabled === 0 ? access : undefined;
}

/** Throws unless the instance takes this sign-up. */
export async function requireAdmission(
  db: Queries,
  { registration, membersInvite }: Pick<Settings, 'registration' | 'membersInvite'>,
  typed: string | null | undefined,
): Promise<Admission> {
  if (registration === 'open') return {};
  if (registration === 'closed') throw forbidden('This instance takes no new accounts');
  const code = typed?.trim().toLowerCase() ?? '';
  const invite = await db
    .selectFrom('signup_invites')
    .selectAll()
    .where('code', '=', code)
    .executeTakeFirst();
  if (invite && invite.uses_left > 0 && (invite.expires_at ?? Infinity) > Date.now())
    return { code };
  const invited = membersInvite && (await invitedByMember(db, code));
  if (invited) return { invited };
  throw invalid(
    'invite',
    code
      ? 'This invite is unknown, used up or expired'
      : 'This instance needs an invite to sign up',
  );
}

/** It takes as long without an account or a password, so that the time tells of neither. */
export async function requirePassword(
  account: Account | undefined,
  password: string,
): Promise<Account> {
  if (!account?.password_hash) await hashPassword(password);
  else if (await matchesHash(password, account.password_hash)) return account;
  throw unauthorized();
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

/** An unconfirmed account sees itself, and of others what a guest does. */
export async function requireMayLookUp(
  db: Queries,
  { guestBrowsing }: Pick<Settings, 'guestBrowsing'>,
  caller: Caller | undefined,
  reference: string,
): Promise<void> {
  if (guestBrowsing || !caller?.isUnconfirmed) return;
  const { id, username } = await ownAccount(db, caller.userId);
  if (!['@me', `${id}`, username].includes(reference)) throw confirmFirst();
}

export function requireMayEditAccount(caller: Caller, edit: AccountEdit): void {
  if (caller.isUnconfirmed && (edit.username || edit.new_password)) throw confirmFirst();
}

export function requireMayOwnBots({ bot_owner_id }: Account): void {
  if (bot_owner_id !== null) throw forbidden('A bot cannot own bots');
}

export async function requireOwnSession(db: Queries, userId: Id, sessionId: Id): Promise<void> {
  if (!(await isLive(db, { userId, sessionId }))) throw notFound();
}
