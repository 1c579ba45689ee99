import { eventually, ok, startInstance, TestUser } from '@eludris/testing';

/** More than one query reads, and than one turn deletes. */
const CROWD = 1200;
const crowd = Array.from({ length: CROWD }, (_, n) => 1000 + CROWD - n);

let instance, owner, sphere, channel;
const numbers = () =>
  instance.redis
    ? `seq_1_to_${CROWD}`
    : `(with recursive n(seq) as (select 1 union all select seq + 1 from n where seq < ${CROWD}) select seq from n)`;
const stored = async (id) =>
  (await instance.query(`select count(*) as n from reactions where message_id = ${id}`))[0].n;

const unicode = (emoji) => ({ type: 'UNICODE', emoji });
const listsIn = ({ reactions }) => reactions.map(({ emoji, user_ids }) => [emoji.emoji, user_ids]);

beforeAll(async () => {
  instance = await startInstance({ services: ['oprish', 'effis'] });
  await instance.query(
    `insert into users (id, username) select 1000 + seq, concat('crowd', seq) from ${numbers()}`,
  );
  owner = await instance.signUp();
  sphere = await owner.createSphere();
  channel = `/channels/${sphere.general}`;
});

/** The crowd has reacted with two emojis by turns, in the reverse order of its IDs. */
async function announce(content) {
  const { id } = await owner.say(sphere.general, content);
  for (const [at, emoji] of ['🔥', '🎉'].entries())
    await instance.query(
      `insert into reactions select ${id}, '${emoji}', ${1001 + CROWD} - seq, null, 2 * seq + ${at} from ${numbers()}`,
    );
  const path = `${channel}/messages/${id}`;
  const member = await instance.signUp();
  await ok(member.get(`/spheres/${sphere.id}/join`));
  return { id, path, member, shown: async () => listsIn(await ok(owner.get(path))) };
}

it('gives them all, in order, wherever their message shows', async () => {
  const { id, path, member } = await announce('Harvest');
  const quiet = await owner.say(sphere.general, 'Harvest, quietly');
  await ok(member.post(`${channel}/messages/${quiet.id}/reactions`, unicode('👍')));
  await ok(owner.put(`${channel}/pins/${id}`));
  const reply = await member.say(sphere.general, 'At last', { reference: id });

  const history = await ok(owner.get(`${channel}/messages?limit=3`));
  const found = await ok(owner.get(`${channel}/search?query=harvest`));
  const [pinned] = await ok(owner.get(`${channel}/pins`));
  const copies = [await ok(owner.get(path)), history[0], found[1], pinned];
  for (const message of [...copies, reply.reference, history[2].reference])
    expect(listsIn(message)).toEqual([
      ['🔥', crowd],
      ['🎉', crowd],
    ]);
  for (const message of [history[1], found[0]])
    expect(listsIn(message)).toEqual([['👍', [member.id]]]);
});

it('keeps up with those that come and go', async () => {
  const { path, member, shown } = await announce('Giveaway');
  const emoji = await owner.make(`/spheres/${sphere.id}/emojis`, {
    name: 'ok',
    file_id: await owner.uploadImage('emojis'),
  });
  for (const user of [member, owner]) await ok(user.post(`${path}/reactions`, unicode('🔥')));
  await ok(owner.post(`${path}/reactions`, { type: 'CUSTOM', emoji }));
  expect(await shown()).toEqual([
    ['🔥', [...crowd, member.id, owner.id]],
    ['🎉', crowd],
    [expect.objectContaining({ id: emoji }), [owner.id]],
  ]);

  const withFire = (...userIds) => [
    ['🔥', [...crowd, ...userIds]],
    ['🎉', crowd],
  ];
  await ok(owner.delete(`/emojis/${emoji}`));
  expect(await shown()).toEqual(withFire(member.id, owner.id));
  await ok(owner.delete(`${path}/reactions`, unicode('🔥')));
  expect(await shown()).toEqual(withFire(member.id));
  await ok(member.delete('/users', { password: TestUser.password }));
  expect(await shown()).toEqual(withFire());
});

it('clears them at once, and keeps what is given after that', async () => {
  const { id, path, member, shown } = await announce('Vote');
  const react = () => ok(member.post(`${path}/reactions`, unicode('🔥')));
  await react();
  await ok(owner.delete(`${path}/reactions/clear?emoji=${encodeURIComponent('🔥')}`));
  expect(await shown()).toEqual([['🎉', crowd]]);
  expect((await member.delete(`${path}/reactions`, unicode('🔥'))).status).toBe(422);

  await react();
  expect(listsIn(await ok(owner.delete(`${path}/reactions/clear`)))).toEqual([]);
  expect((await owner.delete(`${path}/reactions/clear`)).status).toBe(422);
  expect((await ok(member.get('/account/export'))).reactions).toEqual([]);
  await react();

  await eventually(async () => expect(await stored(id)).toBe(1));
  expect(await shown()).toEqual([['🔥', [member.id]]]);
});

it('deletes them after their message, also across a crash', async () => {
  const [popular, plain] = [await announce('Oops'), await owner.say(sphere.general, 'Oops')];
  await ok(owner.post(`${channel}/messages/${plain.id}/reactions`, unicode('👍')));
  await ok(owner.delete(`${channel}/messages/${plain.id}`));
  expect(await stored(plain.id)).toBe(0);

  await ok(owner.delete(popular.path));
  expect((await owner.get(popular.path)).status).toBe(404);
  await instance.restart('SIGKILL');
  await eventually(async () => expect(await stored(popular.id)).toBe(0));
});
