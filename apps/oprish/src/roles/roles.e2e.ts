import { GatewayClient, invalidField, isDeployed, startInstance } from '@eludris/testing';
import {
  ALL_PERMISSIONS,
  channelsOf,
  DEFAULT_PERMISSIONS,
  permissionBits as bits,
} from '@eludris/todel';

let instance, owner, mod, member;
beforeAll(async () => {
  instance = await startInstance();
  [owner, mod, member] = await Promise.all(
    ['owner', 'mod', 'member'].map((name) => instance.signUp(name)),
  );
});

async function community() {
  const sphere = await owner.createSphere({}, mod, member);
  const base = `/spheres/${sphere.id}`;
  const give = (actor, user, role) => actor.put(`${base}/members/${user.id}/roles/${role}`);
  async function role(allow, ...holders) {
    const id = await owner.make(`${base}/roles`, { name: 'Role', allow, deny: 0 });
    for (const holder of holders) await give(owner, holder, id);
    return id;
  }
  const override = (actor, channel, id, allow, deny) =>
    actor.put(`/channels/${channel}/permissions/${id}`, { allow, deny });
  async function hidden() {
    const id = await owner.make(`${base}/channels`, { name: 'secret', type: 'TEXT' });
    await override(owner, id, 'default', 0, bits('ViewChannel'));
    return id;
  }
  return { sphere, base, give, role, override, hidden };
}
const statusesOf = (replies) => replies.map(({ status }) => status);

it('stores permissions past 32 bits, and announces roles', async () => {
  const { sphere, base } = await community();
  const gateway = await member.connect();
  const fields = { name: 'All', colour: '#fa0', allow: ALL_PERMISSIONS, deny: bits('MoveMembers') };
  const { body: role } = await owner.post(`${base}/roles`, fields);
  expect(role).toEqual({ ...fields, id: role.id, sphere_id: sphere.id, rank: 0 });
  expect((await gateway.next('ROLE_CREATE')).role).toEqual(role);
  expect((await member.get(base)).body).toMatchObject({
    roles: [role],
    default_permissions: DEFAULT_PERMISSIONS,
  });
  expect(await owner.post(`${base}/roles`, { name: 'x', allow: 2 ** 5 })).toMatchObject(
    invalidField('allow'),
  );
});

it('lets nobody grant what they lack, or act on an equal or higher rank', async () => {
  const { base, give, role } = await community();
  const own = await role(
    bits('ManageRole', 'AssignRoles', 'KickMembers', 'ManagePermissions'),
    mod,
  );
  const [strong, weak] = [await role(bits('BanMembers')), await role(0)];
  const refused = [
    await mod.post(`${base}/roles`, { name: 'x', allow: bits('BanMembers') }),
    await mod.patch(`${base}/roles/${weak}`, { allow: bits('MuteMembers') }),
    await mod.patch(`${base}/roles/${weak}`, { rank: 0 }),
    await mod.patch(`${base}/roles/${own}`, { name: 'Mine' }),
    await mod.patch(base, { default_permissions: ALL_PERMISSIONS }),
    await mod.patch(base, { name: 'Mine' }),
    await give(mod, mod, strong),
    await give(mod, member, own),
    await give(mod, owner, weak),
    await mod.delete(`${base}/members/${owner.id}`),
  ];
  expect(statusesOf(refused)).toEqual(Array(refused.length).fill(403));
  expect(
    statusesOf([
      await give(mod, member, weak),
      await mod.patch(`${base}/roles/${weak}`, { allow: bits('KickMembers') }),
    ]),
  ).toEqual([204, 200]);
  await give(owner, member, own);
  expect((await mod.delete(`${base}/members/${member.id}`)).status).toBe(403);
});

it('does not let a harmless-looking role open a channel that the giver cannot see', async () => {
  const { give, role, override, hidden } = await community();
  await role(bits('AssignRoles'), mod);
  const key = await role(0);
  await override(owner, await hidden(), key, bits('ViewChannel'), 0);
  expect(statusesOf([await give(mod, mod, key), await give(mod, member, key)])).toEqual([403, 403]);
});

it.each([
  ['SendMessage', () => ({})],
  ['SendEmbeds', () => ({ embeds: [{ content: 'x' }] })],
  ['UploadFiles', () => ({ attachments: [{ file_id: 1 }] })],
  ['Masquerade', () => ({ _disguise: { name: 'xx' } })],
  ['ReadMessageHistory', (reference) => ({ reference })],
])('enforces %s on sending', async (name, fields) => {
  const { sphere, override } = await community();
  const { id } = await owner.say(sphere.general, 'Earlier');
  await override(owner, sphere.general, 'default', 0, bits(name));
  const { status, body } = await member.post(`/channels/${sphere.general}/messages`, {
    content: 'x',
    ...fields(id),
  });
  expect([status, body.info]).toEqual([403, expect.stringContaining(name)]);
});

it('makes a hidden channel look exactly like one that does not exist', async () => {
  const { sphere, base, hidden } = await community();
  const secret = await hidden();
  const gateway = await member.connect();
  const { id } = await owner.say(secret, `Psst <@${member.id}>`);
  await owner.post(`/channels/${secret}/typing`);

  const probes = [
    ['GET', ''],
    ['GET', '/messages'],
    ['GET', `/messages/${id}`],
    ['GET', '/search?query=psst'],
    ['POST', '/typing'],
    ['PUT', `/ack/${id}`],
    ['GET', '/webhooks'],
  ];
  for (const [method, suffix] of probes) {
    expect((await member.send(method, `/channels/${secret}${suffix}`)).body).toEqual(
      (await member.send(method, `/channels/5${suffix}`)).body,
    );
  }
  expect(
    await member.post(`/channels/${sphere.general}/messages`, { content: 'x', reference: id }),
  ).toMatchObject(invalidField('reference'));
  await owner.say(sphere.general, 'Public');
  await gateway.next('MESSAGE_CREATE');
  const seen = [
    gateway.received,
    (await member.connect()).snapshot,
    (await member.get(base)).body,
    (await instance.api.get(base)).body,
  ];
  expect(JSON.stringify(seen)).not.toContain(`${secret}`);
});

