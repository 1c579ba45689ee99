import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { describeWith, startInstance } from '@eludris/testing';

const contentOf = (size) => Buffer.concat([Buffer.alloc(4), randomBytes(size - 4)]);

async function heat(effis, content) {
  const path = `/v0.4/${(await effis.upload(content)).body.id}`;
  // A large file is kept from its second request on.
  for (let n = 0; n < 2; n++) await effis.get(path);
  return path;
}

function bodiesIn(replies, size) {
  const bodies = [];
  for (let at = 0; at < replies.length; at += size) {
    expect(replies.toString('latin1', at, at + 17)).toBe('HTTP/1.1 200 OK\r\n');
    at = replies.indexOf('\r\n\r\n', at) + 4;
    bodies.push(replies.subarray(at, at + size));
  }
  return bodies;
}

describe('a hot file', () => {
  let effis;
  beforeAll(async () => ({ effis } = await startInstance({ services: ['effis'] })));
  const open = () => connect(new URL(effis.url).port, '127.0.0.1');
  const requestFor = (path, more = '') => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n${more}\r\n`;

  it.each([
    ['fits', 1000],
    ['does not fit', 8_000_000],
  ])("comes whole and in order when it %s the socket's buffer", async (_name, size) => {
    const contents = [contentOf(size), contentOf(size)];
    const paths = [await heat(effis, contents[0]), await heat(effis, contents[1])];
    const socket = open();
    socket.write(
      [0, 1, 0].map((at) => requestFor(paths[at])).join('') +
        requestFor(paths[1], 'Connection: close\r\n'),
    );
    const bodies = bodiesIn(await buffer(socket), size);
    const which = (body) => contents.findIndex((content) => content.equals(body));
    expect(bodies.map(which)).toEqual([0, 1, 0, 1]);
  });

  it('is still served after clients have hung up on it', async () => {
    const content = contentOf(8_000_000);
    const path = await heat(effis, content);
    for (const hangUp of ['end', 'destroy', 'resetAndDestroy']) {
      const socket = open().on('error', () => undefined);
      await once(socket, 'connect');
      socket.write(requestFor(path), () => socket[hangUp]());
      await new Promise((resolve) => socket.resume().on('close', resolve));
    }
    expect((await effis.get(path)).bytes.equals(content)).toBe(true);
  });
});

describeWith(['mariadbd', 'redis-server'], 'a hot file on two processes', () => {
  it('is refused by both at most a tenth past the limit', async () => {
    const rate_limits = { fetch_file: { reset_after: 600, limit: 50 } };
    const instance = await startInstance({
      services: ['effis'],
      deployed: true,
      env: { TRUSTED_PROXIES: '127.0.0.1' },
      settings: { rate_limit_multiplier: 1, effis: { rate_limits } },
    });
    const servers = [instance.effis, await instance.addReplica('effis')];
    const path = await heat(instance.effis, contentOf(1000));
    await servers[1].get(path);

    const statuses = [];
    for (let n = 0; n < 80; n++)
      statuses.push((await servers[n % 2].from('192.0.2.1').get(path)).status);
    const admitted = statuses.filter((status) => status === 200).length;
    expect(admitted).toBeGreaterThanOrEqual(50);
    expect(admitted).toBeLessThanOrEqual(55);
    expect(statuses.slice(-2)).toEqual([429, 429]);
  });
});
