import type { Account } from '@eludris/chat';
import { countRows } from '@eludris/db';
import type { ApiRequest, Caller } from '@eludris/http';
import type { Id } from '@eludris/todel';
import pLimit, { type LimitFunction } from 'p-limit';
import { ownAccount, requireConfirmed, requirePassword, requirePasswordsOn } from '../access';
import type { Context } from '../context';

/** A check counts as a guess while it runs. This many processes can each run theirs within one limit. */
const PROCESSES = 3;

const queues = new Map<string, { inTurn: LimitFunction; length: number }>();

async function inTurnAt(
  network: string,
  atOnce: number,
  check: () => Promise<Account>,
): Promise<Account> {
  const queue = queues.get(network) ?? { inTurn: pLimit(atOnce), length: 0 };
  queues.set(network, queue);
  queue.length++;
  try {
    return await queue.inTurn(check);
  } finally {
    if (--queue.length === 0) queues.delete(network);
  }
}

/**
 * Checks a log-in's password. A wrong one counts against the address and against the account, and a
 * right one against neither. Those from one address queue up, or many right ones at once would be refused.
 */
export async function checkGuess(
  { config, database }: Context,
  { client, meter }: Pick<ApiRequest, 'client' | 'meter'>,
  account: Account | undefined,
  { identifier, password }: { identifier: string; password: string },
): Promise<Account> {
  const atOnce = Math.ceil(config.rateLimits.v04.oprish.create_session.limit / PROCESSES);
  // Counted apart, or anyone could keep a user out for good with a few wrong guesses a minute.
  const isFamiliar =
    (await countRows(database.db, 'sessions', { user_id: account?.id ?? -1, ip: client.ip })) > 0;
  const subject = `${account?.id ?? identifier}${isFamiliar ? ' familiar' : ''}`;
  const ofAccount = meter('create_session', { subject, quiet: true });
  return inTurnAt(client.network, atOnce, () =>
    meter('create_session').countingFailure(() =>
      ofAccount.countingFailure(() => requirePassword(account, password)),
    ),
  );
}

/** The caller's account, once they have sent its password or have lately confirmed their session. */
export async function confirmedAccount(
  { config, database: { db } }: Context,
  { caller, meter }: { caller: Caller; meter: ApiRequest['meter'] },
  password: string | undefined,
): Promise<Account> {
  const account = await ownAccount(db, caller.userId);
  if (password === undefined) return requireConfirmed(db, caller).then(() => account);
  requirePasswordsOn(config);
  await meter('confirm_password', { quiet: true }).countingFailure(() =>
    requirePassword(account, password),
  );
  return account;
}

/** Runs a change that checks a second factor. One with a code counts against the account if it fails. */
export const guessingCode = <Result>(
  { meter }: Pick<ApiRequest, 'meter'>,
  userId: Id,
  code: string | null | undefined,
  change: () => Promise<Result>,
): Promise<Result> =>
  code
    ? meter('two_factor', { subject: `${userId}`, quiet: true }).countingFailure(change)
    : change();
