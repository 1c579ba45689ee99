import { text } from 'node:stream/consumers';
import * as zlib from 'node:zlib';
import { startWebsite } from '@eludris/testing';
import { addressFilter } from './addresses';
import { createOutbound, TooLargeError } from './client';

// These are only classified. Nothing connects to them.
it.each([
  ...'0.0.0.0 10.0.0.1 100.64.0.1 127.0.0.1 169.254.0.1 172.16.0.1 192.168.0.1 198.18.0.1 224.0.0.1 255.255.255.255'.split(
    ' ',
  ),
  ...':: ::1 ::7f00:1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1:: 2001::1 fc00::1 fe80::1 fec0::1 ff02::1'.split(
    ' ',
  ),
])('takes %s for private', (address) => expect(addressFilter([])(address)).toBe(false));

it('takes public addresses, and the ranges that the operator allows', () => {
  const isPermitted = addressFilter(['10.1.0.0/16', 'fd00::1']);
  expect(['11.0.0.1', '2a00::1', '10.1.2.3', 'fd00::1', '10.2.0.1'].map(isPermitted)).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
});

describe('the client', () => {
  let site, guarded, outbound;
  const NAMES = {
    'site.test': ['127.0.0.1'],
    'guarded.test': ['127.0.0.2'],
    'mixed.test': ['127.0.0.1', '127.0.0.2'],
  };
  const resolve = async (name) => NAMES[name] ?? [];
  const get = (url, client = outbound) => client(url, (fetched) => text(fetched.read(1000)));

  beforeAll(async () => {
    guarded = await startWebsite((_request, response) => response.end('private'), '127.0.0.2');
    site = await startWebsite(({ url }, response) => {
      const [, kind, value] = decodeURIComponent(url).match(/^\/(\w*)\/?(.*)/);
      if (kind === 'to') response.writeHead(302, { location: value }).end();
      else if (kind === 'hops' && value > 0)
        response.writeHead(307, { location: `${value - 1}` }).end();
      else if (kind === 'endless') response.write('x'.repeat(Number(value)));
      else response.end('public');
    });
    outbound = createOutbound({ enabled: true, allow: ['127.0.0.1'] }, { resolve });
  });

  async function getPacked(coding, bytes) {
    const { url } = await startWebsite((_request, response) =>
      response.writeHead(200, { 'content-encoding': coding }).end(bytes),
    );
    return get(url);
  }

  it.each([
    ['gzip', zlib.gzipSync],
    ['br', zlib.brotliCompressSync],
    ['deflate', zlib.deflateSync],
    ['deflate', zlib.deflateRawSync],
  ])('unpacks %s, and counts the limit after that', async (coding, pack) => {
    expect(await getPacked(coding, pack('x'.repeat(1000)))).toBe('x'.repeat(1000));
    await expect(getPacked(coding, pack('x'.repeat(1_000_000)))).rejects.toThrow(TooLargeError);
  });

  it('passes over a coding that is none, and refuses a body that is not in its coding, or in two', async () => {
    expect(await getPacked('UTF-8', 'plain')).toBe('plain');
    const twice = zlib.gzipSync(zlib.gzipSync('plain'));
    await expect(getPacked('gzip, gzip', twice)).rejects.toThrow('cannot be reached');
    await expect(getPacked('gzip', 'plain')).rejects.toThrow('cannot be reached');
  });

  it('follows five redirects, and no more', async () => {
    expect(await get(`http://site.test:${site.port}/hops/5`)).toBe('public');
    await expect(get(`${site.url}/hops/6`)).rejects.toThrow('redirects too often');
  });

  it.each([
    'guarded.test',
    'mixed.test',
    '127.0.0.2',
    '2130706434',
    '0x7f.2',
    '[::ffff:127.0.0.2]',
  ])('does not reach %s, directly or by a redirect', async (host) => {
    const url = `http://${host}:${guarded.port}/`;
    await expect(get(url)).rejects.toThrow('cannot be reached');
    await expect(get(`${site.url}/to/${encodeURIComponent(url)}`)).rejects.toThrow(
      'cannot be reached',
    );
    expect(guarded.requests).toEqual([]);
  });

  it('stops at its limits of bytes and time', async () => {
    await expect(get(`${site.url}/endless/1001`)).rejects.toThrow(TooLargeError);
    const hasty = createOutbound(
      { enabled: true, allow: ['127.0.0.1'] },
      { resolve, timeoutMs: 200 },
    );
    await expect(get(`${site.url}/endless/1`, hasty)).rejects.toThrow('cannot be reached');
  });

  it('reaches no loopback by default, and nothing when it is off', async () => {
    const before = site.requests.length;
    await expect(
      get(site.url, createOutbound({ enabled: true, allow: [] }, { resolve })),
    ).rejects.toThrow('cannot be reached');
    await expect(
      get(site.url, createOutbound({ enabled: false, allow: ['127.0.0.1'] }, { resolve })),
    ).rejects.toThrow('fetches no URLs');
    expect(site.requests).toHaveLength(before);
  });
});
