import {
  eventually,
  freePort,
  isDeployed,
  MockPeer,
  ok,
  Site,
  startPushService,
  TestUser,
} from '@eludris/testing';

// Ada is at home, and visits the host. Others come from afar.
let home, host, afar, admin;
beforeAll(async () => {
  [home, host, afar] = await Promise.all([
    Site.start({ deployed: isDeployed }),
    Site.start({ deployed: isDeployed }),
    Site.start(),
  ]);
  admin = await host.signUpAdmin();
});

const block = (user, { handle }) => ok(user.put(`/handles/${handle}/block`));
const unblock = (user, { handle }) => ok(user.delete(`/handles/${handle}/block`));
const dmStatus = async (user, { handle }) => (await user.post(`/handles/${handle}/dm`)).status;
const blockedBy = async (user) =>
  (await ok(user.get('/relationships'))).flatMap(({ user, status }) =>
    status === 'BLOCKED' ? user.id : [],
  );

/** Gives the user under their new name. */
async function rename(user, username = `${user.username}x`) {
  await ok(user.patch('/users', { username, password: TestUser.password }));
  return Object.assign(user.under(''), {
    username,
    handle: user.handle.replace(/.*@/, `${username}@`),
  });
}

/** Gives the user's ID there. */
async function arrive(user, site = host) {
  await ok(user.put(`/visits/${site.host}`));
  return (await ok(site.for(user).get('/users/@me'))).id;
}

const heardBy = ({ front }, since = 0) =>
  front.passed
    .slice(since)
    .map(({ path, headers, body }) => `${path} user=${headers['eludris-user']} ${body}`)
    .join('\n');

const valuesOf = (count, row) => Array.from({ length: count }, (_, at) => `(${row(at)})`).join();

async function eraseOn(site, id) {
  expect((await site.instance.cli(['users', 'delete', `${id}`, '--yes'])).status).toBe(0);
  await eventually(async () =>
    expect(await site.instance.query(`select id from users where id = ${id}`)).toEqual([]),
  );
}

