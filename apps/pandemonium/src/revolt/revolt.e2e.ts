import { Client } from '@eludris/client';
import { toUlid } from '@eludris/revolt';
import { ok, RevoltSocket, startInstance, startWebsite, TestUser } from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';

const thumb = { type: 'UNICODE', emoji: '👍' };
const HIDDEN = { role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel };

let instance, owner, member, sphere, base, socket;
beforeAll(async () => {
  instance = await startInstance({ settings: { outbound: { allow: ['127.0.0.1'] } } });
  owner = await instance.signUp('owner');
});
beforeEach(async () => {
  member = await instance.signUp('member');
  sphere = await owner.createSphere({ type: 'HYBRID', description: 'Ours' }, member);
  base = `/spheres/${sphere.id}`;
  socket = await connect(member);
});

async function connect({ token }, format = 'json') {
  const opened = await RevoltSocket.open(instance, `version=1&format=${format}&token=${token}`);
  return Object.assign(opened, { ready: await opened.next('Ready') });
}

/** Makes a change under /v0.4, and expects it as this event. */
async function causes(change, type, shape) {
  const body = await ok(change);
  expect(await socket.next(type)).toMatchObject(typeof shape === 'function' ? shape(body) : shape);
  return body;
}

/** All that has come up to a message that is sent now. */
async function heardSoFar(listener = socket) {
  await owner.say(sphere.general, 'The end');
  while ((await listener.next('Message')).content !== 'The end');
  return listener.received.slice(2, -1);
}

it.each(['json', 'msgpack'])('authenticates, greets and answers in %s', async (format) => {
  const other = await RevoltSocket.open(instance, `format=${format}`);
  other.send({ type: 'Ping', data: 1_797_743_000_000 });
  expect(await other.next('Pong')).toEqual({ type: 'Pong', data: 1_797_743_000_000 });
  other.socket.send('{');
  other.send({ type: 'Authenticate', token: member.token });
  expect(await other.next('Ready')).toMatchObject({
    users: [{ _id: toUlid(member.id), relationship: 'User', online: true }],
    servers: [{ _id: toUlid(sphere.id), channels: [toUlid(sphere.general)] }],
    members: [{ _id: { server: toUlid(sphere.id), user: toUlid(member.id) } }],
  });
  expect(other.received.map(({ type }) => type)).toEqual(['Pong', 'Authenticated', 'Ready']);
  expect(JSON.stringify(other.received)).not.toContain(member.email);
  other.send({ type: 'Authenticate', token: member.token });
  expect(await other.next('Error')).toMatchObject({ error: 'AlreadyAuthenticated' });
  await owner.say(sphere.general, 'Still here');
  expect(await other.next('Message')).toEqual(await socket.next('Message'));
});

it.each([
  ['token=wrong', 'InvalidSession'],
  ['version=2', 'LabelMe'],
])('answers %s with %s, and closes', async (query, error) => {
  const refused = await RevoltSocket.open(instance, query);
  await refused.closed();
  expect(refused.received).toMatchObject([{ type: 'Error', error }]);
});

