import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import {
  freePort,
  ok,
  onCleanUp,
  startInstance,
  startTcpProxy,
  startWebsite,
  TestUser,
} from '@eludris/testing';
import { Client, EludrisError, Lobby } from './index';

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

function clientOf({ token }, { oprish } = instance, options = {}) {
  const client = new Client(oprish.url, { token, ...options });
  onCleanUp(() => client.disconnect());
  return client;
}

const next = (client, name, isWanted = () => true) =>
  new Promise((resolve) => client.on(name, (data) => isWanted(data) && resolve(data)));

/** An instance whose gateway is advertised through a proxy that the test can break. */
async function withBreakableGateway(pandemonium, options) {
  const port = await freePort();
  const proxy = await startTcpProxy(`ws://127.0.0.1:${port}`);
  const host = await startInstance({
    env: { PANDEMONIUM_PORT: `${port}` },
    settings: { pandemonium: { url: proxy.url, ...pandemonium } },
  });
  const user = await host.signUp();
  const { general } = await user.createSphere();
  const client = clientOf(user, host, options);
  const heard = [];
  client.on('payload', ({ op, d }) => heard.push(op === 'MESSAGE_CREATE' ? d.content : op));
  await client.connect();
  return { proxy, host, user, general, client, heard };
}

it('logs in, calls routes, and keeps its state current from events', async () => {
  const user = await instance.signUp();
  const client = clientOf({});
  await client.logIn(user.username, TestUser.password);
  expect((await client.connect()).user.id).toBe(user.id);

  const joined = next(client, 'SPHERE_JOIN');
  const { id } = await client.api.postSphere({ body: { slug: 'typed', type: 'CHAT' } });
  await joined;
  const renamed = next(client, 'SPHERE_UPDATE');
  await client.api.editSphere({ sphere: 'typed', body: { name: 'Renamed' } });
  await renamed;
  expect(client.state.spheres).toMatchObject([{ id, name: 'Renamed' }]);
});

it('loads members on demand, and keeps its subscription through a break', async () => {
  const options = { lazyMembers: true, presence: 'subscribed' };
  const { proxy, host, user, client } = await withBreakableGateway({}, options);
  const other = await host.signUp();
  const { id } = await user.createSphere({}, other);
  await client.connect();
  const statuses = () => client.state.spheres[1].members.map(({ user }) => user.status.type);
  expect(statuses()).toEqual(['ONLINE']);

  await Promise.all([client.subscribe([1]), client.subscribe([id])]);
  await client.loadMembers(id);
  expect(statuses()).toEqual(['ONLINE', 'OFFLINE']);
  const arrival = next(client, 'PRESENCE_UPDATE', ({ user_id }) => user_id === other.id);
  proxy.cut();
  await other.connect();
  await arrival;
  expect(statuses()).toEqual(['ONLINE', 'ONLINE']);
  await expect(client.subscribe([1, 2, 3, 4, 5, 6])).rejects.toThrow('At most 5');
});

it("throws the server's reason", async () => {
  const failure = clientOf(await instance.signUp()).api.postSphere({
    body: { slug: '', type: 'CHAT' },
  });
  await expect(failure).rejects.toBeInstanceOf(EludrisError);
  await expect(failure).rejects.toMatchObject({ status: 422, response: { value_name: 'slug' } });
});

it('gives up for good when its token is dead', async () => {
  await expect(clientOf({ token: 'wrong' }).connect()).rejects.toMatchObject({ status: 401 });
  const user = await instance.signUp();
  const client = clientOf(user);
  await client.connect();
  const status = next(client, 'status');
  await ok(user.delete('/sessions'));
  expect(await status).toBe('closed');
});

it.each(['cut', 'blackHole'])('resumes after a %s, with every message once', async (fault) => {
  const { proxy, user, general, client, heard } = await withBreakableGateway({
    heartbeat_interval: 2,
  });
  const last = next(client, 'MESSAGE_CREATE', ({ content }) => content === 'm3');
  const resumed = next(client, 'RESUMED');
  await user.say(general, 'm1');
  proxy[fault]();
  await user.say(general, 'm2');
  await resumed;
  await user.say(general, 'm3');
  await last;
  expect(heard.filter((each) => /^(m\d|AUTHENTICATED)$/.test(each))).toEqual([
    'AUTHENTICATED',
    'm1',
    'm2',
    'm3',
  ]);
});

