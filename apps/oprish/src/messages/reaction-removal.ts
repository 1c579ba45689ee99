/** Removes a few reactions at once. Many are hidden by a mark, and then deleted in batches. */
import { deleteSome, type Database, type Queries, type Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { sql, type SqlBool } from 'kysely';

const ROWS_PER_TURN = 500;

/** Stands for the emoji in a mark that hides all of a message's reactions. */
export const EVERY_EMOJI = '';

const reactionsTo = (messageIds: Id[], emoji: string) =>
  sql<SqlBool>`message_id in (${sql.join(messageIds)})
    ${emoji === EVERY_EMOJI ? sql`` : sql`and emoji = ${emoji}`}`;

export async function dropReactions(
  { db, newId }: Work,
  messageIds: Id[],
  emoji = EVERY_EMOJI,
): Promise<void> {
  const doomed = reactionsTo(messageIds, emoji);
  const some = await db
    .selectFrom('reactions')
    .select('message_id')
    .where(doomed)
    .limit(ROWS_PER_TURN)
    .execute();
  if (some.length === 0) return;
  if (some.length < ROWS_PER_TURN)
    return void (await db.deleteFrom('reactions').where(doomed).execute());
  const before_id = newId();
  await db
    .replaceInto('cleared_reactions')
    .values(messageIds.map((message_id) => ({ message_id, emoji, before_id })))
    .execute();
}

const findMark = (db: Queries) =>
  db.selectFrom('cleared_reactions').selectAll().limit(1).executeTakeFirst();

/** Takes one step, and tells whether there was one to take. */
export async function purgeReactions({ db: pool, engine, transact }: Database): Promise<boolean> {
  if (!(await findMark(pool))) return false;
  await transact(async ({ db }) => {
    const mark = await findMark(db);
    if (!mark) return;
    const doomed = sql`${reactionsTo([mark.message_id], mark.emoji)} and reaction_id < ${mark.before_id}`;
    if ((await deleteSome(db, engine, 'reactions', doomed, ROWS_PER_TURN)) === ROWS_PER_TURN)
      return;
    await db
      .deleteFrom('cleared_reactions')
      .where((eb) => eb.and(mark))
      .execute();
  });
  return true;
}
