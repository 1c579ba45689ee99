import { startInstance } from '@eludris/testing';

let instance;
beforeAll(async () => {
  instance = await startInstance({
    services: ['oprish'],
    settings: { rate_limit_multiplier: 100, effis: { url: 'https://cdn.example.org' } },
  });
});

const LIMITS = {
  oprish: {
    info: { reset_after: 5, limit: 200 },
    message_create: { reset_after: 5, limit: 1000 },
    rate_limits: { reset_after: 5, limit: 200 },
  },
  pandemonium: { reset_after: 10, limit: 500 },
  effis: {
    assets: { reset_after: 60, limit: 500, file_size_limit: 3e9 },
    attachments: { reset_after: 180, limit: 2000, file_size_limit: 5e10 },
    fetch_file: { reset_after: 60, limit: 3000 },
  },
};

it('describes the instance', async () => {
  expect((await instance.oprish.get('/')).body).toEqual({
    instance_name: 'Test',
    description: null,
    version: '0.3.2',
    message_limit: 2048,
    oprish_url: instance.oprish.url,
    pandemonium_url: instance.pandemonium.url.replace('http', 'ws'),
    effis_url: 'https://cdn.example.org',
    file_size: 20_000_000,
    attachment_file_size: 100_000_000,
  });
});

it.each(['/rate_limits', '//rate_limits/'])('lists the scaled limits at %s', async (path) => {
  expect((await instance.oprish.get(path)).body).toEqual(LIMITS);
});

it.each([
  ['?rate_limits', LIMITS],
  ['?rate_limits=True', LIMITS],
  ['?rate_limits=false', undefined],
])('adds the limits on request: %s', async (query, limits) => {
  expect((await instance.oprish.get(`/${query}`)).body.rate_limits).toEqual(limits);
});

it.each([
  ['GET', '/nowhere'],
  ['GET', '/messages'],
  ['DELETE', '/'],
])('answers %s %s with the JSON 404', async (method, path) => {
  const { status, body } = await instance.oprish.send(method, path);
  expect([status, body]).toEqual([
    404,
    { status: 404, message: 'The requested resource cannot be found' },
  ]);
});

it('lets a page on any origin call it and read the rate-limit headers', async () => {
  const preflight = await instance.oprish.send('OPTIONS', '/messages', undefined, {
    'access-control-request-headers': 'content-type,authorization',
  });
  expect(preflight).toMatchObject({
    status: 204,
    headers: {
      'access-control-allow-origin': '*',
      'access-control-allow-methods': expect.stringContaining('POST'),
      'access-control-allow-headers': 'content-type,authorization',
    },
  });
  const { headers } = await instance.oprish.get('/nowhere');
  expect(headers['access-control-expose-headers']).toMatch(/X-RateLimit-Max.*Retry-After/);
});
