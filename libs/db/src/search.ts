import type { Id } from '@eludris/todel';
import { sql, type RawBuilder } from 'kysely';
import type { Engine } from './driver';

export interface SearchTables {
  message_terms: { message_id: Id; terms: string };
}

/** MariaDB ignores a term of over 84 characters. */
const MAX_WORD_BYTES = 32;

const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{ExtPict}';
const WORD = new RegExp(`[${UNSPACED}]|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, 'gu');

/**
 * The terms under which text is indexed and searched. The two databases disagree on what a word
 * is, on short and common words, and on accents, so we decide all that here and give them plain
 * hex. Each term also names its channel, which keeps a search from touching any other.
 * Stored indexes depend on this, so a change needs a migration that rebuilds them.
 */
export function searchTerms(channelId: Id, text: string): string[] {
  const folded = text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f\ufe0f]/g, '')
    .toLowerCase()
    .normalize();
  const terms = (folded.match(WORD) ?? []).map((word) =>
    Buffer.from(word).toString('hex', 0, MAX_WORD_BYTES),
  );
  return [...new Set(terms)].map((term) => `${channelId.toString(36)}x${term}`);
}

/** A query for the IDs of the newest messages that have all the terms. */
export const messagesMatching = (
  engine: Engine,
  terms: string[],
  before: Id,
  limit: number,
): RawBuilder<{ id: Id }> =>
  engine === 'sqlite'
    ? sql`select rowid as id from message_search where message_search match ${terms.join(' ')}
        and rowid < ${before} order by rowid desc limit ${limit}`
    : sql`select message_id as id from message_terms
        where match (terms) against (${terms.map((term) => `+${term}`).join(' ')} in boolean mode)
        and message_id < ${before} order by message_id desc limit ${limit}`;
