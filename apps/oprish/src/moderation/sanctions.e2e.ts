import {
  eventually,
  invalidField,
  ok,
  startInstance,
  statusesOf,
  TestUser,
} from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';

const { ViewChannel, ManageChannel, ManagePermissions, ManageWebhooks, BanMembers } = PERMISSIONS;
const thumb = { type: 'UNICODE', emoji: '👍' };

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

/** A private sphere with a member, their bot, and a webhook by each of those two. */
async function scene() {
  const [owner, member] = [await instance.signUp(), await instance.signUp()];
  const bot = await member.createBot();
  const { id, general } = await owner.createSphere({}, member, bot);
  const S = `/spheres/${id}`;
  await ok(owner.patch(S, { private: true }));
  const role = await owner.make(`${S}/roles`, { name: 'Hooks', allow: ManageWebhooks });
  const hooks = [];
  for (const user of [member, bot]) {
    await ok(owner.put(`${S}/members/${user.id}/roles/${role}`));
    hooks.push(await ok(user.post(`/channels/${general}/webhooks`, { name: 'Hook' })));
  }
  const postToHooks = () =>
    statusesOf(
      ...hooks.map(({ id, token }) =>
        instance.api.post(`/webhooks/${id}/${token}`, { content: 'x' }),
      ),
    );
  expect(await postToHooks()).toEqual([204, 204]);
  return {
    owner,
    member,
    bot,
    S,
    id,
    general,
    role,
    hooks,
    postToHooks,
    M: `/channels/${general}/messages`,
  };
}

it("takes a banned member's bots along, keeps new ones out, and silences their webhooks", async () => {
  const { owner, member, bot, S, id, M, postToHooks } = await scene();
  const gateway = await bot.connect();
  const { code } = await ok(owner.post(`${S}/invites`));
  await ok(owner.put(`${S}/bans/${member.id}`));

  expect(await gateway.next('SPHERE_LEAVE')).toEqual({ sphere_id: id });
  expect(await statusesOf(bot.get(M), bot.get(S))).toEqual([401, 404]);
  for (const returner of [bot, await member.createBot()])
    expect((await returner.post(`/invites/${code}`)).body).toMatchObject({
      status: 403,
      info: "This bot's owner is banned from this sphere",
    });
  expect(await postToHooks()).toEqual([403, 403]);

  await ok(owner.delete(`${S}/bans/${member.id}`));
  await ok(bot.post(`/invites/${code}`));
  expect(await postToHooks()).toEqual([204, 204]);
});

it("leaves a kicked member no way back through their bot's invite, and no webhook", async () => {
  const { owner, member, bot, S, postToHooks } = await scene();
  const { code } = await ok(bot.post(`${S}/invites`));
  await ok(owner.delete(`${S}/members/${member.id}`));
  expect(await statusesOf(member.post(`/invites/${code}`), bot.get(S))).toEqual([404, 404]);
  expect(await postToHooks()).toEqual([404, 404]);
  expect((await ok(owner.get(S))).member_count).toBe(1);
});

it('lets the bots and webhooks of someone who leaves by themself stay', async () => {
  const { member, bot, S, general, postToHooks } = await scene();
  await ok(member.delete(`${S}/members/@me`));
  await bot.say(general, 'Still here');
  expect(await postToHooks()).toEqual([204, 204]);
});

it("shows a webhook's creator, and stops it with their account unless it has none", async () => {
  const { owner, member, bot, general, hooks, postToHooks } = await scene();
  const creators = async () =>
    (await ok(owner.get(`/channels/${general}/webhooks`))).map(({ creator_id }) => creator_id);
  expect(await creators()).toEqual([member.id, bot.id]);
  await instance.cli(['users', 'disable', member.username]);
  expect(await postToHooks()).toEqual([403, 403]);
  await instance.cli(['users', 'enable', member.username]);
  expect(await postToHooks()).toEqual([204, 204]);

  await instance.query(`update webhooks set creator_id = null where id = ${hooks[1].id}`);
  await ok((await member.anotherSession()).delete('/users', { password: TestUser.password }));
  expect(await postToHooks()).toEqual([404, 204]);
  await eventually(async () => expect(await creators()).toEqual([undefined]));
});

it('extends a timeout to bots and webhooks, and tells its reason to those concerned', async () => {
  const { owner, member, bot, S, M, general, postToHooks } = await scene();
  const { code } = await ok(owner.post(`${S}/invites`));
  const reactions = `${M}/${(await member.say(general, 'Mine')).id}/reactions`;
  await ok(owner.post(reactions, thumb));
  const timeout = `${S}/members/${member.id}/timeout`;
  await ok(owner.put(timeout, { seconds: 600, reason: 'Zu laut 📢' }));

  const latecomer = await member.createBot();
  await ok(latecomer.post(`/invites/${code}`));
  const posts = () =>
    statusesOf(...[member, bot, latecomer].map((user) => user.post(M, { content: 'x' })));
  expect([...(await posts()), ...(await postToHooks())]).toEqual(Array(5).fill(403));
  expect((await member.delete(`${reactions}/clear`)).status).toBe(403);
  for (const reader of [member, owner])
    expect(await ok(reader.get(timeout))).toEqual({
      timeout_until: expect.any(Number),
      reason: 'Zu laut 📢',
    });
  expect((await bot.get(timeout)).status).toBe(403);
  expect((await ok(owner.get(`${S}/audit-log`)))[0].note).toBe('600 s: Zu laut 📢');

  await ok(owner.put(`${S}/members/${bot.id}/timeout`, { seconds: 6000 }));
  await ok(owner.put(timeout, { seconds: 0 }));
  expect(await posts()).toEqual([200, 403, 200]);
  expect(await statusesOf(member.delete(`${reactions}/clear`), member.get(timeout))).toEqual([
    200, 404,
  ]);
});

