import type { Queries, RowOf } from '@eludris/db';
import { invalid, type Id, type PostTag } from '@eludris/todel';

export const tagsOf = (db: Queries, sphereId: Id): Promise<PostTag[]> =>
  db
    .selectFrom('post_tags')
    .select(['id', 'name'])
    .where('sphere_id', '=', sphereId)
    .orderBy('id')
    .execute();

export async function findTags(
  db: Queries,
  sphereId: Id,
  field: string,
  ids: Id[],
): Promise<PostTag[]> {
  const tags =
    ids.length === 0 ? [] : (await tagsOf(db, sphereId)).filter(({ id }) => ids.includes(id));
  if (tags.length < new Set(ids).size) throw invalid(field, 'This sphere has no such tag');
  return tags;
}

export async function setTags(
  db: Queries,
  { id, score, hot }: Pick<RowOf<'posts'>, 'id' | 'score' | 'hot'>,
  tags: PostTag[],
): Promise<void> {
  await db.deleteFrom('tagged_posts').where('id', '=', id).execute();
  if (tags.length === 0) return;
  await db
    .insertInto('tagged_posts')
    .values(tags.map((tag) => ({ id, tag_id: tag.id, score, hot })))
    .execute();
}
