import { domainToASCII } from 'node:url';
import type { Queries } from '@eludris/db';
import { conflict, invalid } from '@eludris/todel';
import { isHandle } from '../fields';

const MAX_TYPED_LENGTH = 1024;
const RESERVED_NAMES = ['eludris', 'system', 'deleted-user'];

const ATOM = "[\\p{L}\\p{M}\\p{N}\\p{Join_Control}!#$%&'*+/=?^_`{|}~-]+";
const LABEL = '[a-z\\d](?:[a-z\\d-]*[a-z\\d])?';
/** RFC 5322 with the letters of RFC 6532, less the quoted forms that SMTP servers and mail libraries disagree about. */
const EMAIL = new RegExp(
  `^(?:${ATOM}(?:\\.${ATOM})*|"[ !#-;=?A-[\\]-~]+")@(?:${LABEL}(?:\\.${LABEL})+|\\[(?:[\\d.]+|ipv6:[\\da-f:.]+)\\])$`,
  'u',
);

/**
 * The one spelling of a username or an address. Phones capitalise the first letter, on a Turkish
 * keyboard to İ, and add a space. East Asian keyboards type wide letters, and text that is copied
 * from a right-to-left page brings invisible marks along. A domain is kept in its punycode form.
 */
export function asTyped(text: string): string {
  // Nothing this long is a name, and normalising a pile of accents takes quadratic time.
  if (text.length > MAX_TYPED_LENGTH) return text;
  return text
    .replace(/[\p{Bidi_Control}\u00ad\u200b\ufeff]/gu, '')
    .normalize('NFKC')
    .trim()
    .replaceAll('İ', 'i')
    .toLowerCase()
    .replace(/(?<=@)[^@]*$/, (domain) =>
      // The conversion reads a URL's host, and would drop what cannot be part of one.
      /^[ -~]*$|[/?#\\%\s]/.test(domain) ? domain : domainToASCII(domain),
    );
}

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
