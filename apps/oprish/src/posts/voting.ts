/** Votes share a turn, also those on one post, so a storm of them keeps nobody waiting. */
import { findAccount, personBehind } from '@eludris/chat';
import {
  ask,
  type Draft,
  type Lookup,
  type PreparedChange,
  type Queries,
  type Work,
} from '@eludris/db';
import { DELETED_USER_ID, invalid, type Id, type Poll, type Vote } from '@eludris/todel';
import { sql } from 'kysely';
import type { PostAccess } from '../access';
import { entryWrites } from '../credit/ledger';
import { pollIn } from './present';
import { doubtOf, hotnessOf } from './ranks';

interface Tally {
  ups: number;
  downs: number;
  /** What its author has earned from it. Null if they have been erased. */
  credit: number | null;
}

type Key = { name: string; table: 'posts' | 'comments'; id: Id; user_id: Id; author_id: Id };

const tallies: Lookup<Key, Tally & { earlier: number | null }> = (keys) =>
  sql`${sql.join(
    keys.map(
      ({ name, table, id, user_id, author_id }) => sql`select ${name} as name, ups, downs,
        (select value from votes where id = ${id} and user_id = ${user_id}) as earlier,
        (select coalesce((select amount from credit_entries
          where user_id = ${author_id} and kind = 'VOTES' and subject_id = ${id}), 0)
          from users where id = ${author_id} and deleted_at is null) as credit
        from ${sql.table(table)} where id = ${id} and deleted_at is null`,
    ),
    sql` union all `,
  )}`;

/** All in a turn have read the same tally, so each goes on from the one before. */
const running = new WeakMap<Draft, Map<Id, Tally>>();

function tallyIn(draft: Draft, id: Id, stored: Tally): Tally {
  const all = running.get(draft) ?? new Map<Id, Tally>();
  const tally = all.get(id) ?? { ...stored };
  running.set(draft, all.set(id, tally));
  return tally;
}

function storeTally(
  draft: Draft,
  { message, comment, post }: PostAccess,
  { ups, downs }: Tally,
): void {
  const { id } = message;
  const ranks = { score: ups - downs, hot: hotnessOf(id, ups - downs) };
  draft.write(`tally ${id}`, (db) =>
    comment
      ? db
          .updateTable('comments')
          .set({ ups, downs, doubt: doubtOf(ups, downs) })
          .where('id', '=', id)
      : db
          .updateTable('posts')
          .set({ ups, downs, ...ranks })
          .where('id', '=', id),
  );
  if (!comment)
    draft.write(`tagged ${id}`, (db) =>
      db.updateTable('tagged_posts').set(ranks).where('id', '=', id),
    );
  draft.write(`unannounced ${id}`, (db) =>
    db.replaceInto('unannounced').values({ id, sphere_id: post.sphere_id }),
  );
}

/** A bot's vote earns nothing, as anyone can have ten. Nor does one for oneself, or for one's own bot. */
async function earnsCredit(db: Queries, voterId: Id, authorId: Id): Promise<boolean> {
  const voter = await findAccount(db, 'id', voterId);
  return (
    authorId > DELETED_USER_ID &&
    voter?.bot_owner_id === null &&
    (await personBehind(db, authorId)) !== voterId
  );
}

/** Gives nothing if what is voted on has been deleted meanwhile. */
export async function prepareVote(
  db: Queries,
  access: PostAccess,
  value: number,
): Promise<PreparedChange<Vote | undefined>> {
  const [{ id, author_id }, user_id] = [access.message, access.member.user.id];
  const table = access.comment ? 'comments' : 'posts';
  const question = ask(tallies, { name: `vote ${id} ${user_id}`, table, id, user_id, author_id });
  const earns = await earnsCredit(db, user_id, author_id);

  function apply(draft: Draft): Vote | undefined {
    const stored = draft.answerTo(question);
    if (!stored) return undefined;
    const [tally, earlier] = [tallyIn(draft, id, stored), stored.earlier ?? 0];
    if (value === earlier) return { value, score: tally.ups - tally.downs };
    tally.ups += Number(value === 1) - Number(earlier === 1);
    tally.downs += Number(value === -1) - Number(earlier === -1);
    draft.write(question.key.name, (queries) =>
      value === 0
        ? queries.deleteFrom('votes').where((eb) => eb.and({ id, user_id }))
        : queries.replaceInto('votes').values({ id, user_id, value }),
    );
    storeTally(draft, access, tally);
    if (earns && tally.credit !== null) {
      const amount = (tally.credit += value - earlier);
      const entry = {
        user_id: author_id,
        kind: 'VOTES',
        subject_id: id,
        id: draft.newId(),
        amount,
        note: null,
      } as const;
      for (const [at, write] of entryWrites(entry, amount - (stored.credit ?? 0)).entries())
        draft.write(`credit ${id} ${at}`, write);
    }
    return { value, score: tally.ups - tally.downs };
  }
  return { premises: [], questions: [question], apply };
}

export async function choose(
  { db }: Work,
  { post, member }: PostAccess,
  choice: number | null,
): Promise<Poll> {
  const [poll, key] = [pollIn(post), { id: post.id, user_id: member.user.id }];
  if (!poll) throw invalid('post', 'This post is no poll');
  if ((poll.closes_at ?? Infinity) <= Date.now()) throw invalid('post', 'This poll has closed');
  if (choice !== null && choice >= poll.options.length)
    throw invalid('choice', `choice must be less than ${poll.options.length}`);
  const earlier = await db
    .selectFrom('poll_votes')
    .select('choice')
    .where((eb) => eb.and(key))
    .executeTakeFirst();
  for (const [at, option] of poll.options.entries())
    option.votes += Number(at === choice) - Number(at === earlier?.choice);

  if (choice === null)
    await db
      .deleteFrom('poll_votes')
      .where((eb) => eb.and(key))
      .execute();
  else
    await db
      .replaceInto('poll_votes')
      .values({ ...key, choice })
      .execute();
  await db
    .updateTable('posts')
    .set({ poll: JSON.stringify(poll) })
    .where('id', '=', post.id)
    .execute();
  await db.replaceInto('unannounced').values({ id: post.id, sphere_id: post.sphere_id }).execute();
  return { ...poll, my_choice: choice ?? undefined };
}
