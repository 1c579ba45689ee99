/** Revolt replaces all of a server's categories at once. Here that is a series of changes, as few as will do. */
import { fromUlid, requireId } from '@eludris/revolt';
import { categoriesOf, type Category, type Id, type Sphere } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import type { Bridge } from './bridge';
import { Texts } from './fields';

export const Categories = Type.Array(
  Type.Object({ id: Type.String(), title: Type.String(), channels: Texts(500) }),
  { maxItems: 100 },
);

/** Brings `wanted` to the front of a list, in its order, and calls `move` for each that is not in its place. */
async function arrange(
  list: Id[],
  wanted: Id[],
  move: (id: Id, at: number) => Promise<unknown>,
): Promise<void> {
  let order = list;
  for (const [at, id] of wanted.entries()) {
    if (order[at] === id) continue;
    await move(id, at);
    order = order.filter((other) => other !== id).toSpliced(at, 0, id);
  }
}

export async function replaceCategories(
  bridge: Bridge,
  sphere: Sphere,
  wanted: Static<typeof Categories>,
): Promise<void> {
  const lists = wanted.map(({ channels }) => [...new Set(channels.map(requireId))]);
  const existing = categoriesOf(sphere).filter(({ id }) => id !== sphere.id);
  const [kept, made] = [[] as Category[], [] as Category[]];
  for (const { id, title: name } of wanted) {
    let category = existing.find((each) => each.id === fromUlid(id));
    if (!category)
      made.push((category = await bridge.call<Category>('createCategory', { body: { name } })));
    else if (category.name !== name)
      await bridge.call('editCategory', { params: { categoryId: category.id }, body: { name } });
    kept.push(category);
  }

  const moveChannel = (channelId: Id, category_id: Id, position: number) =>
    bridge.call('editChannel', { params: { channelId }, body: { category_id, position } });
  const listed = new Set(lists.flat());
  for (const [at, { id, channels }] of kept.entries()) {
    const list = lists[at] ?? [];
    for (const channel of channels.filter((each) => !listed.has(each.id)))
      await moveChannel(channel.id, sphere.id, Number.MAX_SAFE_INTEGER);
    const staying = channels.map((channel) => channel.id).filter((each) => list.includes(each));
    // Hidden channels, and those that have yet to leave, hold positions too. So the last goes to the end.
    await arrange(staying, list, (channelId, position) =>
      moveChannel(channelId, id, position === list.length - 1 ? Number.MAX_SAFE_INTEGER : position),
    );
  }

  for (const { id: categoryId } of existing.filter((each) => !kept.includes(each)))
    await bridge.call('deleteCategory', { params: { categoryId } });
  await arrange(
    [...existing.filter((each) => kept.includes(each)), ...made].map(({ id }) => id),
    kept.map(({ id }) => id),
    (categoryId, at) =>
      bridge.call('editCategory', { params: { categoryId }, body: { position: at + 1 } }),
  );
}
