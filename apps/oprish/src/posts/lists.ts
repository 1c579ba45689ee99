/** A sphere's posts, and a user's feed. A page costs the same however many posts there are. */
import { loadSpheres, personBehind, spheresOf } from '@eludris/chat';
import {
  rankedOfEach,
  type Engine,
  type Queries,
  type Ranked,
  type RankedList,
  type RankedQuery,
} from '@eludris/db';
import { firstIdAt, hasPosts, readsPosts, type Id, type PostPage } from '@eludris/todel';
import { sql, type RawBuilder } from 'kysely';
import Type, { type Static } from 'typebox';
import { isOpenToOutsider } from '../access';
import { PageSize } from '../fields';
import { CursorParameter, readCursor, writeCursor } from './cursor';
import { presentPosts, readPage } from './present';

const HOURS_IN = { hour: 1, day: 24, week: 168, month: 720, year: 8760 };
/** More than any post's hotness. */
const PINNED_AHEAD = 2 ** 40;

export const ListQuery = Type.Object({
  sort: Type.Optional(Type.Enum(['hot', 'new', 'top'], { description: '`hot` by default.' })),
  period: Type.Optional(
    Type.Enum(['hour', 'day', 'week', 'month', 'year', 'all'], {
      description: 'For `top`, and `all` by default.',
    }),
  ),
  cursor: CursorParameter,
  limit: PageSize(100, 25),
});
type ListQuery = Static<typeof ListQuery>;

interface Source {
  table: 'posts' | 'tagged_posts';
  column: 'sphere_id' | 'author_id' | 'tag_id';
  owner: Id;
  filter?: RawBuilder<unknown>;
  hasPinsFirst?: boolean;
}

function listsOf(source: Source, { sort = 'hot', period }: ListQuery, since: Id): RankedList[] {
  const { table, column, owner, filter = sql`1`, hasPinsFirst } = source;
  const list = (place: string, index: string[], more: RawBuilder<unknown>): RankedList => ({
    ...{ table, owner, place, index: [column, ...index] },
    filter: sql`${filter} and ${more}`,
  });
  if (sort === 'new') return [list('t.id', ['id', 'score'], sql`1`)];
  // A short period is read whole and sorted. In a long one, walking down the scores ends sooner.
  if (sort === 'top')
    return [
      list(
        't.score',
        since > 0 && period !== 'year' ? ['id', 'score'] : ['score', 'id'],
        sql`t.id >= ${since}`,
      ),
    ];
  if (!hasPinsFirst) return [list('t.hot', ['hot', 'id'], sql`1`)];
  return [
    list(`t.hot + ${PINNED_AHEAD}`, ['pinned'], sql`t.pinned = 1`),
    list('t.hot', ['hot', 'id'], sql`t.pinned = 0`),
  ];
}

/** A later group is read only as far down as can still reach the page, however few pass its filter. */
async function rank(
  db: Queries,
  engine: Engine,
  groups: RankedList[][],
  query: RankedQuery,
): Promise<Ranked[]> {
  let ranked: Ranked[] = [];
  for (const lists of groups) {
    const floor = ranked[query.limit - 1]?.place;
    const bounded = lists.map((list) =>
      floor === undefined
        ? list
        : { ...list, filter: sql`${sql.raw(list.place)} >= ${floor} and ${list.filter}` },
    );
    ranked = [...ranked, ...(await rankedOfEach(db, engine, bounded, query))];
    ranked.sort((a, b) => b.place - a.place || b.id - a.id);
  }
  return ranked;
}

async function pageOf(
  db: Queries,
  engine: Engine,
  sources: Source[][],
  query: ListQuery,
  viewerId: Id,
): Promise<PostPage> {
  const { sort = 'hot', period = 'all', limit = 25 } = query;
  const after = readCursor(sort, query.cursor);
  const since =
    after?.since ?? (period === 'all' ? 0 : firstIdAt(Date.now() - HOURS_IN[period] * 3_600_000));
  const lists = sources.map((group) => group.flatMap((source) => listsOf(source, query, since)));
  const ranked = await rank(db, engine, lists, { order: 'desc', after, limit: limit + 1 });
  const { rows, count } = await readPage(
    db,
    engine,
    ranked.slice(0, limit).map(({ id }) => id),
  );
  const last = ranked.length > count ? ranked[count - 1] : undefined;
  return {
    posts: await presentPosts(db, rows, viewerId),
    next: last ? writeCursor(sort, { ...last, since }) : null,
  };
}

/** `tagId` must be one of the sphere's. */
export function postsIn(
  db: Queries,
  engine: Engine,
  { sphereId, tagId, viewerId }: { sphereId: Id; tagId?: Id; viewerId: Id },
  query: ListQuery,
): Promise<PostPage> {
  const source: Source =
    tagId === undefined
      ? { table: 'posts', column: 'sphere_id', owner: sphereId, hasPinsFirst: true }
      : { table: 'tagged_posts', column: 'tag_id', owner: tagId };
  return pageOf(db, engine, [[source]], query, viewerId);
}

/** Those of a followed user come only from spheres that the viewer is not in, so none comes twice. */
export async function feedOf(
  db: Queries,
  engine: Engine,
  userId: Id,
  query: ListQuery,
): Promise<PostPage> {
  const spheres = await loadSpheres(db, (await spheresOf(db, userId)).filter(hasPosts), {
    userId,
    lazyMembers: true,
  });
  const followed = await db
    .selectFrom('follows')
    .select('followed_id')
    .where('user_id', '=', userId)
    .execute();
  const isUnblocked = sql`not exists (select 1 from relationships
    where user_id = ${userId} and other_id = t.author_id and status = 'BLOCKED')`;
  const isOpen = isOpenToOutsider(userId, await personBehind(db, userId));
  const sources = [
    spheres
      .filter((sphere) => sphere.members.some((member) => readsPosts(sphere, member)))
      .map(({ id }): Source => ({
        table: 'posts',
        column: 'sphere_id',
        owner: id,
        filter: isUnblocked,
      })),
    followed.map(({ followed_id }): Source => ({
      table: 'posts',
      column: 'author_id',
      owner: followed_id,
      filter: isOpen,
    })),
  ];
  return pageOf(db, engine, sources, query, userId);
}
