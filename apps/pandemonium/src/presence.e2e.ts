import { ok, startInstance } from '@eludris/testing';

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

const signUp = (count) => Promise.all(Array.from({ length: count }, () => instance.signUp()));

/** Whose presence a client has heard, once all that has happened so far has reached it. */
async function heardBy(user, client) {
  await ok(user.patch('/users/@me/settings', { flushed: client.received.length }));
  await client.next('USER_SETTINGS_UPDATE');
  return client.received
    .filter(({ op, d }) => op === 'PRESENCE_UPDATE' && d.user_id !== user.id)
    .map(({ d }) => [d.user_id, d.status.type]);
}

async function subscribe(client, sphere_ids) {
  client.send('SUBSCRIBE', { sphere_ids });
  return (await client.next('SUBSCRIBED')).sphere_ids;
}

it('tells a subscribed connection only of friends, and of its own spheres that it names', async () => {
  const [user, friend, near, far, stranger] = await signUp(5);
  const [first, second, foreign] = [
    await user.createSphere({}, near),
    await user.createSphere({}, far),
    await stranger.createSphere(),
  ];
  await ok(user.put(`/users/${friend.id}/friend`));
  await ok(friend.put(`/users/${user.id}/friend`));
  const client = await user.connect('?presence=subscribed');
  const everyoneConnects = async () => {
    for (const each of [friend, near, far, stranger]) await each.connect();
  };
  const online = (...users) => users.map(({ id }) => [id, 'ONLINE']);

  await everyoneConnects();
  expect(await heardBy(user, client)).toEqual(online(friend));
  await subscribe(client, [first.id, foreign.id]);
  await everyoneConnects();
  expect(await subscribe(client, [second.id, second.id, 1, 2, 3, 4, first.id])).toEqual([
    second.id,
    1,
    2,
    3,
    4,
  ]);
  expect(await heardBy(user, client)).toEqual(online(friend, friend, near));
  await everyoneConnects();
  expect(await heardBy(user, client)).toEqual(online(friend, friend, near, friend, far));

  await far.say(second.general, 'Still heard');
  await near.say(first.general, 'So is this');
  await client.take('MESSAGE_CREATE', 2);
});

it('says nothing of someone who drops and comes straight back', async () => {
  const [watcher, user] = await signUp(2);
  await watcher.createSphere({}, user);
  const [client, before] = [await watcher.connect(), await user.connect()];
  before.socket.close();
  await before.closed();
  const after = await instance.connect('/v0.4');
  after.send('RESUME', { token: user.token, s: before.cursor });
  await after.next('RESUMED');
  expect(await heardBy(watcher, client)).toEqual([[user.id, 'ONLINE']]);

  after.socket.close();
  await client.take('PRESENCE_UPDATE', 3);
  expect(await heardBy(watcher, client)).toEqual([
    [user.id, 'ONLINE'],
    [user.id, 'OFFLINE'],
  ]);
});

it('makes each of a crowd that arrives at once known to the others', async () => {
  const [owner, ...members] = await signUp(31);
  await owner.createSphere({}, ...members);
  const clients = await Promise.all(members.map(() => instance.connect('/v0.4')));
  for (const [at, client] of clients.entries()) client.send('AUTHENTICATE', members[at].token);
  const snapshots = await Promise.all(clients.map((client) => client.next('AUTHENTICATED')));

  for (const [at, client] of clients.entries()) {
    const seen = snapshots[at].spheres[0].members.filter(
      ({ user }) => user.status.type === 'ONLINE',
    );
    const told = await heardBy(members[at], client);
    // How they are split depends on timing, but each is made known, and only once.
    expect([...seen.map(({ user }) => user.id), ...told.map(([id]) => id)].sort()).toEqual(
      members.map(({ id }) => id).sort(),
    );
  }
});

it('passes typing on to those who see the channel, and logs nothing for it', async () => {
  const [owner, typist, outsider] = await signUp(3);
  const { id, general } = await owner.createSphere({}, typist, outsider);
  const view = 2 ** 20;
  const role = await owner.make(`/spheres/${id}/roles`, { name: 'staff' });
  await ok(owner.put(`/spheres/${id}/members/${typist.id}/roles/${role}`));
  await ok(owner.put(`/channels/${general}/permissions/${role}`, { allow: view, deny: 0 }));
  await ok(owner.put(`/channels/${general}/permissions/default`, { allow: 0, deny: view }));
  const [seeing, blind] = [await owner.connect(), await outsider.connect()];

  await ok(typist.post(`/channels/${general}/typing`));
  expect(await seeing.next('TYPING_START')).toEqual({ channel_id: general, user_id: typist.id });
  await heardBy(outsider, blind);
  expect(blind.ops).not.toContain('TYPING_START');
  expect(await instance.query("select seq from events where body like '%TYPING%'")).toEqual([]);
});
