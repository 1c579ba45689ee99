import { Readable } from 'node:stream';
import {
  eventually,
  HttpClient,
  isDeployed,
  MockPeer,
  ok,
  Site,
  startWebsite,
} from '@eludris/testing';

import { PERMISSIONS } from '@eludris/todel';

const MALLORY = 7;

let site, peer, owner, sphere, messages;
beforeAll(async () => {
  [site, peer] = [await Site.start({ deployed: isDeployed }), await MockPeer.start()];
  owner = await site.signUp('owner');
  sphere = await owner.createSphere();
  messages = `/this/channels/${sphere.general}/messages`;
  await ok(peer.identify(site));
  await arrive(peer, MALLORY);
});

async function arrive(from, user, at = site, { id } = sphere) {
  await ok(from.enrol(at, user));
  await ok(from.send(at, { method: 'GET', path: `/this/spheres/${id}/join`, user }));
}

const saying = (content, more) => ({ path: messages, user: MALLORY, body: { content }, ...more });

const TABLES = ['users', 'members', 'messages', 'visitors', 'reports', 'files'];
const stored = () =>
  Promise.all([
    ...TABLES.map((table) => site.instance.query(`select * from ${table}`)),
    site.instance.query('select host, public_key, policy from peers'),
  ]);

async function expectRefused(attempt, status, words) {
  const before = await stored();
  const reply = await attempt();
  expect([reply.status, reply.body.info]).toEqual([status, expect.stringMatching(words)]);
  expect(await stored()).toEqual(before);
}

it('takes what another implementation has signed rightly, and signs its reply', async () => {
  expect((await peer.send(site, saying('Hello'))).body.author.handle).toBe(`user7@${peer.host}`);
});

describe('a request', () => {
  const altered = (change) => async () => {
    const signed = await peer.sign(site, saying('Signed'));
    return peer.post({ ...signed, ...change(signed) });
  };
  const withHeaders = (more) => altered(({ headers }) => ({ headers: { ...headers, ...more } }));
  const sent = (more) => () => peer.send(site, saying('Signed', more));
  const minutes = (count) => new Date(Date.now() + count * 60_000);
  const BROKEN = /signature does not hold/;

  it.each([
    ['is unsigned', altered(() => ({ headers: { 'eludris-user': '7' } })), /not signed/],
    ['has another body', altered(() => ({ body: Buffer.from('{"content":"x"}') })), /body is not/],
    ['has another query', altered(({ url }) => ({ url: `${url}?x=1` })), BROKEN],
    [
      'has another path',
      altered(({ url }) => ({ url: url.replace(/messages$/, 'typing') })),
      BROKEN,
    ],
    ['has another method', altered(() => ({ method: 'GET' })), BROKEN],
    ['has another user', withHeaders({ 'eludris-user': '8' }), BROKEN],
    ['has gained a key', withHeaders({ 'idempotency-key': 'x' }), BROKEN],
    ['has a broken signature', withHeaders({ Signature: 'eludris=:AA' }), BROKEN],
    ['does not cover its body', sent({ covered: ['@method', '@path', '@query'] }), BROKEN],
    ['is old', () => sent({ created: minutes(-6) })(), BROKEN],
    ['is from the future', () => sent({ created: minutes(6) })(), BROKEN],
    [
      'is for another instance',
      sent({ headers: { 'eludris-recipient': 'x' } }),
      /another instance/,
    ],
    ['is for a user who is not visiting', sent({ user: 8 }), /not visiting/],
    ["is a stranger's", async () => (await MockPeer.start()).send(site, saying('x')), /not known/],
  ])('is refused if it %s', (_, attempt, words) => expectRefused(attempt, 401, words));

  it('is good once, also after a restart', async () => {
    const signed = await peer.sign(site, saying('Once'));
    await ok(peer.post(signed));
    await expectRefused(() => peer.post(signed), 401, /come before/);
    await site.stop();
    await site.instance.redis?.stop();
    await site.instance.redis?.start();
    await site.start();
    await expectRefused(() => peer.post(signed), 401, /era/);
    await ok(peer.send(site, saying('In the new era')));
  });

  const PAGE = { path: '/this/visitors', user: undefined };
  const deep = `${'['.repeat(50_000)}${']'.repeat(50_000)}`;
  it.each([
    ['oversized', { body: { content: 'x'.repeat(3_000_000) } }, 413, /large/],
    ['no JSON', { body: Buffer.from('{"content":') }, 400, /JSON/],
    ['an oversized page', { ...PAGE, body: Buffer.alloc(4_100_000) }, 413, /large/],
    ['a deep page', { ...PAGE, body: Buffer.from(deep) }, 422, /deep/],
    ['a malformed page', { ...PAGE, body: { version: 1 } }, 422, /states|version/],
    ["a user's, on a route for instances", { path: PAGE.path }, 422, /acting user/],
    ['for no ID', { headers: { 'eludris-user': '7 or 1=1' } }, 422, /must be an ID/],
  ])('is refused if it is %s', (_, more, status, words) =>
    expectRefused(sent(more), status, words),
  );

  it('is refused before its end if it has none', () =>
    expectRefused(
      async () => {
        const { url, headers } = await peer.sign(site, saying('Endless'));
        const direct = new HttpClient(site.instance.oprish.url, headers);
        const { request, reply } = direct.open('POST', url.slice(site.front.url.length));
        const endless = new Readable({
          read: () => setImmediate(() => endless.push(' '.repeat(999))),
        });
        endless.pipe(request);
        return reply.finally(() => endless.destroy());
      },
      411,
      /Content-Length/,
    ));

  it.each([
    ['POST', '/spheres', { slug: 'mine', type: 'CHAT' }],
    ['POST', '/bots', { username: 'mine' }],
    ['GET', '/admin/users', undefined],
    ['GET', '/account/export', undefined],
  ])('cannot be %s %s, which is not relayed', async (method, path, body) => {
    const before = await stored();
    const letter = { method, path: `/this${path}`, user: MALLORY, body };
    expect([404, 405]).toContain((await peer.post(await peer.sign(site, letter))).status);
    expect(await stored()).toEqual(before);
  });
});

