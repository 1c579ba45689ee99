/** TOTP, with the settings that every authenticator app knows: SHA-1, six digits, 30 s. */
import { randomBytes } from 'node:crypto';
import type { Queries } from '@eludris/db';
import { invalid, type ApiError, type Id, type TwoFactorSecret } from '@eludris/todel';
import { hashOfToken } from '../access';

const RECOVERY_CODES = 10;

const wrongCode = (): ApiError => invalid('code', 'That code is wrong, or has been used');

/** Apps show a code in groups, and some keyboards type wide digits. */
const plain = (typed: string): string =>
  typed
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s\p{Pd}\p{Cf}]/gu, '');

const recoveryKey = (user_id: Id, code: string) => ({
  user_id,
  code_hash: hashOfToken(`${user_id} ${plain(code)}`),
});

const factorOf = (db: Queries, userId: Id) =>
  db.selectFrom('two_factors').selectAll().where('user_id', '=', userId).executeTakeFirst();

export const hasSecondFactor = async (db: Queries, userId: Id): Promise<boolean> =>
  typeof (await factorOf(db, userId))?.last_step === 'number';

export async function newSecret(instanceName: string, username: string): Promise<TwoFactorSecret> {
  const { TOTP } = await import('otpauth');
  // In the URI's label, a colon would end the instance's name.
  const totp = new TOTP({ issuer: instanceName.replaceAll(':', ' '), label: username });
  return { secret: totp.secret.base32, uri: totp.toString() };
}

/** Takes a code of this step or a neighbouring one, and after it none of that step or an earlier one. */
export async function spendAppCode(db: Queries, userId: Id, code: string): Promise<void> {
  const { Secret, TOTP } = await import('otpauth');
  const factor = await factorOf(db, userId);
  if (!factor || !/^\d{6}$/.test(plain(code))) throw wrongCode();
  const timestamp = Date.now();
  const offset = TOTP.validate({
    token: plain(code),
    secret: Secret.fromBase32(factor.secret),
    timestamp,
    window: 1,
  });
  const last_step = TOTP.counter({ timestamp }) + (offset ?? -Infinity);
  if (last_step <= (factor.last_step ?? 0)) throw wrongCode();
  await db.updateTable('two_factors').set({ last_step }).where('user_id', '=', userId).execute();
}

/** In a turn. Does nothing for an account that has no second factor. */
export async function spendSecondFactor(
  db: Queries,
  userId: Id,
  code: string | null | undefined,
): Promise<void> {
  if (!(await hasSecondFactor(db, userId))) return;
  if (!code)
    throw invalid(
      'code',
      'This account needs a code from its authenticator app, or a recovery code',
    );
  const { numDeletedRows } = await db
    .deleteFrom('recovery_codes')
    .where((eb) => eb.and(recoveryKey(userId, code)))
    .executeTakeFirstOrThrow();
  if (numDeletedRows === 0n) await spendAppCode(db, userId, code);
}

export async function renewRecoveryCodes(db: Queries, userId: Id): Promise<string[]> {
  const codes = Array.from({ length: RECOVERY_CODES }, () =>
    randomBytes(8)
      .toString('hex')
      .replace(/.{4}(?!$)/g, '$&-'),
  );
  await db.deleteFrom('recovery_codes').where('user_id', '=', userId).execute();
  await db
    .insertInto('recovery_codes')
    .values(codes.map((code) => recoveryKey(userId, code)))
    .execute();
  return codes;
}

export async function dropSecondFactor(db: Queries, userId: Id): Promise<void> {
  for (const table of ['two_factors', 'recovery_codes'] as const)
    await db.deleteFrom(table).where('user_id', '=', userId).execute();
}
