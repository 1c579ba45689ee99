import { eventually, GatewayClient, isDeployed, startInstance } from '@eludris/testing';

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

const statusOf = async ({ id }) => (await instance.api.get(`/users/${id}`)).body.status;

async function neighbours() {
  const [watcher, user] = [await instance.signUp(), await instance.signUp()];
  const sphere = await watcher.createSphere({}, user);
  const gateway = await watcher.connect();
  await gateway.next('PRESENCE_UPDATE');
  return { watcher, user, sphere, gateway };
}

it('greets, authenticates once, and announces presence after the snapshot', async () => {
  const user = await instance.signUp();
  await user.createSphere();
  const client = await instance.openGateway('/v0.4/');
  expect(await client.next('HELLO')).toEqual({
    heartbeat_interval: 45_000,
    instance_info: (await instance.api.get('/')).body,
    rate_limit: { reset_after: 5, limit: 100_000 },
  });
  client.send('AUTHENTICATE', user.token);
  client.send('AUTHENTICATE', 'ignored');
  expect(await client.next('AUTHENTICATED')).toMatchObject({
    user: (await user.get('/users/@me')).body,
    spheres: (await user.get('/spheres')).body,
  });
  expect(await client.next('PRESENCE_UPDATE')).toEqual({
    user_id: user.id,
    status: { type: 'ONLINE' },
  });
  client.send('PING');
  await client.next('PONG');
  expect(client.ops).toEqual(['HELLO', 'AUTHENTICATED', 'PRESENCE_UPDATE', 'PONG']);
});

it.each(['/', '/v0.4'])('closes on a bad token at %s', async (path) => {
  const client = await instance.connect(path);
  client.send('AUTHENTICATE', 'junk');
  expect(await client.closed()).toEqual({ code: 1011, reason: 'Invalid credentials' });
});

it('keeps the lobby from 0.4 connections, and from root ones that have authenticated', async () => {
  const user = await instance.signUp();
  const [lobbyist, convert, waiting] = [
    await instance.connect(),
    await instance.connect(),
    await instance.connect('/v0.4'),
  ];
  convert.send('AUTHENTICATE', `Bearer ${user.token}`);
  await convert.next('AUTHENTICATED');
  await instance.oprish.post('/messages', { author: 'Ada', content: 'Lobby' });
  await lobbyist.next('MESSAGE_CREATE');
  await user.say((await user.createSphere()).general, 'Sphere');
  expect((await convert.next('MESSAGE_CREATE')).content).toBe('Sphere');
  for (const client of [lobbyist, waiting]) {
    client.send('PING');
    await client.next('PONG');
  }
  expect([lobbyist.ops, waiting.ops]).toEqual([
    ['HELLO', 'MESSAGE_CREATE', 'PONG'],
    ['HELLO', 'PONG'],
  ]);
});

it('goes offline with the last connection, whichever process holds it', async () => {
  const { user, gateway } = await neighbours();
  const elsewhere = isDeployed ? await instance.addReplica('pandemonium') : instance.pandemonium;
  const first = await user.connect();
  const second = await GatewayClient.open(
    `${elsewhere.url.replace('http', 'ws')}/v0.4?token=${user.token}`,
  );
  await second.next('AUTHENTICATED');
  first.socket.close();
  await first.closed();
  expect(await statusOf(user)).toEqual({ type: 'ONLINE' });
  second.socket.terminate();
  expect((await gateway.take('PRESENCE_UPDATE', 3)).map(({ status }) => status.type)).toEqual([
    'ONLINE',
    'ONLINE',
    'OFFLINE',
  ]);
  expect(await statusOf(user)).toEqual({ type: 'OFFLINE' });
});

it("shows others an invisible or absent user's update without their status, and strangers nothing", async () => {
  const { watcher, user, sphere, gateway } = await neighbours();
  const stranger = await instance.signUp();
  const outside = await stranger.connect();
  await user.patch('/users/profile', { status_type: 'OFFLINE', status: 'Hiding' });
  const own = await user.connect();
  await user.patch('/users/profile', { display_name: 'Ghost' });

  expect(await own.next('USER_UPDATE')).toMatchObject({
    email: user.email,
    verified: true,
    status: { text: 'Hiding' },
  });
  const [whileAway, whileHere] = await gateway.take('USER_UPDATE', 2);
  expect([whileAway.status, whileHere]).toEqual([
    { type: 'OFFLINE' },
    (await watcher.get(`/users/${user.id}`)).body,
  ]);
  expect(
    JSON.stringify([gateway.received, await watcher.get(`/spheres/${sphere.id}`)]),
  ).not.toContain('Hiding');
  expect(gateway.ops.filter((op) => op === 'PRESENCE_UPDATE')).toHaveLength(1);

  await stranger.createSphere();
  await outside.next('SPHERE_JOIN');
  expect(JSON.stringify(outside.received)).not.toContain(`${user.id}`);
});

it('tells a neighbour in two spheres once, and stops at the moment of leaving', async () => {
  const { watcher, user, sphere, gateway } = await neighbours();
  const other = await watcher.createSphere({}, user);
  await user.patch('/users/profile', { bio: 'x' });
  await watcher.delete(`/spheres/${sphere.id}/members/${user.id}`);
  const own = await user.connect();
  await watcher.delete(`/spheres/${other.id}/members/${user.id}`);
  await watcher.say(other.general, 'Gone');
  await gateway.next('MESSAGE_CREATE');
  await user.patch('/users/profile', { bio: 'y' });
  await own.next('USER_UPDATE');
  expect([
    gateway.ops.filter((op) => op === 'USER_UPDATE').length,
    own.ops.includes('MESSAGE_CREATE'),
  ]).toEqual([1, false]);
});

it('heals presence after a gateway is killed', async () => {
  const user = await instance.signUp();
  await user.connect();
  await instance.processes.pandemonium.stop('SIGKILL');
  if (!isDeployed) await instance.start();
  expect(await statusOf(user)).toEqual({ type: 'ONLINE' });
  await eventually(async () => expect(await statusOf(user)).toEqual({ type: 'OFFLINE' }));
});
