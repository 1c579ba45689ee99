import { findAccount, type Account } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { ApiError, conflict, invalid, unauthorized, type Id } from '@eludris/todel';
import pLimit from 'p-limit';
import { isHandle } from '../fields';

const RESERVED_NAMES = ['eludris', 'system', 'deleted-user'];

const ATOM = "[a-z\\d!#$%&'*+/=?^_`{|}~-]+";
const LABEL = '[a-z\\d](?:[a-z\\d-]*[a-z\\d])?';
/** RFC 5322, less the quoted forms that SMTP servers and mail libraries disagree about. */
const EMAIL = new RegExp(
  `^(?:${ATOM}(?:\\.${ATOM})*|"[ !#-;=?A-[\\]-~]+")@(?:${LABEL}(?:\\.${LABEL})+|\\[(?:[\\d.]+|ipv6:[\\da-f:.]+)\\])$`,
);

/** Phones capitalise the first letter, and add a space after a suggested word. */
export const asTyped = (text: string): string => text.trim().toLowerCase();

export function readUsername(text: string): string {
  const name = asTyped(text);
  if (name.length < 2 || name.length > 32 || !isHandle(name)) {
    throw invalid(
      'username',
      'username must be 2 to 32 of a-z, 0-9, _ and -, with at least one letter',
    );
  }
  if (RESERVED_NAMES.includes(name)) throw invalid('username', 'That username is reserved');
  return name;
}

export function readEmail(text: string): string {
  const email = asTyped(text);
  if (email.length > 256 || !EMAIL.test(email)) {
    throw invalid(
      'email',
      'email must be an address of at most 256 characters, such as ada@example.org',
    );
  }
  return email;
}

export async function requireUntaken(
  db: Queries,
  wanted: { username?: string; email?: string },
): Promise<void> {
  for (const column of ['username', 'email'] as const) {
    const value = wanted[column];
    if (
      value &&
      (await db.selectFrom('users').select('id').where(column, '=', value).executeTakeFirst())
    ) {
      throw conflict(column);
    }
  }
}

/** Hashing runs on Node's four I/O threads, and takes 19 MB for each. */
const inTurn = pLimit(2);
const MAX_WAITING = 200;

async function withArgon2<Result>(
  use: (argon2: typeof import('@node-rs/argon2')) => Promise<Result>,
): Promise<Result> {
  if (inTurn.pendingCount >= MAX_WAITING) {
    throw new ApiError(503, {
      type: 'SERVER',
      info: 'Too many people are logging in. Try again shortly',
    });
  }
  return inTurn(async () => use(await import('@node-rs/argon2')));
}

// Keyboards differ in whether é is one code point or two. The library's default is Argon2id.
export const hashPassword = (password: string): Promise<string> =>
  withArgon2(({ hash }) => hash(password.normalize(), { memoryCost: 19_456, timeCost: 2 }));

export async function requirePassword(
  { password_hash: hash }: Account,
  password: string,
): Promise<void> {
  if (!hash || !(await withArgon2(({ verify }) => verify(hash, password.normalize()))))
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