describe('a block', () => {
  it('follows someone whom the home has never seen to a new name, and spares who takes the old one', async () => {
    const [ada, troll] = [await home.signUp('ada'), await afar.signUp('troll')];
    await block(ada, troll);
    const renamed = await rename(troll);
    const heir = await rename(await afar.signUp(), troll.username);
    expect(await dmStatus(heir, ada)).toBe(200);
    expect(await dmStatus(renamed, ada)).toBe(403);
    expect((await renamed.put(`/handles/${ada.handle}/friend`)).status).toBe(403);
    expect((await home.for(renamed).put(`/users/${ada.id}/follow`)).status).toBe(403);

    await block(ada, heir);
    await unblock(ada, renamed);
    expect([await dmStatus(renamed, ada), await dmStatus(heir, ada)]).toEqual([200, 403]);
    expect((await ok(ada.get('/snapshot'))).snapshot.blocked_handles).toEqual([heir.handle]);
  });

  it('finds out who is meant once their home is back', async () => {
    const [ada, troll] = [await home.signUp('ada'), await afar.signUp('troll')];
    const gateway = await ada.connect();
    afar.front.cutOff();
    await block(ada, troll);
    await gateway.next('HANDLE_BLOCK_UPDATE');
    await afar.front.reconnect();
    await gateway.next('HANDLE_BLOCK_UPDATE');
    expect(await dmStatus(await rename(troll), ada)).toBe(403);
  });

  it('holds on a host from the first moment, while the home is away, and under a new name', async () => {
    const ada = await home.signUp('ada');
    const [local, neighbour, troll] = await Promise.all([host, home, afar].map((s) => s.signUp()));
    for (const each of [local, neighbour, troll]) await block(ada, each);
    const renamed = await Promise.all([local, neighbour, troll].map((each) => rename(each)));
    const heir = await rename(await host.signUp(), local.username);
    const adaThere = await arrive(ada);
    const dm = async (user) => (await user.post(`/users/${adaThere}/dm`)).status;
    expect([await dm(local), await dm(heir)]).toEqual([403, 200]);

    home.front.cutOff();
    const trollThere = await arrive(troll);
    const follow = await host.for(troll).put(`/users/${adaThere}/follow`);
    await home.front.reconnect();
    expect(follow.status).toBe(403);
    const neighbourThere = await arrive(neighbour);
    expect(await blockedBy(host.for(ada))).toEqual([local.id, trollThere, neighbourThere]);

    for (const each of renamed) await unblock(ada, each);
    await eventually(async () => expect(await blockedBy(host.for(ada))).toEqual([]));
  });

  it('holds on a host that knew the other first, against mentions and groups', async () => {
    const [ada, troll, owner] = await Promise.all([home, afar, host].map((s) => s.signUp()));
    const { id, general } = await owner.createSphere();
    await ok(host.for(troll).get(`/spheres/${id}/join`));
    await block(ada, troll);
    await ok(host.for(ada).get(`/spheres/${id}/join`));
    const [adaThere, trollThere] = [await arrive(ada), await arrive(troll)];
    const mention = { content: `<@${adaThere}>` };
    await ok(host.for(troll).post(`/channels/${general}/messages`, mention));
    await owner.say(general, mention.content);
    const { snapshot } = await ok(host.for(ada).get('/snapshot'));
    expect(snapshot.unreads).toMatchObject([{ mention_count: 1 }]);
    const group = await owner.make('/channels', { name: 'Us', members: [trollThere] });
    expect((await host.for(troll).put(`/channels/${group}/members/${adaThere}`)).status).toBe(403);
  });

  it('outlives an erasure, at home and on a host, and can be lifted meanwhile', async () => {
    const [ada, ben, troll] = await Promise.all([home, home, afar].map((s) => s.signUp()));
    const [adaThere, trollHere] = [await arrive(ada), await arrive(troll, home)];
    const trollThere = await arrive(troll);
    await ok(host.for(ada).put(`/users/${trollThere}/block`));
    await eraseOn(host, trollThere);
    expect((await host.for(troll).put(`/users/${adaThere}/follow`)).status).toBe(403);

    for (const each of [ada, ben]) await ok(each.put(`/users/${trollHere}/block`));
    await eraseOn(home, trollHere);
    const [handle] = (await ok(ben.get('/snapshot'))).snapshot.blocked_handles;
    expect(handle).toMatch(new RegExp(`^deleted-user-\\w+@${afar.host}$`));
    await unblock(ben, { handle });
    const renamed = await rename(troll);
    expect([await dmStatus(renamed, ada), await dmStatus(renamed, ben)]).toEqual([403, 200]);
    expect((await ok(ada.get('/snapshot'))).snapshot.blocked_handles).toBeUndefined();
  });

  it('holds for a user who has blocked as many accounts as they may', async () => {
    const [ada, troll] = [await home.signUp('ada'), await afar.signUp('troll')];
    await home.instance.query(`insert into users (id, username)
      values ${valuesOf(1000, (at) => `${1000 + at}, 'blocked-${at}'`)}`);
    await home.instance.query(`insert into relationships (user_id, other_id, status)
      values ${valuesOf(1000, (at) => `${ada.id}, ${1000 + at}, 'BLOCKED'`)}`);
    await block(ada, troll);
    expect(await dmStatus(troll, ada)).toBe(403);
  });

  it('keeps nobody from arriving while its owner is being erased', async () => {
    const [ada, troll] = [await home.signUp('ada'), await afar.signUp('troll')];
    await block(ada, troll);
    // The janitor takes only marks above 0, so this erasure stays half done.
    await home.instance.query(`update users set deleted_at = -1 where id = ${ada.id}`);
    expect((await troll.put(`/visits/${home.host}`)).status).toBe(200);
  });
});

describe('an erased visitor who returns', () => {
  it('is still banned, timed out and muted', async () => {
    const [owner, troll] = [await host.signUp(), await afar.signUp()];
    const [closed, quiet] = [await owner.createSphere(), await owner.createSphere()];
    const join = ({ id }) => host.for(troll).get(`/spheres/${id}/join`);
    await ok(join(quiet));
    const before = await arrive(troll);
    await ok(owner.put(`/spheres/${closed.id}/bans/${before}`, { reason: 'Spam' }));
    await ok(owner.put(`/spheres/${quiet.id}/members/${before}/timeout`, { seconds: 600 }));
    await ok(owner.patch(`/spheres/${quiet.id}/members/${before}/voice`, { mute: true }));
    await eraseOn(host, before);

    await rename(troll);
    expect((await join(closed)).status).toBe(403);
    const id = await arrive(troll);
    expect(await ok(owner.get(`/spheres/${closed.id}/bans`))).toMatchObject([
      { user: { id }, reason: 'Spam' },
    ]);
    await ok(join(quiet));
    const said = await host
      .for(troll)
      .post(`/channels/${quiet.general}/messages`, { content: 'x' });
    expect(said.status).toBe(403);
    const voice = await ok(
      owner.patch(`/spheres/${quiet.id}/members/${id}/voice`, { deaf: false }),
    );
    expect(voice).toEqual({ mute: true, deaf: false });

    const heir = await rename(await afar.signUp(), troll.username);
    await ok(host.for(heir).get(`/spheres/${closed.id}/join`));
    await ok(owner.delete(`/spheres/${closed.id}/bans/${id}`));
    await ok(join(closed));
  });

  it('is still disabled, also if it was their home that called them erased', async () => {
    const peer = await MockPeer.start();
    const asMe = { method: 'GET', path: '/this/users/%40me', user: 7 };
    await ok(peer.identify(host));
    await ok(peer.enrol(host, 7));
    const { id } = await ok(peer.send(host, asMe));
    expect((await host.instance.cli(['users', 'disable', `${id}`])).status).toBe(0);
    const body = { version: 'mock-1', states: [{ id: 7, state: 'ERASED' }] };
    await ok(peer.send(host, { path: '/this/visitors', body }));
    await ok(peer.enrol(host, 7));
    expect((await peer.send(host, asMe)).body.info).toMatch(/has disabled this visitor/);
  });
});