it('gives and takes a channel as a create and a delete, on every process and in a replay', async () => {
  const { sphere, base, give, role, override, hidden } = await community();
  const [secret, key] = [await hidden(), await role(0)];
  await override(owner, secret, key, bits('ViewChannel'), 0);
  const url = `${(isDeployed ? await instance.addReplica('pandemonium') : instance.pandemonium).url.replace('http', 'ws')}/v0.4`;
  const live = await GatewayClient.open(`${url}?token=${member.token}`);
  await live.next('PRESENCE_UPDATE');
  const { cursor } = live;

  await owner.say(secret, 'Before');
  await give(owner, member, key);
  await owner.say(secret, 'During');
  expect(channelsOf((await member.get(base)).body).map(({ id }) => id)).toEqual([
    sphere.general,
    secret,
  ]);
  await owner.delete(`${base}/roles/${key}`);
  await owner.say(secret, 'After');
  await owner.say(sphere.general, 'End');

  const resumed = await GatewayClient.open(url);
  resumed.send('RESUME', { token: member.token, s: cursor });
  for (const client of [live, resumed]) {
    await client.take('MESSAGE_CREATE', 2);
    const story = client.received.filter(({ op }) => /CHANNEL_(CREATE|DELETE)|MESSAGE/.test(op));
    expect(story.map(({ op, d }) => d.content ?? op)).toEqual([
      'SPHERE_CHANNEL_CREATE',
      'During',
      'SPHERE_CHANNEL_DELETE',
      'End',
    ]);
  }
});

it('bans, times out and bulk-deletes, and keeps a log of it', async () => {
  const { sphere, base, role } = await community();
  await role(bits('BanMembers', 'TimeoutMembers', 'ManageMessages'), mod);
  const gateway = await member.connect();
  const M = `/channels/${sphere.general}/messages`;
  const ids = [
    (await member.say(sphere.general, 'a')).id,
    (await member.say(sphere.general, 'b')).id,
  ];
  const elsewhere = await owner.say((await owner.createSphere()).general, 'Not theirs to delete');
  await mod.post(`${M}/bulk-delete`, { ids: [...ids, elsewhere.id] });
  expect((await gateway.take('MESSAGE_DELETE', 2)).map(({ message_id }) => message_id)).toEqual(
    ids,
  );
  expect((await owner.get(`/channels/${elsewhere.channel.id}/messages`)).body).toHaveLength(1);

  const timeOut = (seconds) => mod.put(`${base}/members/${member.id}/timeout`, { seconds });
  await timeOut(600);
  await member.delete(`${base}/members/@me`);
  await member.get(`${base}/join`);
  expect(statusesOf([await member.post(M, { content: 'x' }), await member.get(M)])).toEqual([
    403, 200,
  ]);
  await timeOut(0);
  await member.say(sphere.general, 'Free');

  const ban = `${base}/bans/${member.username}`;
  await mod.put(ban, { reason: 'Spam' });
  await gateway.take('SPHERE_LEAVE', 2);
  const { code } = (await owner.post(`${base}/invites`)).body;
  expect(
    statusesOf([await member.get(`${base}/join`), await member.post(`/invites/${code}`)]),
  ).toEqual([403, 403]);
  expect([(await mod.get(`${base}/bans`)).body[0], (await mod.get(ban)).body]).toMatchObject(
    Array(2).fill({ user: { id: member.id }, reason: 'Spam' }),
  );
  await mod.delete(ban);
  expect((await member.get(`${base}/join`)).status).toBe(200);

  const log = (await owner.get(`${base}/audit-log`)).body.filter(
    ({ actor_id }) => actor_id === mod.id,
  );
  expect(log.map(({ action }) => action)).toEqual([
    'MEMBER_UNBAN',
    'MEMBER_BAN',
    'MEMBER_TIMEOUT',
    'MEMBER_TIMEOUT',
    'MESSAGE_DELETE',
  ]);
});

it('hands a sphere over, and deletes it', async () => {
  const { sphere, base, hidden } = await community();
  const secret = await hidden();
  const [was, is] = [await owner.connect(), await member.connect()];
  await owner.put(`${base}/owner`, { user_id: member.id });
  expect([
    (await was.next('SPHERE_CHANNEL_DELETE')).channel_id,
    (await is.next('SPHERE_CHANNEL_CREATE')).channel.id,
  ]).toEqual([secret, secret]);
  expect(
    statusesOf([await owner.delete(base), await member.delete(base), await member.get(base)]),
  ).toEqual([403, 204, 404]);
  expect(await was.next('SPHERE_LEAVE')).toEqual({ sphere_id: sphere.id, deleted: true });
});

it('refuses a 101st role', async () => {
  const { base } = await community();
  const replies = await Promise.all(
    Array.from({ length: 101 }, () => owner.post(`${base}/roles`, { name: 'x' })),
  );
  expect(replies.filter(({ status }) => status !== 200)).toMatchObject([invalidField('roles')]);
});