describe('a home', () => {
  it("cannot act for another peer's user, or for a local one", async () => {
    const other = await MockPeer.start();
    await ok(other.identify(site));
    await arrive(other, 21);
    const { id, author } = await ok(other.send(site, saying('Theirs', { user: 21 })));
    for (const user of [21, author.id, owner.id]) {
      const removal = { method: 'DELETE', path: `${messages}/${id}`, user };
      await expectRefused(() => peer.send(site, removal), 401, /not visiting/);
    }
    const before = await stored();
    const states = [21, author.id, owner.id].map((each) => ({ id: each, state: 'PURGED' }));
    await ok(peer.send(site, { path: '/this/visitors', body: { version: 'mock-2', states } }));
    expect(await stored()).toEqual(before);
  });

  it.each(['owner-1@elsewhere.example', 'owner-1\n', 'Ｏwner', ''])(
    'cannot name its user %j',
    (username) => expectRefused(() => peer.enrol(site, 9, { username }), 422, /username/),
  );

  it("gives its users no local user's name, badge or rank", async () => {
    const profile = { username: owner.username, badges: 255, permissions: 255, handle: null };
    await ok(peer.enrol(site, 9, profile));
    const { body } = await peer.send(site, { method: 'GET', path: '/this/users/%40me', user: 9 });
    const handle = `${owner.username}@${peer.host}`;
    expect(body).toMatchObject({ handle, username: handle, badges: 0, permissions: 0 });
  });

  it('hears nothing of a hidden channel, or of a sphere that its users are not in', async () => {
    const hidden = await owner.make(`/spheres/${sphere.id}/channels`, {
      ...{ name: 'hush-name', type: 'TEXT' },
      overrides: [{ role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel }],
    });
    await ok(owner.post(`/channels/${hidden}/typing`));
    await owner.say(hidden, 'hush-hidden');
    await owner.say((await owner.createSphere({ name: 'hush-sphere' })).general, 'hush-other');
    await owner.say(sphere.general, 'In the open');
    await eventually(() =>
      expect(peer.events).toContainEqual({
        op: 'MESSAGE_CREATE',
        d: expect.objectContaining({ content: 'In the open' }),
        to: [MALLORY],
      }),
    );
    expect(JSON.stringify(peer.events)).not.toMatch(new RegExp(`hush|${hidden}|${owner.email}`));
    const reading = { method: 'GET', path: `/this/channels/${hidden}/messages`, user: MALLORY };
    expect((await peer.send(site, reading)).status).toBe(401);
  });

  it("cannot claim another's name or key", async () => {
    const [honest, liar] = [await MockPeer.start(), await MockPeer.start()];
    await expectRefused(() => liar.identify(site, { url: honest.url }), 403, /another key/);
    await expectRefused(() => liar.identify(site, honest.identity), 401, /does not hold/);
    await expectRefused(
      () => liar.identify(site, { url: site.front.url }),
      422,
      /another instance/,
    );
  });

  it('cannot have us fetch an address that is private', async () => {
    const trap = await startWebsite((_request, response) => response.end(), '127.0.0.2');
    const liar = await MockPeer.start();
    await expectRefused(() => liar.identify(site, { url: trap.url }), 503, /cannot be reached/);

    liar.claims = { effis_url: trap.url };
    await ok(liar.identify(site));
    const file = await site.instance.effis.get(`/v0.4/external/${liar.host}/attachments/1`);
    expect(file.status).toBe(503);
    peer.answer = ({ reply }) => reply(302, undefined, { location: trap.url });
    expect((await site.instance.effis.get(`/v0.4/external/${peer.host}/1`)).status).toBe(503);
    expect((await owner.get(`/external/${new URL(trap.url).host}/`)).status).toBe(503);
    expect(trap.requests).toEqual([]);
  });

  it('delays no other by never answering', async () => {
    const deaf = Object.assign(await MockPeer.start(), { isDeaf: true });
    await ok(deaf.identify(site));
    await arrive(deaf, 1);
    for (const text of ['First', 'Second']) {
      await owner.say(sphere.general, text);
      await eventually(() => expect(peer.events.map(({ d }) => d?.content)).toContain(text));
    }
    expect(deaf.events).toEqual([]);
  });
});

