import type { Queries } from '@eludris/db';
import { Category, CategoryEdit, invalid, Name, type Id } from '@eludris/todel';
import Type from 'typebox';
import { changingChannels, inSphere, write } from '../access';
import { audit } from '../audit/audit';
import { changesIn } from '../fields';
import { requireRoom } from '../limits';
import { categoriesOf, channelsUnder, place, renumber } from './ordering';

async function findEditable(db: Queries, sphereId: Id, categoryId: Id) {
  const siblings = await categoriesOf(db, sphereId);
  const category = siblings.find(({ id }) => id === categoryId);
  if (!category) throw invalid('category', 'This sphere has no such category');
  if (categoryId === sphereId) throw invalid('category', 'The default category cannot be changed');
  return { category, siblings };
}

export const createCategory = write({
  method: 'POST',
  path: '/spheres/:sphereId/categories',
  summary: 'Add a category, in last place.',
  bucket: 'create_category',
  guard: inSphere('ManageChannel'),
  body: Type.Object({ name: Name }),
  response: { status: 200, schema: Category },
  async handler(work, { access, params: { sphereId: sphere_id }, body: { name } }) {
    const position = (await categoriesOf(work.db, sphere_id)).length;
    requireRoom('categories', position);
    const category = { id: work.newId(), name, position, channels: [] };
    await work.db
      .insertInto('categories')
      .values({ id: category.id, sphere_id, name, position })
      .execute();
    work.emit({ to: [sphere_id] }, { op: 'CATEGORY_CREATE', d: { sphere_id, category } });
    await audit(work, access, 'CATEGORY_CREATE', { target_id: category.id, note: name });
    return category;
  },
});

export const editCategory = write({
  method: 'PATCH',
  path: '/spheres/:sphereId/categories/:categoryId',
  summary: 'Rename or move a category. The reply lists no channels.',
  bucket: 'edit_category',
  guard: inSphere('ManageChannel'),
  body: CategoryEdit,
  response: { status: 200, schema: Category },
  async handler(work, { access, params: { sphereId: sphere_id, categoryId: id }, body }) {
    const { db } = work;
    const { category, siblings } = await findEditable(db, sphere_id, id);
    const { name = null, position: wanted } = changesIn(CategoryEdit, body, ['name', 'position']);
    if (name !== null)
      await db.updateTable('categories').set({ name }).where('id', '=', id).execute();
    const position =
      wanted === undefined ? null : await place(db, 'categories', siblings, category, wanted);
    work.emit(
      { to: [sphere_id] },
      { op: 'CATEGORY_UPDATE', d: { sphere_id, category_id: id, data: { name, position } } },
    );
    await audit(work, access, 'CATEGORY_UPDATE', { target_id: id, note: name ?? category.name });
    return {
      id,
      name: name ?? category.name,
      position: position ?? category.position,
      channels: [],
    };
  },
});

export const deleteCategory = write({
  method: 'DELETE',
  path: '/spheres/:sphereId/categories/:categoryId',
  summary: 'Delete a category. Its channels go to the end of the default one.',
  bucket: 'delete_category',
  guard: inSphere('ManageChannel'),
  response: { status: 200 },
  async handler(work, { access, params: { sphereId: sphere_id, categoryId: category_id } }) {
    const { db } = work;
    const { category, siblings } = await findEditable(db, sphere_id, category_id);
    const merged = [
      ...(await channelsUnder(db, sphere_id, sphere_id)),
      ...(await channelsUnder(db, sphere_id, category_id)),
    ];
    await changingChannels(work, sphere_id, async () => {
      await db
        .updateTable('channels')
        .set({ category_id: sphere_id })
        .where((eb) => eb.and({ sphere_id, category_id }))
        .execute();
      await renumber(db, 'channels', merged);
      await db.deleteFrom('categories').where('id', '=', category_id).execute();
      await renumber(
        db,
        'categories',
        siblings.filter((sibling) => sibling !== category),
      );
      work.emit({ to: [sphere_id] }, { op: 'CATEGORY_DELETE', d: { sphere_id, category_id } });
    });
    await audit(work, access, 'CATEGORY_DELETE', { target_id: category_id, note: category.name });
  },
});