it("removes a banned user's recent messages in that sphere alone, even if they erase their account", async () => {
  const { owner, member, bot, S, M, general } = await scene();
  const elsewhere = await owner.createSphere({}, member);
  await instance.query(
    `insert into messages (id, channel_id, author_id, content) values (${member.id - 2 ** 30}, ${general}, ${member.id}, 'Old')`,
  );
  await member.say(elsewhere.general, 'Harmless');
  const spam = await Promise.all(
    [bot, ...Array(120).fill(member)].map((user) => user.say(general, 'Spam')),
  );
  const gateway = await owner.connect();
  expect(
    await owner.put(`${S}/bans/${member.id}`, { delete_message_seconds: 604_801 }),
  ).toMatchObject(invalidField('delete_message_seconds'));
  await ok(owner.put(`${S}/bans/${member.id}`, { delete_message_seconds: 3600 }));
  await ok(member.delete('/users', { password: TestUser.password }));

  const deleted = await gateway.take('MESSAGE_DELETE', spam.length);
  expect(deleted.map(({ message_id }) => message_id).sort()).toEqual(
    spam.map(({ id }) => id).sort(),
  );
  const texts = async (path) => (await ok(owner.get(path))).map(({ content }) => content);
  expect(await texts(M)).toEqual(['Old', 'x', 'x']);
  expect(await texts(`/channels/${elsewhere.general}/messages`)).toEqual(['Harmless']);
});

it('lets one message of a burst through slow mode, and repeats it for a retry', async () => {
  const { owner, member, S, M, general, postToHooks } = await scene();
  const edit = (slow_mode) => owner.patch(`${S}/channels/${general}`, { slow_mode });
  expect(await edit(21_601)).toMatchObject(invalidField('slow_mode'));
  expect((await ok(edit(600))).slow_mode).toBe(600);
  const second = instance.redis
    ? (await instance.addReplica('oprish')).under('/v0.4')
    : instance.api;
  const send = (n) =>
    (n % 2 ? second : instance.api).post(
      M,
      { content: `${n}` },
      { authorization: member.token, 'idempotency-key': `${n}` },
    );

  const replies = await Promise.all(Array.from({ length: 8 }, (_, n) => send(n)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, ...Array(7).fill(429)]);
  const { body: refusal } = replies.find(({ status }) => status === 429);
  expect(refusal.info).toMatch(/slow mode/);
  expect(refusal.retry_after).toBeGreaterThan(500_000);
  const { body: sent } = replies.find(({ status }) => status === 200);
  expect((await send(Number(sent.content))).body.id).toBe(sent.id);
  await ok(member.delete(`${M}/${sent.id}`));
  expect((await send(8)).status).toBe(429);
  for (const text of ['Managers', 'need not wait']) await owner.say(general, text);
  expect([...(await postToHooks()), ...(await postToHooks())]).toEqual(Array(4).fill(204));

  await instance.query(
    `update last_sends set sent_at = sent_at - 600000 where channel_id = ${general}`,
  );
  expect([(await send(9)).status, (await send(10)).status]).toEqual([200, 429]);
  expect(await ok(edit(0))).not.toHaveProperty('slow_mode');
  expect((await send(10)).status).toBe(200);
});

it('makes a channel that is hidden from the start, within what its maker may grant', async () => {
  const { owner, member, S, role } = await scene();
  const staff = await owner.make(`${S}/roles`, { name: 'Staff' });
  const hidden = { role_id: 'default', allow: 0, deny: ViewChannel };
  const create = (user, ...overrides) =>
    user.post(`${S}/channels`, { name: 'staff', type: 'TEXT', overrides });
  const gateway = await member.connect();
  const overrides = [hidden, { role_id: staff, allow: ViewChannel, deny: 0 }];
  const channel = await ok(create(owner, ...overrides));
  expect([channel.overrides, (await ok(owner.get(`/channels/${channel.id}`))).overrides]).toEqual([
    overrides,
    overrides,
  ]);
  await ok(owner.patch(`${S}/roles/${role}`, { allow: ManageChannel }));
  await gateway.next('ROLE_UPDATE');
  expect(JSON.stringify(gateway.received)).not.toContain(`${channel.id}`);

  expect(await statusesOf(create(member, hidden), create(member))).toEqual([403, 200]);
  await ok(owner.patch(`${S}/roles/${role}`, { allow: ManageChannel + ManagePermissions }));
  expect(
    await statusesOf(
      create(member, hidden),
      create(member, { ...hidden, allow: BanMembers }),
      create(member, { ...hidden, role_id: role }),
      create(member, { ...hidden, role_id: 5 }),
      create(member, hidden, hidden),
    ),
  ).toEqual([200, 403, 403, 404, 422]);
});

it('takes the bots of those who were banned earlier out of the sphere on upgrading', async () => {
  const { owner, member, bot, S, id } = await scene();
  const { code } = await ok(bot.post(`${S}/invites`));
  await ok(member.delete(`${S}/members/@me`));
  await instance.stop();
  await instance.query(`insert into bans (sphere_id, user_id) values (${id}, ${member.id})`);
  await instance.query(`delete from migrations where name like '012-%'`);
  await instance.start();
  expect(await statusesOf(bot.get(S), owner.get(`/invites/${code}`))).toEqual([404, 404]);
  expect(await ok(owner.get(S))).toMatchObject({
    member_count: 1,
    members: [{ user: { id: owner.id } }],
  });
});
