import { eventually, isDeployed, startInstance } from '@eludris/testing';

const settings = {
  rate_limit_multiplier: 1,
  oprish: {
    rate_limits: {
      info: { reset_after: 600, limit: 2 },
      message_create: { reset_after: 600, limit: 10 },
      rate_limits: { reset_after: 1, limit: 1 },
    },
  },
};

let instance;
beforeAll(async () => {
  const env = { TRUSTED_PROXIES: '127.0.0.1, 10.0.0.0/8' };
  instance = await startInstance({ services: ['oprish'], settings, env });
});

const countOf = async (client) => (await client.get('/')).headers['x-ratelimit-request-count'];

it('reports the window on every reply, and when to retry on a 429', async () => {
  const client = instance.oprish.from('192.0.2.1');
  const before = Date.now();
  const replies = [await client.get('/'), await client.get('/'), await client.get('/')];

  const windowStart = replies[0].headers['x-ratelimit-last-reset'];
  expect(Number(windowStart)).toBeGreaterThanOrEqual(before);
  expect(Number(windowStart)).toBeLessThanOrEqual(Date.now());
  expect(replies).toMatchObject(
    [
      [200, '1'],
      [200, '2'],
      [429, '2'],
    ].map(([status, count]) => ({
      status,
      headers: {
        'x-ratelimit-reset': '600000',
        'x-ratelimit-max': '2',
        'x-ratelimit-last-reset': windowStart,
        'x-ratelimit-request-count': count,
      },
    })),
  );
  const { body, headers } = replies[2];
  expect(body).toEqual({
    status: 429,
    message: 'You have been rate limited',
    data: { retry_after: expect.any(Number) },
  });
  expect(body.data.retry_after).toBeGreaterThan(500_000);
  expect(headers['retry-after']).toBe(`${Math.ceil(body.data.retry_after / 1000)}`);
});

it('admits exactly the limit of 100 parallel requests, over two processes when deployed', async () => {
  const second = isDeployed ? await instance.addReplica('oprish') : instance.oprish;
  const replies = await Promise.all(
    Array.from({ length: 100 }, (_, n) =>
      (n % 2 ? second : instance.oprish)
        .from('192.0.2.2')
        .post('/messages', { author: 'Ada', content: 'x' }),
    ),
  );
  const count = (status) => replies.filter((reply) => reply.status === status).length;
  expect([count(200), count(429)]).toEqual([10, 90]);
});

it('opens a new window when the last has passed', async () => {
  const client = instance.oprish.from('192.0.2.3');
  const startOf = ({ headers }) => Number(headers['x-ratelimit-last-reset']);
  const first = await client.get('/rate_limits');
  const next = await eventually(async () => {
    const reply = await client.get('/rate_limits');
    expect(reply.status).toBe(200);
    return reply;
  });
  expect(startOf(next) - startOf(first)).toBeGreaterThanOrEqual(1000);
});

it.each([
  ['a forged hop before the real one', '198.51.100.1', '203.0.113.9, 198.51.100.1', '2'],
  ['a chain of trusted proxies', '198.51.100.2', '198.51.100.2, 10.1.2.3', '2'],
  ['only trusted proxies', '10.9.8.7', '10.9.8.7 ,10.1.2.3', '2'],
  ['an address with a port', '198.51.100.3', '198.51.100.3:4711', '2'],
  ['IPv4 written as IPv6', '198.51.100.4', '::ffff:198.51.100.4', '2'],
  ['one IPv6 /64', '2001:db8:0:1::1', '[2001:DB8:0:1:ffff::2]:80', '2'],
  ['two IPv6 /64s', '2001:db8:0:2::1', '2001:db8:0:3::1', '1'],
  ['garbage, which counts as the proxy', 'unknown', '<script>', '2'],
])('tells clients apart rightly given %s', async (_name, first, second, count) => {
  await countOf(instance.oprish.from(first));
  expect(await countOf(instance.oprish.from(second))).toBe(count);
});

it('ignores forwarding headers from anyone else, and says so once', async () => {
  const { oprish, processes } = await startInstance({ services: ['oprish'], settings });
  expect(await countOf(oprish.from('192.0.2.1'))).toBe('1');
  expect(await countOf(oprish.with({ 'x-real-ip': '192.0.2.2' }))).toBe('2');
  await processes.oprish.stop();
  expect(processes.oprish.output.match(/TRUSTED_PROXIES/g)).toHaveLength(1);
});

it('reads the header that the operator names, and no other', async () => {
  const env = { TRUSTED_PROXIES: '127.0.0.1', CLIENT_IP_HEADER: 'CF-Connecting-IP' };
  const { oprish } = await startInstance({ services: ['oprish'], settings, env });
  const via = (address) => oprish.with({ 'cf-connecting-ip': address });
  expect(await countOf(via('192.0.2.1').from('192.0.2.8'))).toBe('1');
  expect(await countOf(via('192.0.2.2').from('192.0.2.8'))).toBe('1');
  expect(await countOf(via('192.0.2.1').from('192.0.2.9'))).toBe('2');
});
