/** However many votes there were, a score and a user's credit get one event a round, with the figure as it is then. */
import { loadAudience } from '@eludris/chat';
import type { Database, Queries, RowOf, Work } from '@eludris/db';
import type { Id, Scores } from '@eludris/todel';
import { pollIn } from './present';

const PER_TURN = 100;
const SPHERES_PER_TURN = 10;
const TURNS_PER_ROUND = 5;

const waiting = (db: Queries): Promise<RowOf<'unannounced'>[]> =>
  db.selectFrom('unannounced').selectAll().limit(PER_TURN).execute();

async function scoresOf(db: Queries, ids: Id[]): Promise<Scores['scores']> {
  const posts = await db
    .selectFrom('posts')
    .select(['id', 'score', 'poll'])
    .where('id', 'in', ids)
    .where('deleted_at', 'is', null)
    .execute();
  const comments = await db
    .selectFrom('comments')
    .select(['id', 'ups', 'downs'])
    .where('id', 'in', ids)
    .execute();
  return [
    ...posts.map((post) => ({
      id: post.id,
      score: post.score,
      poll_votes: pollIn(post)?.options.map(({ votes }) => votes),
    })),
    ...comments.map(({ id, ups, downs }) => ({ id, score: ups - downs })),
  ];
}

/** Tells whether more may be waiting. */
async function announceSome({ db, emit }: Work): Promise<boolean> {
  const rows = await waiting(db);
  const scopes = [...new Set(rows.map(({ sphere_id }) => sphere_id))];
  for (const sphere_id of scopes.slice(0, SPHERES_PER_TURN)) {
    const ids = rows.filter((row) => row.sphere_id === sphere_id).map(({ id }) => id);
    await db.deleteFrom('unannounced').where('id', 'in', ids).execute();
    if (sphere_id === null) {
      const users = await db
        .selectFrom('users')
        .select(['id', 'social_credit'])
        .where('id', 'in', ids)
        .execute();
      for (const { id, ...d } of users) emit({ to: [id] }, { op: 'SOCIAL_CREDIT_UPDATE', d });
    } else {
      const scores = await scoresOf(db, ids);
      if (scores.length > 0)
        emit(await loadAudience(db, sphere_id), { op: 'SCORES_UPDATE', d: { sphere_id, scores } });
    }
  }
  return rows.length === PER_TURN || scopes.length > SPHERES_PER_TURN;
}

export async function announceScores({ db, transact }: Database): Promise<void> {
  if ((await waiting(db)).length === 0) return;
  for (let turns = 0; turns < TURNS_PER_ROUND && (await transact(announceSome)); turns++);
}