it('keeps the DMs of someone who leaves a host and returns, and takes no message meanwhile', async () => {
  const [ada, ben] = [await home.signUp(), await host.signUp()];
  const { channel } = await ok(ada.post(`/handles/${ben.handle}/dm`));
  const messages = `/channels/${channel.id}/messages`;
  await ben.say(channel.id, 'Before');
  const id = await arrive(ada);
  await ok(ada.delete(`/visits/${host.host}`));
  await eventually(async () =>
    expect(await host.instance.query(`select state from visitors where user_id = ${id}`)).toEqual([
      { state: 'GONE' },
    ]),
  );
  expect((await ben.post(messages, { content: 'Meanwhile' })).status).toBe(403);

  await arrive(ada);
  const gateway = await ada.connect();
  expect(await ok(host.for(ada).get('/channels'))).toMatchObject([{ id: channel.id }]);
  expect(await ok(host.for(ada).get(messages))).toMatchObject([{ content: 'Before' }]);
  await ben.say(channel.id, 'After');
  let payload;
  do ({ payload } = await gateway.next('EXTERNAL'));
  while (payload.op !== 'MESSAGE_CREATE');
  expect(payload.d.content).toBe('After');
});

it("pushes the latest of a visitor's DM once their home is back", async () => {
  const [ada, ben] = [await home.signUp(), await host.signUp()];
  const phone = (await startPushService()).device();
  await ok(ada.put('/push/subscription', phone.subscription));
  const { channel } = await ok(ada.post(`/handles/${ben.handle}/dm`));
  const { oprish } = home.front;
  // Its proxy answers 502, and shows what the host has tried.
  home.front.oprish = [`http://127.0.0.1:${await freePort()}`];
  try {
    for (const text of ['Are you there?', 'Call me']) {
      await ben.say(channel.id, text);
      await eventually(() => expect(heardBy(home)).toContain(`"body":"${text}"`));
    }
  } finally {
    home.front.oprish = oprish;
  }
  expect(await phone.next()).toMatchObject({ instance: host.host, body: 'Call me' });
});

