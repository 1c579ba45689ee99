import { invalidField, ok, startInstance } from '@eludris/testing';
import { applyEvent, PERMISSIONS } from '@eludris/todel';

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

const people = (count) => Promise.all(Array.from({ length: count }, () => instance.signUp()));

const countIn = ({ unreads }, id) =>
  unreads.find(({ channel_id }) => channel_id === id)?.mention_count ?? 0;

/** Gives a function for a channel's count, which the events so far and a fresh snapshot must agree on. */
async function follow(user) {
  const gateway = await user.connect('?members=lazy');
  return async (channelId) => {
    await ok(user.patch('/users/@me/settings', { fence: 1 }));
    await gateway.next('USER_SETTINGS_UPDATE');
    const state = structuredClone(gateway.snapshot);
    for (const event of gateway.received.slice(2)) applyEvent(state, event);
    const { snapshot } = await user.connect();
    expect(state.notification_levels).toEqual(snapshot.notification_levels);
    expect(countIn(state, channelId)).toBe(countIn(snapshot, channelId));
    return countIn(snapshot, channelId);
  };
}

it('counts DMs and replies as mentions, but nothing from someone who is blocked', async () => {
  const [ada, bo] = await people(2);
  const { general } = await ada.createSphere({}, bo);
  const count = await follow(bo);
  const dm = await ada.make(`/users/${bo.id}/dm`);
  await Promise.all([ada.say(dm, 'One'), ada.say(dm, `Two <@${bo.id}>`), bo.say(dm, 'Mine')]);
  expect(await count(dm)).toBe(2);

  const { id: reference } = await bo.say(general, 'Question');
  await ada.say(general, `Answer <@${bo.id}>`, { reference });
  await ada.say(general, 'Another', { reference });
  await bo.say(general, 'Thanks', { reference });
  await ok(bo.put(`/users/${ada.id}/block`));
  for (const text of [`<@${bo.id}>`, '@everyone']) await ada.say(general, text, { reference });
  expect(await count(general)).toBe(2);
});

it('counts @everyone and roles for those whom they call, from those who may', async () => {
  const [owner, holder, other, late] = await people(4);
  const { id, general } = await owner.createSphere({}, holder, other);
  const role = await owner.make(`/spheres/${id}/roles`, { name: 'Crew', allow: 2 ** 38 });
  await ok(owner.put(`/spheres/${id}/members/${holder.id}/roles/${role}`));
  const followers = await Promise.all([owner, holder, other].map(follow));
  const counts = () => Promise.all(followers.map((count) => count(general)));

  const unheard = [
    await other.say(general, `@everyone <@&${role}>`),
    await holder.say(general, '@everyone'),
    await owner.say(general, '`@everyone` \\@everyone a@everyone.org <@&5>'),
  ];
  expect(unheard.filter((each) => each.everyone || each.role_mentions)).toEqual([]);
  expect((await holder.say(general, `<%${role}>`)).role_mentions).toEqual([role]);
  expect(await counts()).toEqual([0, 0, 0]);

  const first = await owner.say(general, `@everyone <@${other.id}> <@&${role}>`);
  const [second] = await Promise.all([
    owner.say(general, `<@&${role}>`),
    owner.say(general, `<@${holder.id}>`),
  ]);
  expect(await counts()).toEqual([0, 3, 1]);
  expect(await ok(other.get(`/channels/${general}/messages/${first.id}`))).toMatchObject({
    everyone: true,
    role_mentions: [role],
  });
  await ok(late.get(`/spheres/${id}/join`));
  expect(countIn((await late.connect()).snapshot, general)).toBe(0);

  expect(await ok(holder.put(`/channels/${general}/ack/${first.id}`))).toMatchObject({
    mention_count: 2,
    broad_mention_ids: [second.id],
  });
  await ok(owner.delete(`/channels/${general}/messages/${second.id}`));
  expect(await counts()).toEqual([0, 1, 1]);
  expect([PERMISSIONS.MentionEveryone, PERMISSIONS.MentionRoles]).toEqual([2 ** 37, 2 ** 38]);
});

it('stores one row and one event for @everyone, and keeps the latest hundred', async () => {
  const [owner, ...members] = await people(4);
  const { general } = await owner.createSphere({}, ...members);
  const gateway = await members[0].connect();
  await Promise.all(Array.from({ length: 105 }, () => owner.say(general, '@everyone')));
  await gateway.take('MESSAGE_CREATE', 105);
  expect(gateway.ops).not.toContain('READ_MARKER_UPDATE');
  const rowsIn = async (table) =>
    (await instance.query(`select 1 from ${table} where channel_id = ${general}`)).length;
  expect([await rowsIn('broad_mentions'), await rowsIn('mentions')]).toEqual([100, 0]);
  expect(countIn((await members[1].connect()).snapshot, general)).toBe(100);
});

it('marks one sphere as read, and then everything', async () => {
  const [ada, bo] = await people(2);
  const [one, two] = [await ada.createSphere({}, bo), await ada.createSphere({}, bo)];
  const count = await follow(bo);
  const channels = [one.general, two.general, await ada.make(`/users/${bo.id}/dm`)];
  for (const channel of channels) await ada.say(channel, '@everyone');
  const counts = async () => [
    await count(channels[0]),
    await count(channels[1]),
    await count(channels[2]),
  ];

  expect(await ok(bo.post('/ack', { sphere_id: one.id }))).toEqual({ remaining: 0 });
  expect(await counts()).toEqual([0, 1, 1]);
  await ok(bo.post('/ack'));
  expect(await counts()).toEqual([0, 0, 0]);
  const { unreads } = (await bo.connect()).snapshot;
  expect(unreads.filter((each) => each.last_read_id === each.last_message_id)).toHaveLength(3);
});

it("keeps levels in step across devices, exports them, and forgets a sphere's on leaving", async () => {
  const [ada, bo] = await people(2);
  const { id, general } = await ada.createSphere({}, bo);
  const dm = await ada.make(`/users/${bo.id}/dm`);
  const inStep = await follow(await bo.anotherSession());
  const levels = () =>
    inStep(dm).then(async () => (await bo.connect()).snapshot.notification_levels);

  await ok(bo.put(`/spheres/${id}/notifications`, { level: 'ALL' }));
  for (const level of ['MENTIONS', null, 'NOTHING'])
    for (const channel of [general, dm])
      await ok(bo.put(`/channels/${channel}/notifications`, { level }));
  expect(await bo.put(`/spheres/${id}/notifications`, { level: 'LOUD' })).toMatchObject(
    invalidField('level'),
  );
  const all = [
    { target_id: id, level: 'ALL' },
    { target_id: general, level: 'NOTHING' },
    { target_id: dm, level: 'NOTHING' },
  ];
  expect(await levels()).toEqual(all);
  expect((await ok(bo.get('/account/export'))).notification_levels).toEqual(all);

  await ok(bo.delete(`/spheres/${id}/members/@me`));
  expect(await levels()).toEqual(all.slice(2));
  await instance.cli(['users', 'delete', `${bo.id}`, '--yes']);
  expect(
    await instance.query(`select 1 from notification_levels where user_id = ${bo.id}`),
  ).toEqual([]);
});
