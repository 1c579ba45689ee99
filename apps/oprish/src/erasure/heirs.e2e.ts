import { ok, startInstance, TestUser } from '@eludris/testing';

const { password } = TestUser;

let instance, keeper, bot, disabled;
beforeAll(async () => {
  instance = await startInstance({ services: ['oprish'] });
  keeper = await instance.signUp('keeper');
  bot = await keeper.createBot();
});

async function disable() {
  await instance.query(`update users set disabled = 1 where id = ${disabled.id}`);
}

it('passes a sphere to a person in good standing, and ends one that has none', async () => {
  const [owner, silenced, person] = await Promise.all([1, 2, 3].map(() => instance.signUp()));
  disabled = await instance.signUp();
  const spheres = [
    await owner.createSphere({}, bot, disabled, silenced, person),
    await owner.createSphere({}, bot, disabled, silenced),
    await owner.createSphere({}, bot, disabled),
  ];
  for (const { id } of spheres.slice(0, 2))
    await ok(owner.put(`/spheres/${id}/members/${silenced.id}/timeout`, { seconds: 600 }));
  await disable();

  await ok(owner.delete('/users', { password }));
  const replies = await Promise.all(spheres.map(({ id }) => keeper.get(`/spheres/${id}`)));
  expect(replies.map(({ status, body }) => body.owner_id ?? status)).toEqual([
    person.id,
    silenced.id,
    404,
  ]);
});

it.each([
  ['leaves', (owner, id) => owner.delete(`/channels/${id}`)],
  ['is erased', (owner) => owner.delete('/users', { password })],
])('passes a group to a person when its owner %s', async (_how, go) => {
  const [owner, person] = [await instance.signUp(), await instance.signUp()];
  disabled = await instance.signUp();
  const members = [bot, disabled, person].map(({ id }) => id);
  const id = await owner.make('/channels', { name: 'Us', members });
  await disable();
  const ownerNow = async () => (await ok(bot.get(`/channels/${id}`))).owner.username;

  await ok(go(owner, id));
  expect(await ownerNow()).toBe(person.username);
  await ok(person.delete(`/channels/${id}`));
  expect(await ownerNow()).toBe('deleted-user');
  await ok(bot.put(`/channels/${id}/members/${keeper.id}`));
  expect(await ownerNow()).toBe(keeper.username);
});
