import { eventually, isDeployed, startInstance } from '@eludris/testing';

const services = ['oprish', 'pandemonium'];

let instance;
beforeAll(async () => {
  instance = await startInstance({ services, settings: { oprish: { message_limit: 200_000 } } });
});

const say = (content, { oprish } = instance) =>
  oprish.post('/messages', { author: 'Ada', content });
const contentsHeard = async (client, count) =>
  (await client.take('MESSAGE_CREATE', count)).map(({ content }) => content);

it('greets with what both 0.3.3 and 0.4 wrappers read', async () => {
  const info = (await instance.oprish.get('/')).body;
  const rate_limit = { reset_after: 10, limit: 50_000 };
  expect(await (await instance.openGateway()).next('HELLO')).toEqual({
    heartbeat_interval: 45_000,
    instance_info: info,
    rate_limit,
    pandemonium_info: { url: info.pandemonium_url, rate_limit },
  });
});

it('leaves HELLO out on request, and answers PING with a bare PONG', async () => {
  const client = await instance.openGateway('//any/path?hello=false');
  client.send('PING');
  await client.next('PONG');
  expect(client.received).toEqual([{ op: 'PONG' }]);
});

it('gives every client every message, in the same order', async () => {
  const clients = await Promise.all(Array.from({ length: 20 }, () => instance.connect()));
  const sent = Array.from({ length: 100 }, (_, n) => `${n}`);
  await Promise.all(sent.map((content) => say(content)));

  const heard = await Promise.all(clients.map((client) => contentsHeard(client, 100)));
  expect(heard[0].toSorted()).toEqual(sent.toSorted());
  for (const each of heard) expect(each).toEqual(heard[0]);
  for (const client of clients) client.socket.close();
});

it('frames payloads on both sides of each length boundary', async () => {
  const client = await instance.connect();
  const empty = { op: 'MESSAGE_CREATE', d: { author: 'Ada', content: '' } };
  const sent = [125, 126, 65_535, 65_536].map((size) =>
    'x'.repeat(size - JSON.stringify(empty).length),
  );
  for (const content of sent) await say(content);
  expect(await contentsHeard(client, 4)).toEqual(sent);
});

it('ignores what it does not understand', async () => {
  const client = await instance.connect();
  for (const frame of [
    '{',
    'null',
    '[]',
    '{"op":"DANCE"}',
    '{"op":7}',
    Buffer.from('{"op":"PING"}'),
  ]) {
    client.socket.send(frame);
  }
  client.send('PING');
  await client.next('PONG');
  await say('still here');
  await client.next('MESSAGE_CREATE');
  expect(client.ops).toEqual(['HELLO', 'PONG', 'MESSAGE_CREATE']);
});

it.each([
  ['an oversized frame', 'x'.repeat(16 * 1024 + 1), {}, 1009],
  ['text that is not UTF-8', Buffer.from([0xff]), { binary: false }, 1007],
  ['an unmasked frame', '{}', { mask: false }, 1002],
])('closes on %s, and goes on serving', async (_name, frame, options, code) => {
  const client = await instance.connect();
  client.socket.send(frame, options);
  expect((await client.closed()).code).toBe(code);
  expect((await instance.pandemonium.get('/health')).status).toBe(200);
});

it('drops a client that stops reading, while another misses nothing', async () => {
  const [stuck, reader] = [await instance.connect(), await instance.connect()];
  stuck.socket.pause();
  // 32 MB, which is more than the kernel's buffers and our backlog together.
  for (let n = 0; n < 40; n++) {
    const content = `${n}`.padEnd(2) + '🎉'.repeat(199_998);
    await say(content);
    expect((await reader.next('MESSAGE_CREATE')).content === content).toBe(true);
  }
  stuck.socket.resume();
  await stuck.closed();
  expect(stuck.received.length).toBeLessThan(40);
});

it('closes a connection that sends no PING, and keeps one that pings on the dot', async () => {
  const settings = { pandemonium: { heartbeat_interval: 3 } };
  const quick = await startInstance({ services: ['pandemonium'], settings });
  const punctual = await quick.connect();
  const pinging = setInterval(() => punctual.send('PING'), 3000);
  const silent = await quick.connect();
  silent.socket.ping();

  const closed = await silent.closed().finally(() => clearInterval(pinging));
  expect(closed).toEqual({ code: 1011, reason: 'Client connection dead' });
  expect(punctual.socket.readyState).toBe(punctual.socket.OPEN);
});

describe('rate limits', () => {
  let limited;
  beforeAll(async () => {
    limited = await startInstance({
      services: ['pandemonium'],
      env: { TRUSTED_PROXIES: '127.0.0.1' },
      settings: {
        rate_limit_multiplier: 1,
        pandemonium: { rate_limit: { reset_after: 600, limit: 2 } },
      },
    });
  });
  const from = (address) => ({ headers: { 'x-forwarded-for': address } });
  const hitLimit = { code: 1011, reason: 'Client hit rate limit' };

  it('warns once and then closes, and leaves a neighbour at that address alone', async () => {
    const noisy = await limited.connect('/', from('192.0.2.1'));
    const neighbour = await limited.connect('/', from('192.0.2.1'));
    for (let n = 0; n < 10; n++) noisy.send('PING');
    expect(await noisy.closed()).toEqual(hitLimit);
    expect(noisy.ops).toEqual(['HELLO', 'PONG', 'PONG', 'RATE_LIMIT', 'PONG']);
    expect((await noisy.next('RATE_LIMIT')).wait).toBeGreaterThan(500_000);

    neighbour.send('PING');
    await neighbour.next('PONG');
    expect(neighbour.ops).toEqual(['HELLO', 'PONG']);
  });

  it('counts connects by address: one too many is warned, and the next is closed', async () => {
    const connect = () => limited.connect('/', from('192.0.2.2'));
    expect([await connect(), await connect(), await connect()].map(({ ops }) => ops)).toEqual([
      ['HELLO'],
      ['HELLO'],
      ['RATE_LIMIT', 'HELLO'],
    ]);
    const refused = await limited.openGateway('/', from('192.0.2.2'));
    expect(await refused.closed()).toEqual(hitLimit);
    expect((await limited.connect('/', from('192.0.2.3'))).ops).toEqual(['HELLO']);
  });
});

if (isDeployed) {
  it('leaves no silent gap when KeyDB goes away, and recovers by itself', async () => {
    const fragile = await startInstance({ services });
    const before = await fragile.connect();
    await fragile.redis.stop();
    expect(await before.closed()).toEqual({ code: 1011, reason: 'Server error' });
    expect(await say('lost', fragile)).toMatchObject({ status: 503, body: { status: 503 } });
    expect(await fragile.pandemonium.get('/health')).toMatchObject({
      status: 503,
      body: { reason: expect.stringContaining('KeyDB') },
    });

    await fragile.redis.start();
    for (const service of [fragile.oprish, fragile.pandemonium]) {
      await eventually(async () => expect((await service.get('/health')).status).toBe(200));
    }
    const after = await fragile.connect();
    await say('back', fragile);
    expect(await contentsHeard(after, 1)).toEqual(['back']);
  });
}
