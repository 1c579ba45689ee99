import { sql } from 'kysely';
import type { Repair } from './schema-kit';

/** This label was given to all text that is not Unicode. */
export const guessedCharsets: Repair = async ({ db }) => {
  await sql`update blobs set content_type = replace(content_type, '; charset=windows-1252', '')
    where content_type like '%windows-1252'`.execute(db);
};