it('stores a message once when the answer to its first attempt is lost', async () => {
  let attempts = 0;
  const lossy = createServer(async (request, response) => {
    const { status, bytes } = await (request.method === 'GET'
      ? instance.oprish.with({ authorization: request.headers.authorization }).get(request.url)
      : instance.oprish.post(request.url, Buffer.concat(await request.toArray()), request.headers));
    if (request.method === 'POST' && ++attempts % 2 === 1) response.destroy();
    else response.writeHead(status).end(bytes);
  });
  await once(lossy.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => lossy.close().closeAllConnections());
  const user = await instance.signUp();
  const { general } = await user.createSphere();
  const client = new Client(`http://127.0.0.1:${lossy.address().port}`, user);

  const { id } = await client.send(general, 'once');
  expect(attempts).toBe(2);
  expect((await user.get(`/channels/${general}/messages`)).body).toMatchObject([{ id }]);

  // Nothing makes this one safe to repeat.
  await expect(client.api.createGroup({ body: { name: 'group' } })).rejects.toMatchObject({
    status: 0,
  });
  expect(attempts).toBe(3);
});

it('waits out a rate limit, or throws one that would take too long', async () => {
  const rate_limits = {
    message_create: { limit: 2, reset_after: 1 },
    info: { limit: 1, reset_after: 3600 },
  };
  const strict = await startInstance({
    settings: { rate_limit_multiplier: 1, oprish: { rate_limits } },
  });
  const user = await strict.signUp();
  const { general } = await user.createSphere();
  const client = clientOf(user, strict);

  await Promise.all(['a', 'b', 'c', 'd', 'e'].map((text) => client.send(general, text)));
  expect((await client.api.getMessages({ channelId: general })).length).toBe(5);
  await client.api.getInstanceInfo();
  await expect(client.api.getInstanceInfo()).rejects.toMatchObject({ status: 429 });
});

it('walks history across pages, in both directions', async () => {
  const user = await instance.signUp();
  const { general } = await user.createSphere();
  const sent = await Promise.all(Array.from({ length: 230 }, () => user.say(general, 'x')));
  const ids = sent.map(({ id }) => id).sort((a, b) => a - b);
  async function walk(range) {
    const found = [];
    for await (const { id } of clientOf(user).history(general, range)) found.push(id);
    return found;
  }
  expect(await walk()).toEqual(ids.toReversed());
  expect(await walk({ after: ids[9], before: ids[220] })).toEqual(ids.slice(10, 220));
});

it.each(['chat.example.org', 'localhost:7159', 'ws://localhost:7160', '/', 'http://', undefined])(
  'throws at once for the URL %j',
  (url) => expect(() => new Client(url)).toThrow(/must start with https:\/\/ or http/),
);

it('says something in the lobby once, through a lost answer and a rate limit', async () => {
  const host = await startInstance({
    settings: {
      rate_limit_multiplier: 1,
      oprish: { rate_limits: { message_create: { limit: 2, reset_after: 1 } } },
    },
  });
  let losses = 1;
  const { url } = await startWebsite(async (request, response) => {
    const { method, url: path, headers } = request;
    const reply = await host.oprish.send(method, path, await buffer(request), headers);
    if (method === 'POST' && losses-- > 0) response.destroy();
    else response.writeHead(reply.status).end(reply.bytes);
  });
  const listener = await host.connect();
  const lobby = await Lobby.enter(
    new Client(url),
    () => undefined,
    () => undefined,
  );
  onCleanUp(() => lobby.leave());

  const contents = ['one', 'two', 'three', 'four'];
  for (const content of contents) await lobby.say({ author: 'Ada', content });
  expect((await listener.take('MESSAGE_CREATE', 4)).map(({ content }) => content)).toEqual(
    contents,
  );
  await expect(lobby.say({ author: '', content: 'x' })).rejects.toThrow('author must be');
});