describe('a host learns', () => {
  it('nothing of someone who only reads', async () => {
    const [ada, owner] = [await home.signUp('reader'), await host.signUp()];
    const { id, general } = await owner.createSphere({ type: 'HYBRID' });
    const post = await owner.make(`/spheres/${id}/posts`, { type: 'TEXT', title: 'Seeds' });
    const comment = await owner.make(`/posts/${post}/comments`, { content: 'Yes' });
    const read = (path) => host.for(ada).get(path);
    expect((await ok(read(`/spheres/${id}/posts`))).posts).toMatchObject([{ title: 'Seeds' }]);
    for (const path of [
      ...[`/posts/${post}`, `/posts/${post}/comments`, `/comments/${comment}`],
      ...[`/spheres/${id}/tags`, `/spheres/${id}/posts/search?query=seeds`],
    ])
      await ok(read(path));
    const refusal = await read(`/channels/${general}/messages`);
    expect([refusal.status, refusal.body.info]).toEqual([403, expect.stringMatching(/not visit/)]);
    await ok(owner.patch(`/spheres/${id}`, { private: true }));
    expect((await read(`/posts/${post}`)).status).toBe(404);

    expect(heardBy(host)).not.toMatch(new RegExp(`${ada.username}|user=${ada.id}`));
    expect(await ok(ada.get('/visits'))).toEqual([]);
  });

  it('no blocked name or ID that it does not know, and nothing that it could compare', async () => {
    const [ada, ben, neighbour] = [
      await home.signUp(),
      await home.signUp(),
      await home.signUp('x'),
    ];
    const stranger = await afar.signUp('stranger');
    const since = host.front.passed.length;
    for (const user of [ada, ben]) {
      for (const each of [neighbour, stranger]) await block(user, each);
      await arrive(user);
    }
    const [first, second] = host.front.passed
      .slice(since)
      .filter(({ path }) => path.endsWith('/this/visitor'))
      .map(({ body }) => JSON.parse(body).profile);
    for (const { blocked, blocks } of [first, second]) {
      expect(blocked).toEqual([]);
      expect(blocks).toEqual({ users: [], handles: [], hashes: expect.any(Array) });
    }
    expect(new Set([...first.blocks.hashes, ...second.blocks.hashes]).size).toBe(32);
    expect(heardBy(host)).not.toContain(stranger.username);
  });

  it('no new name of someone who has left, from a block of them', async () => {
    const [ada, neighbour] = [await home.signUp(), await home.signUp()];
    await arrive(neighbour);
    await ok(neighbour.delete(`/visits/${host.host}`));
    const renamed = await rename(neighbour);
    await block(ada, renamed);
    const adaThere = await arrive(ada);
    expect(heardBy(host).includes(renamed.username)).toBe(false);
    expect((await host.for(renamed).put(`/users/${adaThere}/follow`)).status).toBe(403);
  });

  it('nothing of when someone who has left comes online', async () => {
    const [ada, ben] = [await home.signUp(), await home.signUp()];
    await Promise.all([arrive(ada), arrive(ben)]);
    await ok(ada.delete(`/visits/${host.host}`));
    const told = `{"id":${ada.id},"state":"LEFT"}`;
    const changes = (since) => heardBy(host, since).replace(/.*"range":.*/g, '');
    await eventually(() => expect(heardBy(host)).toContain(told));
    const since = host.front.passed.length;
    await ada.connect();
    expect((await host.for(ada).post('/channels/1/typing')).body.info).toMatch(/not visiting/);
    await ok(ben.patch('/users/profile', { display_name: 'Afterwards' }));
    await eventually(() => expect(heardBy(host, since)).toContain('Afterwards'));
    expect(changes(since)).not.toContain(told);
  });
});

describe('with a peer on version 1', () => {
  it('a host holds the handles that it is sent, also once their people are renamed', async () => {
    const [peer, local, troll] = [await MockPeer.start(), await host.signUp(), await afar.signUp()];
    const asSeven = { method: 'GET', path: '/this/relationships', user: 7 };
    const blocked = async () => (await ok(peer.send(host, asSeven))).map(({ user }) => user.id);
    const profile = { blocked: [local.handle, troll.handle] };
    await ok(peer.identify(host));
    await ok(peer.enrol(host, 7, profile));
    const trollThere = await arrive(troll);
    for (const each of [local, troll]) await rename(each);
    await arrive(await rename(await afar.signUp(), troll.username));
    await ok(peer.enrol(host, 7, { ...profile, bio: 'Changed' }));
    expect(await blocked()).toEqual([local.id, trollThere]);
    await ok(peer.enrol(host, 7));
    expect(await blocked()).toEqual([]);
  });

  it('a home names only those whom the peer knows, and looks its users up as a guest', async () => {
    const [peer, ada, neighbour] = [
      await MockPeer.start(),
      await home.signUp(),
      await home.signUp(),
    ];
    peer.answer = ({ path, reply }) =>
      path === '/this/users/troll' ? reply(200, { id: 7 }) : reply(404, {});
    const troll = { handle: `troll@${peer.host}` };
    for (const each of [troll, neighbour, await afar.signUp()]) await block(ada, each);
    await ok(ada.put(`/visits/${peer.host}`));
    expect(peer.profiles.get(ada.id).blocked).toEqual([troll.handle]);
    await ok(neighbour.put(`/visits/${peer.host}`));
    await eventually(() =>
      expect(peer.profiles.get(ada.id).blocked).toEqual([troll.handle, neighbour.handle]),
    );
    await ok(peer.enrol(home, 7, { username: 'renamed' }));
    const dm = await peer.send(home, { path: `/this/users/${ada.id}/dm`, user: 7 });
    expect(dm.body.info).toBe('You cannot reach this user');
  });
});

