// Each Oprish remembers its checks. These change things behind its back, and look at what it sends.
import { invalidField, isDeployed, ok, startInstance } from '@eludris/testing';
import { DEFAULT_PERMISSIONS, PERMISSIONS } from '@eludris/todel';

const { SendMessage, SendEmbeds } = PERMISSIONS;

let instance, elsewhere;
beforeAll(async () => {
  instance = await startInstance();
  elsewhere = (isDeployed ? await instance.addReplica('oprish') : instance.oprish).under('/v0.4');
});

async function remembered() {
  const [owner, user] = [await instance.signUp(), await instance.signUp()];
  const { id, general } = await owner.createSphere({}, user);
  const send = (fields = {}, channel = general, headers = {}) =>
    elsewhere.post(
      `/channels/${channel}/messages`,
      { content: 'x', ...fields },
      { authorization: user.token, ...headers },
    );
  await ok(send());
  return { owner, user, general, send, S: `/spheres/${id}` };
}

it.each([
  ['a ban', 401, ({ owner, user, S }) => owner.put(`${S}/bans/${user.id}`, {})],
  [
    'a timeout',
    403,
    ({ owner, user, S }) => owner.put(`${S}/members/${user.id}/timeout`, { seconds: 60 }),
  ],
  [
    'an override',
    403,
    ({ owner, general }) =>
      owner.put(`/channels/${general}/permissions/default`, { allow: 0, deny: SendMessage }),
  ],
  ['a deleted channel', 422, ({ owner, general, S }) => owner.delete(`${S}/channels/${general}`)],
  ['logging out', 401, ({ user }) => user.delete('/sessions')],
])('refuses a message straight after %s', async (_, status, change) => {
  const stage = await remembered();
  await ok(change(stage));
  expect((await stage.send()).status).toBe(status);
});

it('takes a message straight after it has been allowed', async () => {
  const { owner, S, send } = await remembered();
  const embeds = [{ content: 'x' }];
  await ok(owner.patch(S, { default_permissions: DEFAULT_PERMISSIONS - SendEmbeds }));
  expect((await send({ embeds })).status).toBe(403);
  await ok(owner.patch(S, { default_permissions: DEFAULT_PERMISSIONS }));
  expect((await send({ embeds })).status).toBe(200);
});

it('shows the author and the channel as they are now, and heeds a block', async () => {
  const { owner, user, general, S, send } = await remembered();
  await ok(user.patch('/users/profile', { display_name: 'New' }));
  await ok(owner.patch(`${S}/channels/${general}`, { name: 'renamed' }));
  expect((await send()).body).toMatchObject({
    author: { display_name: 'New' },
    channel: { name: 'renamed' },
  });

  const dm = await owner.make(`/users/${user.id}/dm`);
  await ok(send({}, dm));
  await ok(owner.patch('/users/profile', { bio: 'Changed' }));
  expect((await send({}, dm)).body.channel.owner.bio).toBe('Changed');
  await ok(owner.put(`/users/${user.id}/block`));
  expect((await send({}, dm)).status).toBe(403);
});

it('stores parallel retries once, also when the quoted message is gone by the last', async () => {
  const { owner, general, send } = await remembered();
  const { id: reference } = await owner.say(general, 'Quoted');
  const retry = () => ok(send({ reference }, general, { 'idempotency-key': 'once' }));
  const sent = await Promise.all(Array.from({ length: 10 }, retry));
  await ok(owner.delete(`/channels/${general}/messages/${reference}`));
  expect(new Set([...sent, await retry()].map(({ id }) => id)).size).toBe(1);
  expect(await send({ reference })).toMatchObject(invalidField('reference'));
});

it('counts parallel mentions exactly, up to a thousand unread', async () => {
  const { owner, general, send } = await remembered();
  const client = await owner.connect();
  const mention = () => ok(send({ content: `<@${owner.id}>` }));
  await Promise.all(Array.from({ length: 12 }, mention));
  const counts = (await client.take('READ_MARKER_UPDATE', 12)).map(
    (marker) => marker.mention_count,
  );
  expect(counts).toEqual(Array.from({ length: 12 }, (_, n) => n + 1));

  const earlier = Array.from({ length: 987 }, (_, n) => `(${owner.id}, ${general}, ${n + 1})`);
  await instance.query(`insert into mentions values ${earlier.join()}`);
  await Promise.all([mention(), mention()]);
  expect((await owner.connect()).snapshot.unreads).toMatchObject([{ mention_count: 1000 }]);
});
