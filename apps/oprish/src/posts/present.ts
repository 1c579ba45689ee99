/** Posts and comments in their wire shape, with a fixed number of queries for any number of them. */
import { groupBy, loadAudience, loadPublicUsers } from '@eludris/chat';
import { MessageReader, type Engine, type Queries, type RowOf, type Work } from '@eludris/db';
import {
  excerptOf,
  mentionsIn,
  notFound,
  type Comment,
  type Id,
  type Poll,
  type Post,
  type PostHit,
} from '@eludris/todel';
import { emptied, loadWritten } from '../messages/present';

type MessageRow = RowOf<'messages'>;

/** A page ends early once its texts have this many characters. */
const MAX_PAGE_SIZE = 2_000_000;
const EXCERPT_MENTIONS = 5;

/** The rows for as many of the first IDs as fit in a page, and how many those are. */
export async function readPage(
  db: Queries,
  engine: Engine,
  ids: Id[],
): Promise<{ rows: MessageRow[]; count: number }> {
  const [reader, page] = [new MessageReader(engine, ids), { rows: [] as MessageRow[], count: 0 }];
  for (let size = 0; !reader.isDone && size < MAX_PAGE_SIZE;) {
    const batch = await reader.next(db);
    page.rows.push(...batch.rows);
    page.count += batch.ids.length;
    for (const { content, ciphertext } of batch.rows) size += (content ?? ciphertext)?.length ?? 0;
  }
  return page;
}

/** Without a viewer it is for an event, and nobody's votes are in it. */
async function ownVotes(
  db: Queries,
  ids: Id[],
  viewerId?: Id,
): Promise<(id: Id) => number | undefined> {
  if (viewerId === undefined) return () => undefined;
  const votes = await db
    .selectFrom('votes')
    .selectAll()
    .where('id', 'in', ids)
    .where('user_id', '=', viewerId)
    .execute();
  return (id) => votes.find((vote) => vote.id === id)?.value ?? 0;
}

export const pollIn = ({ poll }: Pick<RowOf<'posts'>, 'poll'>): Poll | undefined =>
  poll === null ? undefined : (JSON.parse(poll) as Poll);

export async function presentPosts(
  db: Queries,
  rows: MessageRow[],
  viewerId?: Id,
): Promise<Post[]> {
  if (rows.length === 0) return [];
  const ids = rows.map(({ id }) => id);
  const posts = await db
    .selectFrom('posts')
    .innerJoin('spheres', 'spheres.id', 'posts.sphere_id')
    .selectAll('posts')
    .select(['name', 'slug'])
    .where('posts.id', 'in', ids)
    .execute();
  const tagsOf = groupBy(
    await db
      .selectFrom('tagged_posts')
      .innerJoin('post_tags', 'post_tags.id', 'tagged_posts.tag_id')
      .select(['tagged_posts.id', 'tag_id', 'name'])
      .where('tagged_posts.id', 'in', ids)
      .orderBy('tag_id')
      .execute(),
    (row) => row.id,
  );
  const choices = await db
    .selectFrom('poll_votes')
    .selectAll()
    .where('id', 'in', ids)
    .where('user_id', '=', viewerId ?? -1)
    .execute();
  const [writtenOf, voteOn] = [await loadWritten(db, rows), await ownVotes(db, ids, viewerId)];
  return rows.flatMap((row) => {
    const post = posts.find(({ id }) => id === row.id);
    if (!post) return [];
    const { id, sphere_id, type, score, comment_count } = post;
    const poll = pollIn(post);
    return {
      ...writtenOf(row),
      ...{ sphere_id, type, score, comment_count },
      sphere_name: post.name ?? post.slug,
      title: row.title ?? '',
      url: post.url ?? undefined,
      poll: poll && { ...poll, my_choice: choices.find((each) => each.id === id)?.choice },
      tags: tagsOf(id).map(({ tag_id, name }) => ({ id: tag_id, name })),
      my_vote: voteOn(id),
      pinned: post.pinned === 1,
      locked: post.locked === 1,
    };
  });
}

/** `rows` are the messages of those that are no gaps. */
export async function presentComments(
  db: Queries,
  { sphereId, comments, rows }: { sphereId: Id; comments: RowOf<'comments'>[]; rows: MessageRow[] },
  viewerId?: Id,
): Promise<Comment[]> {
  if (comments.length === 0) return [];
  const writtenOf = await loadWritten(db, rows);
  const voteOn = await ownVotes(
    db,
    comments.map(({ id }) => id),
    viewerId,
  );
  return comments.map(({ id, post_id, parent_id, depth, reply_count, ups, downs }) => {
    const row = rows.find((each) => each.id === id);
    return {
      ...writtenOf(row ?? emptied(id, sphereId)),
      ...{ sphere_id: sphereId, post_id, depth, reply_count },
      parent_id: parent_id === post_id ? null : parent_id,
      score: ups - downs,
      my_vote: voteOn(id),
      deleted: row ? undefined : true,
    };
  });
}

/** The post or the comment with this ID, if it is still there. */
export async function findWritten(
  db: Queries,
  id: Id,
  viewerId?: Id,
): Promise<Post | Comment | undefined> {
  const row = await db.selectFrom('messages').selectAll().where('id', '=', id).executeTakeFirst();
  if (!row) return undefined;
  if (row.title !== null) return (await presentPosts(db, [row], viewerId))[0];
  const comments = await db.selectFrom('comments').selectAll().where('id', '=', id).execute();
  return (
    await presentComments(db, { sphereId: row.channel_id, comments, rows: [row] }, viewerId)
  )[0];
}

export async function loadPost(db: Queries, id: Id, viewerId?: Id): Promise<Post> {
  const found = await findWritten(db, id, viewerId);
  if (!found || !('title' in found)) throw notFound();
  return found;
}

export async function loadComment(db: Queries, id: Id, viewerId?: Id): Promise<Comment> {
  const found = await findWritten(db, id, viewerId);
  if (!found || 'title' in found) throw notFound();
  return found;
}

/** Tells of a change to a post or a comment. Gives false for any other message. */
export async function announceRewritten({ db, emit }: Work, id: Id): Promise<boolean> {
  const d = await findWritten(db, id);
  if (!d) return false;
  const audience = await loadAudience(db, d.sphere_id);
  emit(audience, 'title' in d ? { op: 'POST_UPDATE', d } : { op: 'COMMENT_UPDATE', d });
  return true;
}

/** For search and the inbox. The comments of a deleted post are left out. */
export async function presentHits(db: Queries, rows: MessageRow[]): Promise<PostHit[]> {
  if (rows.length === 0) return [];
  const comments = await db
    .selectFrom('comments')
    .innerJoin('messages', 'messages.id', 'comments.post_id')
    .select(['comments.id', 'post_id', 'title'])
    .where(
      'comments.id',
      'in',
      rows.map(({ id }) => id),
    )
    .execute();
  const writtenOf = await loadWritten(db, rows);
  const named = await loadPublicUsers(
    db,
    rows.flatMap(({ content }) => mentionsIn(content ?? '').slice(0, EXCERPT_MENTIONS)),
  );
  const nameOf = (type: string, id: Id) => (type === 'user' ? named.get(id)?.username : undefined);
  return rows.flatMap((row) => {
    const { post_id = row.id, title = row.title } = comments.find(({ id }) => id === row.id) ?? {};
    const { id, author, created_at } = writtenOf(row);
    const excerpt = excerptOf(row.content, nameOf);
    return title === null ? [] : { id, post_id, title, author, excerpt, created_at };
  });
}
