/** A part of a post's comments. It costs the same however many there are. */
import {
  rankedOfEach,
  type Engine,
  type Queries,
  type Ranked,
  type RankedList,
  type RowOf,
} from '@eludris/db';
import { IdSchema, invalid, type CommentPage, type Id } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import { PageSize } from '../fields';
import { CursorParameter, readCursor, writeCursor } from './cursor';
import { presentComments, readPage } from './present';

/** Below the page's own comments come the best few replies to each, level by level, up to this many. */
const REPLIES_EACH = 3;
const REPLY_LEVELS = 3;
const MAX_REPLIES = 80;

export const TreeQuery = Type.Object({
  sort: Type.Optional(Type.Enum(['best', 'new', 'old'], { description: '`best` by default.' })),
  parent_id: Type.Optional({ ...IdSchema, description: 'Gives the replies to this comment.' }),
  cursor: CursorParameter,
  limit: PageSize(100, 20),
});
type TreeQuery = Static<typeof TreeQuery>;

type Row = RowOf<'comments'>;

async function rowsFor(db: Queries, ranked: Ranked[]): Promise<Row[]> {
  const ids = ranked.map(({ id }) => id);
  const rows = await db
    .selectFrom('comments')
    .selectAll()
    .where('id', 'in', [-1, ...ids])
    .execute();
  return rows.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

export async function commentsOn(
  db: Queries,
  engine: Engine,
  post: RowOf<'posts'>,
  { sort = 'best', parent_id, cursor, limit = 20 }: TreeQuery,
  viewerId: Id,
): Promise<CommentPage> {
  if (parent_id !== undefined) await findParent(db, post, parent_id);
  const order = sort === 'new' ? 'desc' : 'asc';
  const under = (owner: Id): RankedList =>
    sort === 'best'
      ? { table: 'comments', owner, index: ['parent_id', 'doubt', 'id'], place: 't.doubt' }
      : { table: 'comments', owner, index: ['parent_id', 'id'], place: 't.id' };

  const after = readCursor(sort, cursor);
  const ranked = await rankedOfEach(db, engine, [under(parent_id ?? post.id)], {
    order,
    after,
    limit: limit + 1,
  });
  const own = await rowsFor(db, ranked.slice(0, limit));
  const replies: Row[] = [];
  for (let [level, depth] = [own, 0]; depth < REPLY_LEVELS; depth++) {
    const room = Math.floor((MAX_REPLIES - replies.length) / REPLIES_EACH);
    const parents = level.filter(({ reply_count }) => reply_count > 0).slice(0, room);
    if (parents.length === 0) break;
    level = await rowsFor(
      db,
      await rankedOfEach(
        db,
        engine,
        parents.map(({ id }) => under(id)),
        { order, limit: REPLIES_EACH },
      ),
    );
    replies.push(...level);
  }

  const all = [...own, ...replies];
  const { rows, count } = await readPage(
    db,
    engine,
    all.map(({ id }) => id),
  );
  const taken = Math.min(count, own.length);
  const last = ranked.length > taken ? ranked[taken - 1] : undefined;
  return {
    comments: await presentComments(
      db,
      { sphereId: post.sphere_id, comments: all.slice(0, count), rows },
      viewerId,
    ),
    next: last ? writeCursor(sort, { ...last, since: 0 }) : null,
  };
}

export async function findParent(db: Queries, post: RowOf<'posts'>, id: Id): Promise<Row> {
  const [parent] = await rowsFor(db, [{ id, place: 0 }]);
  if (parent?.post_id !== post.id || parent.deleted_at !== null)
    throw invalid('parent_id', 'This post has no such comment');
  return parent;
}
