import { randomBytes } from 'node:crypto';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { startInstance } from '@eludris/testing';
import { parse } from 'content-disposition';

const content = Buffer.concat([Buffer.alloc(4), randomBytes(9996)]);

describe.each([
  ['memory', '64MB'],
  ['storage', 1],
])('a file that is served from %s', (_source, memory_cache_size) => {
  let effis, path, whole;
  beforeAll(async () => {
    ({ effis } = await startInstance({
      services: ['effis'],
      settings: { effis: { memory_cache_size } },
    }));
    path = `/${(await effis.upload(content)).body.id}`;
    whole = await effis.get(path);
  });

  it('may be cached for good, and has the same headers each time', async () => {
    expect(whole.headers).toMatchObject({
      'cache-control': 'public, max-age=31536000, immutable',
      'accept-ranges': 'bytes',
      'x-content-type-options': 'nosniff',
    });

    const [again, head] = [await effis.get(path), await effis.send('HEAD', path)];
    expect(again.bytes).toEqual(content);
    expect(head.bytes).toHaveLength(0);
    expect([again.headers, head.headers]).toEqual(
      ['2', '3'].map((count) => ({
        ...whole.headers,
        date: expect.any(String),
        'x-ratelimit-request-count': count,
      })),
    );
  });

  it.each(['HTTP/1.0', 'HTTP/1.1\r\nConnection: close'])('hangs up after %j', async (ending) => {
    await effis.get(path);
    const socket = connect(new URL(effis.url).port, '127.0.0.1');
    socket.write(`GET ${path} ${ending}\r\nHost: localhost\r\n\r\n`);
    const reply = await buffer(socket);
    expect(reply.toString('latin1')).toContain('\r\nConnection: close\r\n');
    expect(reply.subarray(-content.length)).toEqual(content);
  });

  it.each([
    ['0-0', 0, 0],
    ['100-199', 100, 199],
    ['9000-', 9000, 9999],
    ['-10', 9990, 9999],
    ['-20000', 0, 9999],
    ['9990-20000', 9990, 9999],
  ])('answers the range %s', async (range, start, end) => {
    expect(await effis.get(path, { range: `bytes=${range}` })).toMatchObject({
      status: 206,
      headers: { 'content-range': `bytes ${start}-${end}/10000` },
      bytes: content.subarray(start, end + 1),
    });
  });

  it('refuses a range past the end, with an error that no cache keeps', async () => {
    const { body, headers } = await effis.get(path, { range: 'bytes=10000-' });
    expect([body.status, headers['content-range'], headers['cache-control']]).toEqual([
      416,
      'bytes */10000',
      undefined,
    ]);
  });

  it.each(['bytes=0-1,5-6', 'lines=1-2', 'bytes=x', 'nonsense'])(
    'sends all of it for the range %s',
    async (range) => {
      expect(await effis.get(path, { range })).toMatchObject({ status: 200, bytes: content });
    },
  );

  it('honours If-Range and If-None-Match', async () => {
    const { etag } = whole.headers;
    const statusWith = async (headers) => (await effis.get(path, headers)).status;
    expect(await statusWith({ range: 'bytes=0-1', 'if-range': etag })).toBe(206);
    expect(await statusWith({ range: 'bytes=0-1', 'if-range': '"other"' })).toBe(200);
    expect(await statusWith({ range: 'bytes=0-1', 'if-range': `W/${etag}` })).toBe(200);
    expect(await statusWith({ 'if-none-match': `"other", W/${etag}` })).toBe(304);
    expect(await statusWith({ 'if-none-match': '"other"' })).toBe(200);
  });
});

describe('with a tight limit', () => {
  let instance;
  beforeAll(async () => {
    const rate_limits = { fetch_file: { reset_after: 600, limit: 3 }, attachments: { limit: 100 } };
    instance = await startInstance({
      services: ['effis'],
      env: { TRUSTED_PROXIES: '127.0.0.1' },
      settings: { rate_limit_multiplier: 1, effis: { rate_limits } },
    });
  });

  it('counts seeking in one file once, but not for ever, and not in other files', async () => {
    const client = instance.effis.from('192.0.2.1');
    const ids = [(await client.upload(content)).body.id, (await client.upload(content)).body.id];
    const seek = (id, start) => client.get(`/${id}`, { range: `bytes=${start}-` });
    for (let n = 0; n < 60; n++) {
      expect(await seek(ids[0], n)).toMatchObject({
        status: 206,
        headers: { 'x-ratelimit-request-count': '1' },
      });
    }
    const statuses = [];
    for (const id of [ids[0], ids[0], ids[0], ids[1], ids[1]])
      statuses.push((await seek(id, 0)).status);
    expect(statuses).toEqual([206, 206, 429, 429, 429]);
  });

  it('limits a hot file like any other', async () => {
    const client = instance.effis.from('192.0.2.2');
    const { id } = (await client.upload(content)).body;
    const replies = [];
    for (let n = 0; n < 4; n++) replies.push(await client.get(`/v0.4/${id}`));
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 200, 429]);
    expect(replies[3]).toMatchObject({
      body: { type: 'RATE_LIMITED' },
      headers: { 'x-content-type-options': 'nosniff' },
    });
  });

  it.each([
    ['写真 مرحبا 🎉.png'],
    ['say "hi"; it\'s 100%.txt'],
    ['a%20b%zz.txt'],
    ['line\r\nSet-Cookie: a=b'],
    [' café\t.txt '],
    [`${'🎉'.repeat(252)}.png`],
    [`${'🎉'.repeat(253)}.png`, `${'🎉'.repeat(252)}.png`],
    [`${'a'.repeat(1000)}.tar.gz`, `${'a'.repeat(249)}.tar.gz`],
    ['C:\\Users\\me\\photo.png', 'photo.png'],
  ])('round-trips the name in case %#', async (name, stored = name) => {
    const client = instance.effis.from(
      `2001:db8:${randomBytes(2).toString('hex')}:${randomBytes(2).toString('hex')}::`,
    );
    const { body } = await client.upload('x', name);
    expect([body.name, (await client.get(`/${body.id}/data`)).body.name]).toEqual([stored, stored]);
    const { headers } = await client.get(`/${body.id}`);
    expect(headers['content-disposition']).toMatch(/^[ -~\t]+$/);
    expect(parse(headers['content-disposition']).parameters.filename).toBe(stored);
  });
});
