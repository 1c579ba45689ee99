import type { Queries } from '@eludris/db';
import { conflict, invalid } from '@eludris/todel';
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
