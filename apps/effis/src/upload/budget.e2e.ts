import { randomBytes } from 'node:crypto';
import { multipart, startInstance } from '@eludris/testing';

let instance;
beforeAll(async () => {
  instance = await startInstance({
    services: ['effis'],
    env: { TRUSTED_PROXIES: '127.0.0.1' },
    settings: {
      rate_limit_multiplier: 1,
      effis: {
        rate_limits: {
          attachments: { reset_after: 600, limit: 12, file_size_limit: '2MB' },
          fetch_file: { reset_after: 600, limit: 2 },
        },
      },
    },
  });
});

it("counts a file's own bytes, and says how many are left", async () => {
  const client = instance.effis.from('192.0.2.1');
  const first = await client.upload(randomBytes(1_500_000));
  expect(first.headers).toMatchObject({
    'x-ratelimit-max': '12',
    'x-ratelimit-request-count': '1',
    'x-ratelimit-byte-max': '2000000',
    'x-ratelimit-sent-bytes': '1500000',
  });

  expect(await client.upload(randomBytes(500_001))).toMatchObject({
    status: 429,
    headers: { 'x-ratelimit-sent-bytes': '1500000', 'retry-after': expect.any(String) },
    body: {
      message: 'You have surpassed your file size limit',
      data: { bytes_left: 500_000, retry_after: expect.any(Number) },
    },
  });
  expect((await client.upload(randomBytes(500_000))).status).toBe(200);
});

it.each([
  ['with', '192.0.2.2'],
  ['without', '192.0.2.3'],
])('lets no parallel uploads overshoot, %s a Content-Length', async (length, address) => {
  const client = instance.effis.from(address);
  const replies = await Promise.all(
    Array.from({ length: 10 }, () => {
      const { bytes, headers } = multipart(['file', randomBytes(600_000), 'a.bin']);
      if (length === 'with') return client.post('/', bytes, headers);
      const { request, reply } = client.open('POST', '/', headers);
      request.write(bytes);
      request.end();
      return reply;
    }),
  );
  const accepted = replies.filter(({ status }) => status === 200).length;
  expect(accepted).toBeLessThanOrEqual(3);
  expect(replies.filter(({ status }) => status === 429)).toHaveLength(10 - accepted);
  // The refused ones have given back what they had taken.
  expect((await client.upload('x')).headers['x-ratelimit-sent-bytes']).toBe(
    `${accepted * 600_000 + 1}`,
  );
});

it('limits the number of uploads and of fetches', async () => {
  const client = instance.effis.from('192.0.2.4');
  let id;
  for (let n = 0; n < 12; n++) ({ id } = (await client.upload('x')).body);
  expect((await client.upload('x')).body).toEqual({
    status: 429,
    message: 'You have been rate limited',
    data: { retry_after: expect.any(Number) },
  });

  const replies = [
    await client.get(`/${id}`),
    await client.get(`/${id}/data`),
    await client.get(`/${id}`),
  ];
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 429]);
  expect(replies[2].headers).toMatchObject({
    'x-ratelimit-max': '2',
    'x-ratelimit-sent-bytes': '0',
  });
});
