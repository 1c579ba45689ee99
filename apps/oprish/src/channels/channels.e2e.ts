import { eventually, invalidField, ok, startInstance } from '@eludris/testing';
import { applyEvent } from '@eludris/todel';

let instance, owner;
beforeAll(async () => {
  instance = await startInstance();
  owner = await instance.signUp('owner');
});

async function arranged() {
  const sphere = await owner.createSphere();
  const base = `/spheres/${sphere.id}`;
  return {
    sphere,
    base,
    category: (name) => owner.make(`${base}/categories`, { name }),
    channel: (name, fields) => owner.make(`${base}/channels`, { name, type: 'TEXT', ...fields }),
    /** Such as `0 uncategorised: 0 general`. */
    layout: async () =>
      (await owner.get(base)).body.categories.map(
        ({ position, name, channels }) =>
          `${position} ${name}: ${channels.map((each) => `${each.position} ${each.name}`).join(', ')}`,
      ),
  };
}

it('makes, moves and deletes categories', async () => {
  const { sphere, base, category, layout } = await arranged();
  const gateway = await owner.connect();
  const sphere_id = sphere.id;
  const [a, b] = [await category('a'), await category('b'), await category('c')];
  expect(await gateway.next('CATEGORY_CREATE')).toEqual({
    sphere_id,
    category: { id: a, name: 'a', position: 1, channels: [] },
  });

  expect(await owner.patch(`${base}/categories/${sphere_id}`, { name: 'x' })).toMatchObject(
    invalidField('category'),
  );
  expect(await owner.patch(`${base}/categories/${a}`, { position: 0 })).toMatchObject(
    invalidField('position'),
  );
  expect((await owner.patch(`${base}/categories/${a}`, { position: 99, name: null })).body).toEqual(
    { id: a, name: 'a', position: 3, channels: [] },
  );
  expect(await gateway.next('CATEGORY_UPDATE')).toEqual({
    sphere_id,
    category_id: a,
    data: { name: null, position: 3 },
  });
  expect(await owner.delete(`${base}/categories/${b}`)).toMatchObject({
    status: 200,
    bytes: { length: 0 },
  });
  expect(await gateway.next('CATEGORY_DELETE')).toEqual({ sphere_id, category_id: b });
  expect(await layout()).toEqual(['0 uncategorised: 0 general', '1 c: ', '2 a: ']);
});

it('makes, edits and moves channels', async () => {
  const { sphere, base, category, channel, layout } = await arranged();
  const gateway = await owner.connect();
  const category_id = await category('games');
  const id = await channel('chess', { topic: 'e4', category_id });
  expect(await gateway.next('SPHERE_CHANNEL_CREATE')).toEqual({
    sphere_id: sphere.id,
    channel: (await instance.api.get(`/channels/${id}`)).body,
  });
  expect(
    (await owner.get(`/channels/${await channel('talk', { type: 'VOICE', topic: 'x' })}`)).body,
  ).not.toHaveProperty('topic');

  expect(await owner.patch(`${base}/channels/${sphere.general}`, { category_id })).toMatchObject(
    invalidField('body'),
  );
  await owner.patch(`${base}/channels/${sphere.general}`, { category_id, position: 0 });
  expect(
    (await owner.patch(`${base}/channels/${id}`, { topic: '', position: 7 })).body,
  ).not.toHaveProperty('topic');
  expect((await gateway.take('SPHERE_CHANNEL_UPDATE', 2))[1]).toEqual({
    sphere_id: sphere.id,
    channel_id: id,
    data: { topic: null, position: 1 },
  });
  expect(await layout()).toEqual(['0 uncategorised: 0 talk', '1 games: 0 general, 1 chess']);
});

it('keeps positions dense after deletions, and purges a deleted channel', async () => {
  const { sphere, base, category, channel, layout } = await arranged();
  const gateway = await owner.connect();
  const category_id = await category('doomed');
  const gone = await channel('gone');
  await owner.say(gone, 'x');
  await channel('a', { category_id });
  await owner.delete(`${base}/channels/${gone}`);
  await channel('b');
  await owner.delete(`${base}/categories/${category_id}`);
  expect(await layout()).toEqual(['0 uncategorised: 0 general, 1 b, 2 a']);

  expect(await gateway.next('SPHERE_CHANNEL_DELETE')).toEqual({
    sphere_id: sphere.id,
    channel_id: gone,
  });
  expect(await owner.post(`/channels/${gone}/messages`, { content: 'x' })).toMatchObject(
    invalidField('channel'),
  );
  await eventually(async () =>
    expect(await instance.query(`select id from messages where channel_id = ${gone}`)).toEqual([]),
  );
});

it("does not let an owner reach another sphere's channels and categories", async () => {
  const [ours, theirs] = [await arranged(), await arranged()];
  const category_id = await theirs.category('theirs');
  await ours.category('ours');
  const before = [await ours.layout(), await theirs.layout()];
  expect((await owner.delete(`${ours.base}/channels/${theirs.sphere.general}`)).status).toBe(404);
  expect(await owner.delete(`${ours.base}/categories/${category_id}`)).toMatchObject(
    invalidField('category'),
  );
  expect(
    await owner.post(`${ours.base}/channels`, { name: 'x', type: 'TEXT', category_id }),
  ).toMatchObject(invalidField('category_id'));
  expect(
    await owner.patch(`${ours.base}/channels/${ours.sphere.general}`, { category_id, position: 0 }),
  ).toMatchObject(invalidField('category_id'));
  expect([await ours.layout(), await theirs.layout()]).toEqual(before);
});

it('stays consistent under parallel moves', async () => {
  const { sphere, base, category, channel } = await arranged();
  const categories = [sphere.id, await category('a'), await category('b')];
  const channels = await Promise.all(Array.from({ length: 8 }, (_, n) => channel(`${n}`)));
  const replies = await Promise.all(
    Array.from({ length: 60 }, (_, n) =>
      owner.patch(`${base}/channels/${channels[n % 8]}`, {
        category_id: categories[n % 3],
        position: n % 5,
      }),
    ),
  );
  expect(new Set(replies.map(({ status }) => status))).toEqual(new Set([200]));
  const lists = (await owner.get(base)).body.categories.map((each) =>
    each.channels.map(({ position }) => position),
  );
  expect(lists.flat()).toHaveLength(9);
  for (const positions of lists) expect(positions).toEqual([...positions.keys()]);
});

it('lists first a category in which the member sees a channel, and keeps all positions', async () => {
  const { sphere, base, category, channel } = await arranged();
  const member = await instance.signUp();
  await category('Empty');
  const open = await channel('open', { category_id: await category('Open') });
  const hide = (deny) =>
    ok(owner.put(`/channels/${sphere.general}/permissions/default`, { allow: 0, deny }));
  await hide(2 ** 20);

  const joined = await ok(member.get(`${base}/join`));
  const gateway = await member.connect();
  const state = gateway.snapshot;
  for (const { categories } of [joined, state.spheres[0], await ok(member.get(base))]) {
    expect(categories[0].channels[0].id).toBe(open);
    expect(categories.map(({ position }) => position)).toEqual([2, 0, 1]);
  }

  await hide(0);
  applyEvent(state, {
    op: 'SPHERE_CHANNEL_CREATE',
    d: await gateway.next('SPHERE_CHANNEL_CREATE'),
  });
  expect(state.spheres[0].categories.map(({ position }) => position)).toEqual([0, 1, 2]);
  expect(state.spheres[0].categories).toEqual((await ok(member.get(base))).categories);
});
