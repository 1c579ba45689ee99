import { startInstance } from '@eludris/testing';

let instance, ada, bo;
beforeAll(async () => {
  instance = await startInstance();
  [ada, bo] = [await instance.signUp(), await instance.signUp()];
});

const room = async () => (await ada.createSphere({}, bo)).general;

it('keeps read markers and mention counts in step across devices', async () => {
  const channel_id = await room();
  const phone = await (await bo.anotherSession()).connect();
  const ids = [];
  for (const content of [
    `<@${bo.id}> <@${bo.id}>`,
    `Hey <@${bo.id}> <@5>`,
    `<@${bo.id}>`,
    `\\<@${bo.id}>`,
  ])
    ids.push((await ada.say(channel_id, content)).id);
  for (const id of [ids[0], 1]) await bo.put(`/channels/${channel_id}/ack/${id}`);
  await ada.delete(`/channels/${channel_id}/messages/${ids[1]}`);

  const markers = await phone.take('READ_MARKER_UPDATE', 6);
  expect(markers.map(({ mention_count }) => mention_count)).toEqual([1, 2, 3, 2, 2, 1]);
  expect((await bo.connect()).snapshot.unreads).toContainEqual({
    channel_id,
    last_message_id: ids[3],
    last_read_id: ids[0],
    mention_count: 1,
  });
});

it('shows typing to the others, and when a message was edited', async () => {
  const channel_id = await room();
  const gateway = await bo.connect();
  await ada.post(`/channels/${channel_id}/typing`);
  await ada.delete(`/channels/${channel_id}/typing`);
  expect([await gateway.next('TYPING_START'), await gateway.next('TYPING_STOP')]).toEqual(
    Array(2).fill({ channel_id, user_id: ada.id }),
  );
  const { id } = await ada.say(channel_id, 'a');
  const { edited_at } = (
    await ada.patch(`/channels/${channel_id}/messages/${id}`, { content: 'b' })
  ).body;
  expect([typeof edited_at, (await gateway.next('MESSAGE_UPDATE')).edited_at]).toEqual([
    'number',
    edited_at,
  ]);
});

it('pages forward without skipping', async () => {
  const channel = await room();
  const ids = [];
  while (ids.length < 7) ids.push((await ada.say(channel, 'x')).id);
  const after = async (id) =>
    (await bo.get(`/channels/${channel}/messages?after=${id}&sort=oldest&limit=3`)).body.map(
      (each) => each.id,
    );
  expect([await after(ids[0]), await after(ids[3])]).toEqual([ids.slice(1, 4), ids.slice(4)]);
});

it("clears one emoji's reactions, and leaves the others", async () => {
  const [owner, member] = [await instance.signUp(), await instance.signUp()];
  const { general } = await owner.createSphere({}, member);
  const { id } = await owner.say(general, 'x');
  const path = `/channels/${general}/messages/${id}/reactions`;
  for (const user of [owner, member])
    for (const emoji of ['👍', '🎉']) await user.post(path, { type: 'UNICODE', emoji });
  const gateway = await member.connect();

  const { body } = await owner.delete(`${path}/clear?emoji=${encodeURIComponent('👍')}`);
  expect(body.reactions).toEqual([
    { emoji: { type: 'UNICODE', emoji: '🎉' }, user_ids: [owner.id, member.id] },
  ]);
  expect(await gateway.next('MESSAGE_EMOJI_CLEAR')).toEqual({
    channel_id: general,
    message_id: id,
    emoji: '👍',
  });
});