it('takes over the blocks by handle and the lost DMs of release 0.2.0', async () => {
  const [ada, met, unmet, guest] = await Promise.all(
    [home, afar, afar, afar].map((s) => s.signUp()),
  );
  const metHere = await arrive(met, home);
  await ok(ada.put(`/users/${metHere}/block`));
  await arrive(ada);
  const { channel } = await ok(guest.post(`/handles/${ada.handle}/dm`));
  const { instance } = home;
  await home.stop();
  for (const statement of [
    `insert into blocked_handles (user_id, handle, other_id)
      values (${ada.id}, '${met.handle}', ${metHere}), (${ada.id}, '${unmet.handle}', null)`,
    `delete from participants where channel_id = ${channel.id} and user_id != ${ada.id}`,
    'update visitors set block_key = null, block_token = null',
    "delete from migrations where name like '031%' or name like '032%'",
  ])
    await instance.query(statement);
  const renamed = await rename(met);
  const heir = await rename(await afar.signUp(), met.username);
  const since = host.front.passed.length;
  await home.start();

  const unpinned = `select handle from blocked_handles where user_id = ${ada.id} and token is null`;
  await eventually(async () => expect(await instance.query(unpinned)).toEqual([]));
  const keyless = `select user_id from visitors where home_id = ${guest.id} and block_key is null`;
  await eventually(async () => expect(await instance.query(keyless)).toEqual([]));
  const statuses = [];
  for (const each of [renamed, await rename(unmet), heir]) statuses.push(await dmStatus(each, ada));
  expect(statuses).toEqual([403, 403, 200]);
  // A host on 0.2.0 has these already, and would lift them if they went missing.
  await eventually(() =>
    expect(heardBy(host, since)).toContain(JSON.stringify([met.handle, unmet.handle].sort())),
  );
  expect(await ok(home.for(guest).get('/channels'))).toMatchObject([{ id: channel.id }]);
});

describe('a blocked domain', () => {
  it('covers its other ports, for peers old and new and both ways, until it is allowed', async () => {
    const [ada, owner, newcomer] = [
      await home.signUp(),
      await host.signUp(),
      await MockPeer.start(),
    ];
    await Promise.all([arrive(ada), arrive(owner, afar)]);
    const attempts = async () => [
      (await host.for(ada).get('/spheres')).status,
      (await afar.for(owner).get('/spheres')).status,
      (await newcomer.identify(host)).status,
      (await ok(owner.get('/visits')))[0].status,
    ];
    expect((await host.instance.cli(['federation', 'block', '127.0.0.1'])).status).toBe(0);
    expect(await attempts()).toEqual([403, 403, 403, 'BLOCKED']);
    const refusal = await admin.put(`/admin/peers/${home.host}/allow`);
    expect(refusal.body.info).toMatch(/The block of 127.0.0.1 covers/);

    await ok(admin.put('/admin/peers/127.0.0.1/allow'));
    expect(await attempts()).toEqual([200, 200, 200, expect.not.stringMatching('BLOCKED')]);
  });

  it('covers its subdomains, and no name that merely ends like it', async () => {
    for (const name of ['chat.spam.invalid:8443', 'nospam.invalid'])
      await ok(admin.put(`/admin/peers/${name}/allow`));
    await ok(admin.put('/admin/peers/spam.invalid/block', {}));
    const { peers } = await ok(admin.get('/admin/peers'));
    expect(peers.filter(({ host }) => host.includes('spam'))).toMatchObject([
      { host: 'chat.spam.invalid:8443', standing: 'BLOCKED' },
      { host: 'nospam.invalid', standing: 'ALLOWED' },
      { host: 'spam.invalid', standing: 'BLOCKED' },
    ]);
  });

  it('takes no room from peers, however many there are', async () => {
    const name = (at) => `'${at}.junk.invalid'`;
    await host.instance.query(`insert into peers (id, host, first_host, policy)
      values ${valuesOf(3000, (at) => `${1000 + at}, ${name(at)}, ${name(at)}, 'BLOCKED'`)}`);
    await ok(admin.put('/admin/peers/more.invalid/block', {}));
    expect((await (await MockPeer.start()).identify(host)).status).toBe(200);
  });

  it('can take the visitors of all that it covers', async () => {
    const id = await arrive(await afar.signUp());
    await ok(admin.put('/admin/peers/127.0.0.1/block', { remove: 'visitors' }));
    await eventually(async () => expect((await admin.get(`/users/${id}`)).status).toBe(404));
  });
});
