import { normaliseEmoji } from '@eludris/todel';
import { sql } from 'kysely';
import type { Repair } from './schema-kit';

const SPELLINGS_AT_ONCE = 500;

/** Someone who reacted with two spellings of one emoji is left with one reaction. */
export const emojiSpellings: Repair = async ({ db, engine }) => {
  const { rows } = await sql<{ emoji: string }>`
    select distinct emoji from reactions where emoji_id is null`.execute(db);
  const changes = rows
    .map(({ emoji }) => ({ from: emoji, to: normaliseEmoji(emoji) ?? emoji }))
    .filter(({ from, to }) => from !== to);

  while (changes.length > 0) {
    const some = changes.splice(0, SPELLINGS_AT_ONCE);
    const isMisspelt = sql`emoji in (${sql.join(some.map(({ from }) => from))})`;
    const cases = some.map(({ from, to }) => sql`when ${from} then ${to}`);
    await sql`insert ${engine === 'sqlite' ? sql`or` : sql``} ignore
      into reactions (message_id, emoji, user_id, reaction_id)
      select message_id, case emoji ${sql.join(cases, sql` `)} end, user_id, reaction_id
      from reactions where ${isMisspelt} order by reaction_id`.execute(db);
    await sql`delete from reactions where ${isMisspelt}`.execute(db);
  }
};
