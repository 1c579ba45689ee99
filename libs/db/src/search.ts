import type { Id } from '@eludris/todel';

/** All of this is derived from `messages`, and backups leave it out. docs/search.md explains it. */
export interface SearchTables {
  /** One row: the last message that has been indexed, and the process that may index now. */
  search_state: { id: number; indexed_to: Id; holder: string; held_until: number };
  /** Messages that have changed since. A deleted one has no channel. `stamp` is random. */
  search_changes: { message_id: Id; stamp: number; channel_id: Id | null };
  /**
   * A message's number in its scope, which is a sphere or a conversation, and the terms that it
   * is filed under, with spaces between. `size` is their length.
   */
  search_entries: { message_id: Id; scope_id: Id; ordinal: number; size: number; terms: string };
  /** Which messages of one block of ordinals have a term. */
  search_postings: { scope_id: Id; block: number; term: string; positions: Uint8Array };
}

/** MariaDB ignores a term of over 84 characters. */
const MAX_WORD_BYTES = 32;

const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{ExtPict}';
const WORD = new RegExp(`[${UNSPACED}]|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, 'gu');

/** The terms of the first index. Only migration 005 uses this, so it must stay as it is. */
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