it('tells of messages', async () => {
  const site = await startWebsite((_request, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end('<title>A page</title>'),
  );
  const channel = toUlid(sphere.general);
  const messages = `/channels/${sphere.general}/messages`;
  const sent = await causes(owner.post(messages, { content: site.url }), 'Message', {
    channel,
    user: { username: owner.username },
    member: { _id: { user: toUlid(owner.id) } },
  });
  const [id, path] = [toUlid(sent.id), `${messages}/${sent.id}`];
  expect(await socket.next('MessageAppend')).toMatchObject({
    id,
    append: { embeds: [{ title: 'A page' }] },
  });
  await causes(owner.patch(path, { content: `<@${member.id}>` }), 'MessageUpdate', {
    ...{ id, channel },
    data: { content: `<@${toUlid(member.id)}>`, embeds: [], edited: expect.any(String) },
  });
  const reaction = { id, channel_id: channel, emoji_id: '👍' };
  const react = () => owner.post(`${path}/reactions`, thumb);
  await causes(react(), 'MessageReact', { ...reaction, user_id: toUlid(owner.id) });
  await causes(owner.delete(`${path}/reactions`, thumb), 'MessageUnreact', reaction);
  await react();
  await causes(
    owner.delete(`${path}/reactions/clear?emoji=${encodeURIComponent('👍')}`),
    'MessageRemoveReaction',
    reaction,
  );
  await causes(member.put(`/channels/${sphere.general}/ack/${sent.id}`), 'ChannelAck', {
    ...{ id: channel, user: toUlid(member.id), message_id: id },
  });
  const pin = `/channels/${sphere.general}/pins/${sent.id}`;
  await causes(owner.put(pin), 'MessageUpdate', { id, data: { pinned: true } });
  await causes(owner.delete(pin), 'MessageUpdate', { id, clear: ['Pinned'] });
  await causes(owner.delete(path), 'MessageDelete', { id, channel });
});

it('tells of servers, members, roles and emojis, with what was cleared', async () => {
  const [id, newcomer] = [toUlid(sphere.id), await instance.signUp()];
  const [user, at] = [toUlid(newcomer.id), `${base}/members/${newcomer.id}`];
  await causes(owner.patch(base, { name: 'New', description: null }), 'ServerUpdate', {
    ...{ id, data: { name: 'New' }, clear: ['Description'] },
  });
  await causes(newcomer.get(`${base}/join`), 'ServerMemberJoin', {
    id,
    user,
    member: { roles: [] },
  });
  await causes(owner.patch(at, { nickname: 'Nick' }), 'ServerMemberUpdate', {
    ...{ id: { server: id, user }, data: { nickname: 'Nick' }, clear: [] },
  });
  await causes(owner.patch(at, { nickname: null }), 'ServerMemberUpdate', { clear: ['Nickname'] });
  await causes(owner.delete(at), 'ServerMemberLeave', { id, user });

  const role = await causes(
    owner.post(`${base}/roles`, { name: 'Red', colour: '#f00', deny: 1 }),
    'ServerRoleUpdate',
    {
      data: { colour: '#f00', permissions: { a: 0, d: 1 } },
    },
  );
  await causes(owner.patch(`${base}/roles/${role.id}`, { colour: null }), 'ServerRoleUpdate', {
    clear: ['Colour'],
  });
  await causes(owner.delete(`${base}/roles/${role.id}`), 'ServerRoleDelete', {
    id,
    role_id: toUlid(role.id),
  });
  const file_id = await owner.uploadImage('emojis');
  const emoji = await causes(
    owner.post(`${base}/emojis`, { name: 'party', file_id }),
    'EmojiCreate',
    { parent: { id } },
  );
  await causes(owner.delete(`/emojis/${emoji.id}`), 'EmojiDelete', { id: toUlid(emoji.id) });

  await causes(member.delete(`${base}/members/@me`), 'ServerMemberLeave', {
    id,
    user: toUlid(member.id),
  });
  await causes(member.get(`${base}/join`), 'ServerCreate', {
    _id: id,
    name: 'New',
    server: { _id: id },
  });
  await causes(owner.delete(base), 'ServerDelete', { id });
});

it('tells of channels, and lists for each only those that they see', async () => {
  const [general, owners] = [toUlid(sphere.general), await connect(owner)];
  const staff = await owner.make(`${base}/channels`, {
    name: 'staff',
    type: 'TEXT',
    overrides: [HIDDEN],
  });
  const id = toUlid(staff);
  expect((await owners.next('ServerUpdate')).data.channels).toEqual([general, id]);
  await owner.say(staff, 'Hidden');
  await causes(owner.post(`${base}/categories`, { name: 'Empty' }), 'ServerUpdate', {
    data: { channels: [general], categories: [{ title: 'Empty' }] },
  });
  expect(JSON.stringify(await heardSoFar())).not.toContain(id);

  const override = (deny) =>
    owner.put(`/channels/${staff}/permissions/default`, { allow: 0, deny });
  await causes(override(0), 'ChannelCreate', { _id: id, name: 'staff' });
  expect((await socket.next('ServerUpdate')).data.channels).toEqual([general, id]);
  expect(await owners.next('ChannelUpdate')).toMatchObject({ id, clear: ['DefaultPermissions'] });
  await causes(
    owner.patch(`${base}/channels/${staff}`, { name: 'open', topic: null }),
    'ChannelUpdate',
    {
      ...{ id, data: { name: 'open' }, clear: ['Description'] },
    },
  );
  await causes(override(HIDDEN.deny), 'ChannelDelete', { id });
});

it('tells of groups, relationships and users', async () => {
  const third = await instance.signUp();
  const user = toUlid(third.id);
  const group = await causes(
    owner.post('/channels', { name: 'Us', members: [member.id] }),
    'ChannelCreate',
    {
      channel_type: 'Group',
    },
  );
  const [id, at] = [toUlid(group.id), `/channels/${group.id}/members/${third.id}`];
  await causes(owner.put(at), 'ChannelGroupJoin', { id, user });
  const avatar = await third.uploadImage('avatars');
  await causes(third.patch('/users/profile', { avatar, bio: 'Hi' }), 'UserUpdate', {
    id: user,
    data: { avatar: { _id: toUlid(avatar) }, profile: { content: 'Hi' } },
    clear: ['DisplayName', 'StatusText', 'ProfileBackground'],
  });
  await causes(owner.delete(at), 'ChannelGroupLeave', { id, user });
  await causes(third.put(`/users/${member.id}/friend`), 'UserRelationship', {
    ...{ id: toUlid(member.id), status: 'Incoming', user: { _id: user, relationship: 'Incoming' } },
  });
  await ok(third.get(`${base}/join`));
  await causes(third.delete('/users', { password: TestUser.password }), 'UserPlatformWipe', {
    user_id: user,
    flags: 2,
  });
});

it('passes typing on both ways, from those who may write', async () => {
  const [channel, gateway] = [toUlid(sphere.general), await owner.connect()];
  const hidden = await owner.make(`${base}/channels`, {
    name: 'staff',
    type: 'TEXT',
    overrides: [HIDDEN],
  });
  const readOnly = await owner.make(`${base}/channels`, {
    ...{ name: 'news', type: 'TEXT' },
    overrides: [{ ...HIDDEN, deny: PERMISSIONS.SendMessage }],
  });
  for (const each of [toUlid(hidden), toUlid(readOnly), 'x', channel])
    socket.send({ type: 'BeginTyping', channel: each });
  socket.send({ type: 'EndTyping', channel });
  for (const op of ['TYPING_START', 'TYPING_STOP'])
    expect(await gateway.next(op)).toEqual({ channel_id: sphere.general, user_id: member.id });
  const [typing, shape] = [
    `/channels/${sphere.general}/typing`,
    { id: channel, user: toUlid(owner.id) },
  ];
  await causes(owner.post(typing), 'ChannelStartTyping', shape);
  await causes(owner.delete(typing), 'ChannelStopTyping', shape);
  gateway.socket.close();
});

it("gives a user the presence of the last five servers that they subscribe to, and a bot everyone's", async () => {
  const account = await owner.createBot();
  await ok(account.get(`${base}/join`));
  const bot = await connect(account);
  async function isArrivalHeardAfter(...serverIds) {
    for (const server_id of serverIds) socket.send({ type: 'Subscribe', server_id });
    socket.send({ type: 'Ping', data: 0 });
    await socket.next('Pong');
    const other = await instance.signUp();
    await ok(other.get(`${base}/join`));
    await other.connect();
    const isIt = ({ type, id, data }) =>
      type === 'UserUpdate' && id === toUlid(other.id) && data.online;
    while (!isIt(await bot.next('UserUpdate')));
    return (await heardSoFar()).some(isIt);
  }
  expect(await isArrivalHeardAfter()).toBe(false);
  expect(await isArrivalHeardAfter(toUlid(sphere.id))).toBe(true);
  expect(await isArrivalHeardAfter(...[1, 2, 3, 4, 5].map(toUlid))).toBe(false);
});

it('leaves out posts, encrypted messages and a mere count of mentions', async () => {
  const post = await owner.make(`${base}/posts`, {
    type: 'TEXT',
    title: 'Post',
    content: `<@${member.id}>`,
  });
  await ok(member.put(`${base}/posts/ack/${post}`));
  const clients = [owner, member].map(({ token }) => new Client(instance.oprish.url, { token }));
  for (const { encryption } of clients) await encryption.setUp();
  const dm = await owner.make(`/users/${member.id}/dm`);
  await clients[0].encryption.enable(dm);
  const { id: messageId } = await clients[0].send(dm, 'Sealed');
  await clients[0].api.patchMessage({ channelId: dm, messageId, body: { content: 'Edited' } });
  const types = (await heardSoFar()).map(({ type }) => type);
  expect(types.filter((type) => type !== 'UserUpdate')).toEqual(['ChannelCreate']);
});

it('says which sessions have ended, logs them out and closes', async () => {
  const [second, third, kept] = await Promise.all([1, 2, 3].map(() => member.anotherSession()));
  const sockets = [await connect(second), await connect(third)];
  const user_id = toUlid(member.id);
  await ok(second.delete('/sessions'));
  await ok(kept.patch('/users', { password: TestUser.password, new_password: 'another password' }));
  const expected = [
    { event_type: 'DeleteSession', session_id: toUlid(second.sessionId) },
    { event_type: 'DeleteAllSessions', exclude_session_id: toUlid(kept.sessionId) },
  ];
  for (const [at, each] of sockets.entries()) {
    await each.closed();
    expect(each.received.slice(-2)).toEqual([
      { type: 'Auth', user_id, ...expected[at] },
      { type: 'Logout' },
    ]);
  }
});

it('keeps a burst in order, and closes at a gap without an Error', async () => {
  const gateway = await member.connect();
  await Promise.all(Array.from({ length: 300 }, (_, n) => owner.say(sphere.general, `${n}`)));
  const heard = (await heardSoFar())
    .filter(({ type }) => type === 'Message')
    .map(({ content }) => content);
  expect(heard).toEqual((await gateway.take('MESSAGE_CREATE', 300)).map(({ content }) => content));
  await instance.query("update instance set epoch = 'restored'");
  await socket.closed();
  expect(socket.received.map(({ type }) => type)).not.toContain('Error');
});
