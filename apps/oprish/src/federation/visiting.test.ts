import { Client } from '@eludris/client';
import {
  Caller,
  describeWith,
  eventually,
  fixture,
  ok,
  onCleanUp,
  Site,
  startPushService,
  TestUser,
} from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';

const thumb = { type: 'UNICODE', emoji: '👍' };

const next = (client, name, isWanted = () => true) =>
  new Promise((resolve) => client.on(name, (data) => isWanted(data) && resolve(data)));
const saying = (text) => (message) => message.content === text;
const statusOf = (call) =>
  call.then(
    () => 200,
    ({ status }) => status,
  );

function clientOf(site, { token }) {
  const client = new Client(site.instance.oprish.url, { token, keyStore: new Map() });
  onCleanUp(() => client.disconnect());
  return client;
}

/** A connected client, with its account as `user`. */
async function person(site, name) {
  const user = await site.signUp(name);
  const client = Object.assign(clientOf(site, user), { user });
  await client.connect();
  return client;
}

async function join(client, site, sphere) {
  const there = client.external(site.host);
  const joined = next(there, 'SPHERE_JOIN', ({ id }) => id === sphere.id);
  await there.api.joinSphere({ sphere: sphere.slug });
  await joined;
  return there;
}

describeWith(['mariadbd', 'redis-server'], 'three instances', () => {
  // Oak is one process. Elm and Ash have two Oprish each and one ID, and Elm is under a sub-path.
  let oak, elm, ash;
  beforeAll(async () => {
    [oak, elm, ash] = await Promise.all([
      Site.start(),
      Site.prepare({ deployed: true, isPaired: true, path: '/our/chat' }),
      Site.prepare({ deployed: true, isPaired: true }),
    ]);
    for (const { instance } of [elm, ash]) {
      await (await instance.start(['oprish'])).stop();
      await instance.query('update instance set id = 12345');
    }
    await Promise.all([elm.start(), ash.start()]);
  });

  /** A sphere with its owner, and a visitor from each of the other two. */
  async function gathering(host, fields) {
    const owner = await person(host, 'owner');
    const sphere = await owner.user.createSphere(fields);
    const homes = [oak, elm, ash].filter((site) => site !== host);
    const [ada, ben] = await Promise.all(
      homes.map(async (site) => join(await person(site), host, sphere)),
    );
    return { owner, sphere, channelId: sphere.general, ada, ben };
  }

  it.each([
    ['one process', () => oak],
    ['a sub-path', () => elm],
  ])('chat on a host that has %s', async (_, pick) => {
    const { owner, sphere, channelId, ada, ben } = await gathering(pick());
    const { handle } = ada.home.user;
    expect(ada.state.spheres).toMatchObject([{ id: sphere.id }]);
    expect(ada.home.state.spheres).toEqual([]);

    const heard = [owner, ada, ben].map((each) => next(each, 'MESSAGE_CREATE'));
    const sent = await ada.send(channelId, `Hello <@${ben.state.user.id}>`);
    expect(sent.author).toMatchObject({ id: ada.state.user.id, handle, username: handle });
    expect(await Promise.all(heard)).toEqual([sent, sent, sent]);
    expect((await ben.api.getSnapshot()).snapshot.unreads).toMatchObject([
      { channel_id: channelId, mention_count: 1 },
    ]);

    const at = { channelId, messageId: sent.id };
    for (const [op, act] of [
      ['TYPING_START', () => ada.api.startTyping({ channelId })],
      ['MESSAGE_UPDATE', () => ada.api.patchMessage({ ...at, body: { content: 'Marigolds' } })],
      ['MESSAGE_REACT', () => owner.api.addReaction({ ...at, body: thumb })],
    ])
      await Promise.all([next(ben, op), act()]);
    await ben.api.markRead(at);
    const history = [];
    for await (const message of ben.history(channelId)) history.push(message);
    expect(history).toMatchObject([{ content: 'Marigolds', reactions: [{}] }]);
    await eventually(async () =>
      expect(await ben.api.searchMessages({ channelId, query: 'marigolds' })).toHaveLength(1),
    );
    await Promise.all([next(ben, 'MESSAGE_DELETE'), ada.api.deleteMessage(at)]);
  });

  it('send an event to a peer once, and no token at all', async () => {
    const { owner, sphere, channelId, ada } = await gathering(ash);
    const others = await Promise.all([1, 2].map(async () => join(await person(oak), ash, sphere)));
    const heard = [ada, ...others].map((each) => next(each, 'MESSAGE_CREATE'));
    await owner.send(channelId, 'Said once');
    await Promise.all(heard);
    const crossed = ({ front }) =>
      front.passed.map(({ headers, body }) => JSON.stringify(headers) + body).join();
    expect(crossed(oak).match(/Said once/g)).toHaveLength(1);
    await ada.send(channelId, 'Vouched for');
    expect(crossed(ash)).toContain('Vouched for');
    expect(crossed(ash)).not.toContain(ada.token);
    expect(crossed(ash)).not.toContain(ada.home.user.email);
  });

  it("resume a host's events on the home's connection", async () => {
    const [owner, ada] = [await elm.signUp(), await oak.signUp()];
    const { slug, general } = await owner.createSphere();
    const first = await ada.connect();
    await ok(elm.for(ada).get(`/spheres/${slug}/join`));
    while ((await first.next('EXTERNAL')).payload.op !== 'SPHERE_JOIN');
    first.socket.close();
    await first.closed();
    const witness = await ada.connect();
    const { id } = await owner.say(general, 'Meanwhile');
    while ((await witness.next('EXTERNAL')).payload.op !== 'MESSAGE_CREATE');

    const second = await oak.instance.connect('/v0.4');
    second.send('RESUME', { token: ada.token, s: first.cursor });
    await second.next('RESUMED');
    expect(second.received.map(({ d }) => d)).toContainEqual({
      instance: elm.host,
      payload: { op: 'MESSAGE_CREATE', d: expect.objectContaining({ id }), s: expect.any(String) },
    });
    expect(await oak.instance.query('select id from messages where id = ' + id)).toEqual([]);
  });

  it('take an ID for a host name, unless two instances have it', async () => {
    const [ada, ben] = [await oak.signUp(), await elm.signUp()];
    for (const site of [elm, ash]) await ok(site.for(ada).get('/'));
    await ok(oak.for(ben).get('/'));
    const [{ id }] = await oak.instance.query('select id from instance');
    expect((await ben.get(`/external/${id}/`)).body.federation).toBe(oak.host);
    expect((await ada.get('/external/12345/')).body.info).toMatch(/Several instances/);
  });

  it('store a message once, however often its key is sent', async () => {
    const { channelId, ada } = await gathering(elm);
    const send = () => ada.send(channelId, { content: 'Once', nonce: 'the same' });
    const [first, second] = await Promise.all([send(), send()]);
    expect(second.id).toBe(first.id);
    expect(await ada.api.getMessages({ channelId })).toHaveLength(1);
  });

  it('pass files both ways through the home, which takes the location out', async () => {
    const { owner, channelId, ada, ben } = await gathering(elm);
    const photo = fixture('media/portrait-gps.jpg');
    const file = await ada.upload(new File([photo], 'grün/ü.jpg'), { transient: true });
    const crossed = elm.front.passed.findLast(({ path }) => path.includes('/this/attachments?'));
    expect([photo.includes('Exif'), crossed.body.length < photo.length]).toEqual([true, true]);
    const { id: messageId, attachments } = await ada.send(channelId, {
      attachments: [{ file_id: file.id }],
    });

    const bytesOf = async (client) =>
      Buffer.from(await (await client.download(attachments[0])).arrayBuffer());
    expect(await bytesOf(ben)).toEqual(await bytesOf(owner));
    expect(ben.fileUrl(file)).toContain(ash.host);
    const small = await fetch(ben.fileUrl(file, { size: 64 }));
    expect([small.status, small.headers.get('content-type')]).toEqual([200, 'image/jpeg']);

    await owner.api.deleteMessage({ channelId, messageId });
    await eventually(async () => expect((await fetch(owner.fileUrl(file))).status).toBe(404));
    expect((await fetch(ada.fileUrl(file))).status).toBe(404);
  });

  it("keep a visitor's name, picture and presence as their home has them", async () => {
    const { owner, ada } = await gathering(ash);
    const { id } = ada.state.user;
    const seen = () => owner.api.getUser({ user: id });
    const avatar = await ada.home.user.uploadImage('avatars');
    await ada.home.api.editProfile({ body: { display_name: 'Ada', avatar } });
    await ok(ada.home.user.patch('/users', { username: 'lovelace', password: TestUser.password }));
    await eventually(async () =>
      expect(await seen()).toMatchObject({
        display_name: 'Ada',
        handle: `lovelace@${oak.host}`,
        avatar: expect.any(Number),
        status: { type: 'ONLINE' },
      }),
    );
    const copy = await fetch(owner.fileUrl({ bucket: 'avatars', id: (await seen()).avatar }));
    expect(copy.headers.get('content-type')).toBe('image/png');
    const wentOffline = next(owner, 'PRESENCE_UPDATE', ({ user_id }) => user_id === id);
    ada.home.disconnect();
    expect(await wentOffline).toMatchObject({ status: { type: 'OFFLINE' } });
  });

  it('let no visitor pass for a local user, log in or own anything', async () => {
    const { owner, sphere, ada } = await gathering(elm);
    const { id, username } = ada.state.user;
    const { api } = elm.instance;
    const account = { username, email: 'x@example.org', password: TestUser.password };
    expect((await api.post('/users', account)).status).toBe(422);
    const device = {
      identifier: username,
      password: TestUser.password,
      platform: 'x',
      client: 'x',
    };
    expect((await api.post('/sessions', device)).body.token).toBeUndefined();
    const handOver = owner.api.handOverSphere({ sphere: sphere.id, body: { user_id: id } });
    expect(await statusOf(handOver)).toBe(403);
    expect(await elm.instance.cli(['users', 'promote', username])).toMatchObject({ status: 1 });
    const bot = await ada.home.user.createBot();
    expect((await elm.for(bot).get(`/spheres/${sphere.id}/join`)).status).toBe(403);
  });

  it('hold roles, hidden channels and bans for visitors, also for one who leaves and returns', async () => {
    const { owner, sphere, channelId, ada, ben } = await gathering(ash);
    const base = `/spheres/${sphere.id}`;
    const { ViewChannel, BanMembers } = PERMISSIONS;
    const role = await owner.user.make(`${base}/roles`, { name: 'Staff', allow: BanMembers });
    const staff = await owner.user.make(`${base}/channels`, {
      ...{ name: 'staff', type: 'TEXT' },
      overrides: [
        { role_id: 'default', allow: 0, deny: ViewChannel },
        { role_id: role, allow: ViewChannel, deny: 0 },
      ],
    });
    await ok(owner.user.put(`${base}/members/${ada.state.user.id}/roles/${role}`));
    const heard = [next(ada, 'MESSAGE_CREATE'), next(ben, 'MESSAGE_CREATE')];
    await owner.send(staff, 'For the staff');
    await owner.send(channelId, 'For all');
    expect(await Promise.all(heard)).toMatchObject([
      { content: 'For the staff' },
      { content: 'For all' },
    ]);
    expect(elm.front.passed.some(({ body }) => body.includes('For the staff'))).toBe(false);
    const refusal = await ash.for(ben.home.user).get(`/channels/${staff}/messages`);
    expect(refusal).toMatchObject({ status: 403, body: { instance: ash.host } });

    const left = next(ben, 'SPHERE_LEAVE');
    await ada.api.banUser({ sphere: sphere.id, user: ben.state.user.id, body: {} });
    await left;
    const gone = next(ben, 'status', (status) => status === 'closed');
    await ben.home.api.endVisit({ host: ash.host });
    await gone;
    expect(await statusOf(ben.api.joinSphere({ sphere: sphere.id }))).toBe(403);
  });

  it('let a sphere refuse visitors', async () => {
    const [owner, ada] = [await elm.signUp(), await oak.signUp()];
    const { id } = await owner.createSphere();
    await ok(owner.patch(`/spheres/${id}`, { refuses_visitors: true }));
    const { code } = await ok(owner.post(`/spheres/${id}/invites`));
    for (const attempt of [
      await elm.for(ada).get(`/spheres/${id}/join`),
      await elm.for(ada).post(`/invites/${code}`),
    ])
      expect([attempt.status, attempt.body.info]).toEqual([
        403,
        expect.stringMatching(/no visitors/),
      ]);
  });

  it('carry posts, votes and bot commands', async () => {
    const { owner, sphere, channelId, ada, ben } = await gathering(elm, { type: 'HYBRID' });
    const heard = next(ben, 'POST_CREATE');
    const { id: postId } = await ada.api.createPost({
      sphere: sphere.id,
      body: { type: 'TEXT', title: 'Seeds' },
    });
    await heard;
    await ben.api.votePost({ postId, body: { value: 1 } });
    await ben.api.createComment({ postId, body: { content: 'Yes' } });
    expect(await owner.api.getPost({ postId })).toMatchObject({ score: 1, comment_count: 1 });

    const account = await owner.user.createBot();
    await ok(account.get(`/spheres/${sphere.id}/join`));
    const bot = clientOf(elm, account);
    bot.commands.add('who', { description: 'Who am I' }, ({ whisper }) => whisper('A visitor'));
    await bot.connect();
    const command = { type: 'COMMAND', name: 'who', bot_id: account.id };
    expect(await ada.interact(channelId, command)).toMatchObject({ content: 'A visitor' });
  });

  it("push a mention through the visitor's home", async () => {
    const { owner, channelId, ada } = await gathering(elm);
    const phone = (await startPushService()).device();
    await ok(ada.home.user.put('/push/subscription', phone.subscription));
    const { id } = ada.state.user;
    const wentOffline = next(owner, 'PRESENCE_UPDATE', ({ user_id }) => user_id === id);
    ada.home.disconnect();
    await wentOffline;
    await owner.send(channelId, `Wake up <@${id}>`);
    expect(await phone.next()).toMatchObject({ instance: elm.host, channel_id: channelId });
  });

  it("call on the host's voice server", async () => {
    const { owner, sphere, ada } = await gathering(oak);
    const lounge = await owner.user.make(`/spheres/${sphere.id}/channels`, {
      name: 'lounge',
      type: 'VOICE',
    });
    const seen = next(ada, 'VOICE_STATE_UPDATE');
    const local = await Caller.join(owner.user, lounge);
    await seen;
    const visitor = await Caller.join(oak.for(ada.home.user), lounge);
    await visitor.reach(local, 'From afar');
    await owner.api.deleteMember({ sphere: sphere.id, user: ada.state.user.id });
    await visitor.closed();
    expect(local.heard).toContain('From afar');
  });

  it('end a call on a host with the session that has joined it, and with no other', async () => {
    const { owner, sphere, ada } = await gathering(oak);
    const lounge = await owner.user.make(`/spheres/${sphere.id}/channels`, {
      name: 'lounge',
      type: 'VOICE',
    });
    const { user } = ada.home;
    const [phone, tablet] = [await user.anotherSession(), await user.anotherSession()];
    const caller = await Caller.join(oak.for(phone), lounge);
    await ok(user.delete(`/sessions/${tablet.sessionId}`, { password: TestUser.password }));
    const renamed = next(owner, 'USER_UPDATE', ({ display_name }) => display_name === 'Later');
    await ada.home.api.editProfile({ body: { display_name: 'Later' } });
    await renamed;
    const seats = `select id from voice_seats where channel_id = ${lounge}`;
    expect(await oak.instance.query(seats)).toHaveLength(1);

    await ok(user.delete(`/sessions/${phone.sessionId}`, { password: TestUser.password }));
    await eventually(async () => expect(await oak.instance.query(seats)).toEqual([]));
    await caller.closed();
  });

  it('encrypt a sphere, which neither a host nor a home can then read', async () => {
    const { owner, sphere, channelId, ada, ben } = await gathering(elm);
    for (const each of [owner, ada.home, ben.home]) await each.encryption.setUp();
    for (const { state } of [ada, ben])
      await eventually(async () =>
        expect((await owner.api.getUserKeys({ user: state.user.id })).generations).toHaveLength(1),
      );
    await owner.api.editSphere({ sphere: sphere.id, body: { private: true } });
    const turned = next(ada, 'SPHERE_UPDATE', ({ data }) => data.encrypted);
    await owner.encryption.enable(sphere.id);
    await turned;
    const heard = [owner, ben].map((each) => next(each, 'MESSAGE_CREATE', saying('hush-hush')));
    await ada.send(channelId, 'hush-hush');
    for (const message of await Promise.all(heard))
      expect(message.encryption).toMatchObject({ status: 'opened' });
    for (const { front } of [oak, elm, ash])
      expect(front.passed.some(({ body }) => body.includes('hush-hush'))).toBe(false);
  });

  it("keep a friendship and a DM at the recipient's home, and open that one from either side", async () => {
    const [ada, ben] = [await person(oak), await person(elm)];
    const asked = next(ben, 'RELATIONSHIP_UPDATE');
    expect(await ada.api.addFriendByHandle({ handle: ben.user.handle })).toMatchObject({
      instance: elm.host,
      relationship: { status: 'OUTGOING' },
    });
    expect(await asked).toMatchObject({ status: 'INCOMING', user: { handle: ada.user.handle } });
    expect(await ben.api.addFriendByHandle({ handle: ada.user.handle })).toMatchObject({
      instance: null,
      relationship: { status: 'FRIEND' },
    });

    const { instance, channel } = await ada.api.openDirectByHandle({ handle: ben.user.handle });
    expect(instance).toBe(elm.host);
    expect(await ben.api.openDirectByHandle({ handle: ada.user.handle })).toMatchObject({
      instance: null,
      channel: { id: channel.id },
    });
    const there = ada.external(elm.host);
    await there.connect();
    await Promise.all([next(there, 'MESSAGE_CREATE'), ben.send(channel.id, 'Hello')]);
  });

  it('hold a block at home, and on every host', async () => {
    const { owner, ada, ben } = await gathering(ash);
    await ada.home.api.blockHandle({ handle: ben.home.user.handle });
    await ada.home.api.blockHandle({ handle: owner.user.handle });
    const dm = ben.home.api.openDirectByHandle({ handle: ada.home.user.handle });
    expect(await statusOf(dm)).toBe(403);
    await eventually(async () =>
      expect(await ada.api.getRelationships()).toMatchObject([
        { status: 'BLOCKED' },
        { status: 'BLOCKED' },
      ]),
    );
    const ownersDm = () => statusOf(owner.api.openDirectChannel({ user: ada.state.user.id }));
    expect(await ownersDm()).toBe(403);
    await ada.home.api.unblockHandle({ handle: owner.user.handle });
    await eventually(async () => expect(await ownersDm()).toBe(200));
  });

  it('say that a host is away, go on at home, and catch up with an erasure and a disabling', async () => {
    const { owner, sphere, channelId, ada, ben } = await gathering(ash);
    const [erased, disabled] = await Promise.all(
      [1, 2].map(async () => join(await person(oak), ash, sphere)),
    );
    const ids = [erased, disabled].map(({ state }) => state.user.id);
    await erased.send(channelId, 'Soon forgotten');
    await ok(ada.home.user.get('/users/@me'));
    const away = next(ada.home, 'VISIT_UPDATE', ({ status }) => status === 'AWAY');
    ash.front.cutOff();
    await eventually(async () =>
      expect((await ash.for(ada.home.user).post(`/channels/${channelId}/typing`)).status).toBe(503),
    );
    await away;
    const own = await ada.home.user.createSphere();
    await Promise.all([next(ada.home, 'MESSAGE_CREATE'), ada.home.send(own.general, 'At home')]);
    await ok(erased.home.user.delete('/users', { password: TestUser.password }));
    await oak.instance.cli(['users', 'disable', disabled.home.user.username]);

    const deleted = next(owner, 'USER_DELETE');
    await ash.front.reconnect();
    expect(await deleted).toMatchObject({ user_id: ids[0] });
    await eventually(async () =>
      expect(
        await ash.instance.query(`select state from visitors where user_id = ${ids[1]}`),
      ).toEqual([{ state: 'DISABLED' }]),
    );
    await Promise.all([next(ada, 'MESSAGE_CREATE', saying('Back')), ben.send(channelId, 'Back')]);
    expect(ada.visit.status).toBe('ONLINE');
  });
});
