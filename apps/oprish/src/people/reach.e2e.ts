import {
  eventually,
  invalidField,
  ok,
  startInstance,
  statusesOf,
  TestUser,
} from '@eludris/testing';

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

const people = (count) => Promise.all(Array.from({ length: count }, () => instance.signUp()));
const openDm = (from, to) => from.post(`/users/${to.id}/dm`);
const write = (user, { id }) => user.post(`/channels/${id}/messages`, { content: 'x' });
const listed = async (user) => (await ok(user.get('/channels'))).map(({ id }) => id);

async function befriend(one, other) {
  await ok(one.put(`/users/${other.id}/friend`));
  await ok(other.put(`/users/${one.id}/friend`));
}

it("stops a blocked user's bots, also in a DM that they had already", async () => {
  const [ada, troll] = await people(2);
  const [bot, another] = [await troll.createBot(), await troll.createBot()];
  const dm = await ok(openDm(bot, ada));
  await ok(write(bot, dm));
  await ok(ada.put(`/users/${troll.id}/block`));
  expect(
    await statusesOf(
      write(bot, dm),
      openDm(another, ada),
      another.put(`/users/${ada.id}/friend`),
      another.post('/channels', { name: 'x', members: [ada.id] }),
    ),
  ).toEqual([403, 403, 403, 403]);
  await ok(ada.delete(`/users/${troll.id}/block`));
  await ok(write(bot, dm));
});

it("stops DMs to a bot at once when the bot's owner blocks their sender", async () => {
  const [ada, troll] = await people(2);
  const dm = await ok(openDm(troll, await ada.createBot()));
  await ok(write(troll, dm));
  await ok(ada.put(`/users/${troll.id}/block`));
  expect((await write(troll, dm)).body).toMatchObject({
    status: 403,
    info: 'You cannot reach this user',
  });
});

it('removes someone from a group together with their bots', async () => {
  const [ada, troll] = await people(2);
  const bot = await troll.createBot();
  const group = await ada.make('/channels', { name: 'x', members: [troll.id, bot.id] });
  await ok(ada.delete(`/channels/${group}/members/${troll.id}`));
  expect((await bot.put(`/channels/${group}/members/${troll.id}`)).status).toBe(404);
});

it('takes DMs and groups from friends only, and shows that setting to nobody else', async () => {
  const [ada, friend, known, stranger] = await people(4);
  await befriend(ada, friend);
  const old = await ok(openDm(known, ada));
  await ok(write(known, old));
  expect((await ok(ada.patch('/users/profile', { dm_policy: 'FRIENDS' }))).dm_policy).toBe(
    'FRIENDS',
  );
  expect(await ok(stranger.get(`/users/${ada.id}`))).not.toHaveProperty('dm_policy');

  const group = await stranger.make('/channels', { name: 'x' });
  expect(
    await statusesOf(
      write(known, old),
      openDm(stranger, ada),
      openDm(await friend.createBot(), ada),
      stranger.post('/channels', { name: 'x', members: [ada.id] }),
      stranger.put(`/channels/${group}/members/${ada.id}`),
    ),
  ).toEqual(Array(5).fill(403));
  await ok(write(ada, old));
  const ownBot = await ada.createBot();
  await ok(write(ownBot, await ok(openDm(ownBot, ada))));
  const dm = await ok(openDm(friend, ada));
  await ok(write(friend, dm));
  await ok(ada.delete(`/users/${friend.id}/friend`));
  expect((await write(friend, dm)).status).toBe(403);
});

it('closes a DM for one side, keeps its history, and opens it with the next messages', async () => {
  const [ada, bo] = await people(2);
  const dm = await ok(openDm(ada, bo));
  await ada.say(dm.id, 'Before');
  const gateway = await bo.connect();
  const { cursor } = gateway;
  for (let times = 0; times < 2; times++) await ok(bo.delete(`/channels/${dm.id}`));
  expect([
    await listed(ada),
    await listed(bo),
    (await bo.connect()).snapshot.conversations,
  ]).toEqual([[dm.id], [], []]);
  expect(await ok(bo.get(`/channels/${dm.id}/messages`))).toMatchObject([{ content: 'Before' }]);

  await Promise.all([1, 2, 3].map(() => ada.say(dm.id, 'Again')));
  await gateway.take('MESSAGE_CREATE', 3);
  const resumed = await instance.connect('/v0.4');
  resumed.send('RESUME', { token: bo.token, s: cursor });
  await resumed.next('RESUMED');
  for (const { ops } of [gateway, resumed])
    expect(ops.filter((op) => /^(CHANNEL|MESSAGE)/.test(op))).toEqual([
      'CHANNEL_DELETE',
      'CHANNEL_CREATE',
      ...Array(3).fill('MESSAGE_CREATE'),
    ]);

  await ok(bo.delete(`/channels/${dm.id}`));
  expect([(await ok(openDm(bo, ada))).id, ...(await listed(bo))]).toEqual([dm.id, dm.id]);
  await ok(bo.delete(`/channels/${dm.id}`));
  await ok(bo.delete('/users', { password: TestUser.password }));
  await eventually(async () =>
    expect((await ok(ada.get(`/channels/${dm.id}`))).recipient.id).toBe(1),
  );
});

it("leaves a group by the same route, which is not for a sphere's channel", async () => {
  const [ada, bo] = await people(2);
  const group = await ada.make('/channels', { name: 'x', members: [bo.id] });
  await ok(bo.delete(`/channels/${group}`));
  expect((await ok(ada.get(`/channels/${group}`))).members).toMatchObject([{ id: ada.id }]);
  const { general } = await ada.createSphere();
  expect(await ada.delete(`/channels/${general}`)).toMatchObject(invalidField('channel'));
});

it("lets strangers use up neither a user's own room for DMs nor their friends'", async () => {
  const [ada, friend, stranger, other, last] = await people(5);
  await befriend(ada, friend);
  async function fill(from, owner) {
    const ids = Array.from({ length: 1000 }, (_, n) => from + n);
    await instance.query(
      `insert into channels (id, type, name, owner_id) values ${ids.map((id) => `(${id}, 'DIRECT', '', ${owner})`)}`,
    );
    await instance.query(
      `insert into participants (channel_id, user_id, join_id) values ${ids.map((id) => `(${id}, ${ada.id}, ${id})`)}`,
    );
  }
  await fill(10_000, 1);
  expect(await openDm(stranger, ada)).toMatchObject(invalidField('channels'));
  const [, own] = [await ok(openDm(friend, ada)), await ok(openDm(ada, other))];
  for (const id of [10_000, 10_001, own.id]) await ok(ada.delete(`/channels/${id}`));
  await ok(openDm(stranger, ada));

  await fill(20_000, ada.id);
  expect(await openDm(ada, last)).toMatchObject(invalidField('channels'));
  await ok(ada.delete('/channels/20000'));
  await ok(openDm(ada, last));
});