describe('quotas', () => {
  let strict, greedy, modest, theirs;
  beforeAll(async () => {
    const quotas = { requests: 30, events: 1000, visitors: 2, storage: '1KB' };
    strict = await Site.start({ settings: { rate_limit_multiplier: 1, federation: { quotas } } });
    theirs = await (await strict.signUp()).createSphere();
    [greedy, modest] = [await MockPeer.start(), await MockPeer.start()];
    for (const each of [greedy, modest]) {
      await ok(each.identify(strict));
      await arrive(each, 1, strict, theirs);
    }
  });

  /** The status of one more for the greedy peer, and of a first for the other. */
  const statusesFor = async (attempt) => [
    (await attempt(greedy)).status,
    (await attempt(modest)).status,
  ];

  it('hold for visitors', async () => {
    await ok(greedy.enrol(strict, 2));
    expect(await statusesFor((each) => each.enrol(strict, 3))).toEqual([403, 204]);
  });

  it("hold for storage, over all of a peer's users", async () => {
    const upload = (each, user) =>
      each.send(strict, {
        ...{ service: 'effis', path: '/this/attachments?name=a.txt' },
        ...{ user, body: Buffer.alloc(600, `${user}`) },
      });
    await ok(upload(greedy, 2));
    expect(await statusesFor((each) => upload(each, 1))).toEqual([413, 200]);
  });

  it('hold for events', async () => {
    const notice = { format: 1, type: 'MESSAGE', title: 'x', body: 'x', tag: 'x', user_id: 1 };
    const notify = (each) =>
      each.send(strict, {
        path: '/this/notices',
        body: { notices: [{ to: Array.from({ length: 600 }, (_, id) => id), notice }] },
      });
    await eventually(async () => expect((await notify(greedy)).status).toBe(429));
    expect((await notify(modest)).status).toBe(204);
  });

  it('hold for requests, however many users they are spread over', async () => {
    const ask = (each, user) => each.send(strict, { method: 'GET', path: '/this/spheres', user });
    const replies = await Promise.all(Array.from({ length: 70 }, (_, user) => ask(greedy, user)));
    expect(replies.filter(({ status }) => status !== 429).length).toBeLessThanOrEqual(60);
    expect((await ask(modest, 1)).status).toBe(200);
  });
});
