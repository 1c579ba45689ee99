import { countRows, type Work } from '@eludris/db';
import { invalid, notFound, PostTag, Text, type Id } from '@eludris/todel';
import Type from 'typebox';
import { audienceIn, inForum, read, write, type ForumAccess } from '../access';
import { audit } from '../audit/audit';
import { requireRoom } from '../limits';
import { tagsOf } from './tags';

const PATH = '/spheres/:sphere/tags';
const MANAGING = { bucket: 'edit_channel', guard: inForum('ManageChannel') } as const;
const Named = Type.Object({ name: Text(1, 32, { examples: ['Question'] }) });

async function announce(work: Work, access: ForumAccess, tag: PostTag): Promise<void> {
  const { id: sphere_id } = access.sphere;
  const tags = await tagsOf(work.db, sphere_id);
  work.emit(audienceIn(access), { op: 'POST_TAGS_UPDATE', d: { sphere_id, tags } });
  await audit(work, access, 'TAGS_UPDATE', { target_id: tag.id, note: tag.name });
}

async function save(work: Work, access: ForumAccess, id: Id, typed: string): Promise<PostTag> {
  const tag = { id, name: typed.trim() };
  const others = (await tagsOf(work.db, access.sphere.id)).filter((each) => each.id !== id);
  if (!tag.name) throw invalid('name', 'name must not be blank');
  if (others.some(({ name }) => name.toLowerCase() === tag.name.toLowerCase()))
    throw invalid('name', 'This sphere has such a tag already');
  requireRoom('tags', others.length);
  await work.db
    .replaceInto('post_tags')
    .values({ ...tag, sphere_id: access.sphere.id })
    .execute();
  await announce(work, access, tag);
  return tag;
}

export const getTags = read({
  method: 'GET',
  path: PATH,
  summary: "List the tags that a sphere's posts can have.",
  bucket: 'get_posts',
  guard: inForum(),
  response: { status: 200, schema: Type.Array(PostTag) },
  handler: ({ db }, { access }) => tagsOf(db, access.sphere.id),
});

export const createTag = write({
  ...MANAGING,
  method: 'POST',
  path: PATH,
  summary: 'Add a tag.',
  body: Named,
  response: { status: 200, schema: PostTag },
  handler: (work, { access, body }) => save(work, access, work.newId(), body.name),
});

export const editTag = write({
  ...MANAGING,
  method: 'PATCH',
  path: `${PATH}/:tagId`,
  summary: 'Rename a tag.',
  body: Named,
  response: { status: 200, schema: PostTag },
  async handler(work, { access, params: { tagId: id }, body }) {
    if ((await countRows(work.db, 'post_tags', { id, sphere_id: access.sphere.id })) === 0)
      throw notFound();
    return save(work, access, id, body.name);
  },
});

export const deleteTag = write({
  ...MANAGING,
  method: 'DELETE',
  path: `${PATH}/:tagId`,
  summary: 'Delete a tag. Its posts stay.',
  response: { status: 204 },
  async handler(work, { access, params }) {
    const tag = (await tagsOf(work.db, access.sphere.id)).find(({ id }) => id === params.tagId);
    if (!tag) throw notFound();
    // Its rows in `tagged_posts` show nowhere without it, and go with their posts.
    await work.db.deleteFrom('post_tags').where('id', '=', tag.id).execute();
    await announce(work, access, tag);
  },
});
