import { once } from 'node:events';
import { pipeline, Readable } from 'node:stream';
import { fixture, isDeployed, MockPeer, ok, Site, startPushService } from '@eludris/testing';

let site, peer, ada, bystander, gateway, there;
let seq = 0;
beforeAll(async () => {
  [site, peer] = [await Site.start({ deployed: isDeployed }), await MockPeer.start()];
  [ada, bystander] = [await site.signUp('ada'), await site.signUp()];
  there = ada.under(`/external/${peer.host}`);
  await ok(ada.put(`/visits/${peer.host}`));
  gateway = await ada.connect();
  await ok(send([], { skips: '' }));
});

const deletion = (message_id) => ({ op: 'MESSAGE_DELETE', d: { channel_id: 1, message_id } });

/** A batch that follows the last, unless `more` says otherwise. */
async function send(events, more = {}) {
  const body = {
    ...{ epoch: 'mock', after: seq, upto: seq + events.length, audiences: [[ada.id]] },
    events: events.map((event, at) => ({ seq: seq + at + 1, to: 0, ...event })),
    ...more,
  };
  const reply = await peer.send(site, { path: '/this/events', body });
  if (reply.status === 204) seq = body.upto;
  return reply;
}

/** All that has reached a connection from the host, up to an honest event that follows it. */
async function heardUpToNow() {
  const fence = seq + 1000;
  await ok(send([deletion(fence)]));
  const heard = [];
  for (let event; (event = await gateway.next('EXTERNAL')).payload.d?.message_id !== fence;)
    heard.push(event);
  return heard;
}

describe("a host's events", () => {
  it('arrive wrapped in its name, and change nothing here', async () => {
    const { general } = await ada.createSphere();
    const { id } = await ada.say(general, 'Mine');
    const event = { op: 'MESSAGE_DELETE', d: { channel_id: general, message_id: id } };
    await ok(send([{ ...event, instance: site.host }]));
    expect(await heardUpToNow()).toEqual([
      { instance: peer.host, payload: { ...event, s: 'mock-1' } },
    ]);
    expect(gateway.ops).not.toContain('MESSAGE_DELETE');
    expect(await ok(ada.get(`/channels/${general}/messages`))).toHaveLength(1);
  });

  it('reach nobody who did not ask, also through a sphere or a role', async () => {
    const [theirs, phone] = [await bystander.connect(), (await startPushService()).device()];
    const { id, general } = await bystander.createSphere({}, ada);
    const to = [bystander.id, bystander.sessionId, id, general];
    await ok(send([deletion(1)], { audiences: [to] }));
    expect(await heardUpToNow()).toEqual([]);
    await ada.say(general, 'After it');
    await theirs.next('MESSAGE_CREATE');
    expect(theirs.ops).not.toContain('EXTERNAL');
    expect(await ok(bystander.get('/visits'))).toEqual([]);

    const away = await site.signUp();
    await ok(away.put('/push/subscription', phone.subscription));
    const notice = { format: 1, type: 'MESSAGE', title: 'x', body: 'x', tag: 'x', user_id: 1 };
    const notices = [{ to: [away.id], notice }];
    await ok(peer.send(site, { path: '/this/notices', body: { notices } }));
    await ada.say(await ada.make(`/users/${away.id}/dm`), 'From home');
    expect(await phone.next()).toMatchObject({ body: 'From home' });
    const report = { user_id: away.id, reason: 'x' };
    expect((await peer.send(site, { path: '/this/forwarded-reports', body: report })).status).toBe(
      404,
    );
  });

  it('reach someone from when they visit until they leave', async () => {
    const guest = await site.signUp();
    const theirs = await guest.connect();
    const tell = (n) => ok(send([deletion(n)], { audiences: [[guest.id]] }));
    await tell(1);
    await ok(guest.put(`/visits/${peer.host}`));
    await tell(2);
    await ok(guest.delete(`/visits/${peer.host}`));
    await tell(3);
    await ok(guest.put(`/visits/${peer.host}`));
    await tell(4);
    const heard = [await theirs.next('EXTERNAL'), await theirs.next('EXTERNAL')];
    expect(heard.map(({ payload }) => payload.d.message_id)).toEqual([2, 4]);
  });

  it.each([
    ['LOGOUT', { op: 'LOGOUT' }],
    ['AUTHENTICATED', { op: 'AUTHENTICATED', d: {} }],
    ['a third instance', { op: 'EXTERNAL', d: { instance: 'a.example', payload: deletion(1) } }],
    ['a visit', { op: 'VISIT_UPDATE', d: { instance: 'a.example', url: '', status: 'ONLINE' } }],
    ['a malformed one', { op: 'MESSAGE_CREATE', d: { id: 'x' } }],
    ['one out of order', { ...deletion(1), seq: 0 }],
    ['one without an audience', { ...deletion(1), to: 1 }],
  ])('are refused whole for %s', async (_, event) => {
    expect((await send([deletion(2), event])).status).toBe(422);
    expect(await heardUpToNow()).toEqual([]);
  });

  it('are refused past the size of a batch, and with the cursor if they do not follow it', async () => {
    expect((await send(Array(1001).fill(deletion(1)))).status).toBe(422);
    for (const after of [seq - 1, seq + 1])
      expect(await send([deletion(1)], { after })).toMatchObject({
        status: 409,
        body: { cursor: `mock-${seq}` },
      });
    expect(await heardUpToNow()).toEqual([]);
  });
});

describe("a host's reply", () => {
  const signedAs =
    (signed, sent, nonce) =>
    async ({ response, sign }) =>
      response.writeHead(200, await sign(200, signed, nonce)).end(JSON.stringify(sent));
  const endless = async ({ response, sign }) => {
    const body = new Readable({ read: () => body.push(Buffer.alloc(65_536, ' ')) });
    pipeline(body, response.writeHead(200, await sign(200, [])), () => undefined);
  };
  const replying =
    (...reply) =>
    (asked) =>
      asked.reply(...reply);
  const deep = Buffer.from(`${'['.repeat(50_000)}${']'.repeat(50_000)}`);

  it.each([
    ['unsigned', ({ response }) => response.end('[]'), /without a signature/],
    ['altered', signedAs([], [1]), /not what it has signed/],
    ["another request's", signedAs([], [], 'earlier'), /not its own/],
    ['oversized', replying(200, Buffer.alloc(8_000_001, ' ')), /more than 8000000 bytes/],
    ['endless', endless, /more than 8000000 bytes/],
    [
      'a page',
      replying(200, Buffer.from('<script>'), { 'content-type': 'text/html' }),
      /malformed/,
    ],
    ['of another shape', replying(200, { token: 'x' }), /malformed/],
    ['deep', replying(200, deep), /malformed/],
    ['a redirect', replying(302, undefined, { location: '/' }), /malformed/],
    ['cut off', ({ response }) => response.destroy(), /not answered/],
  ])('is an outage if it is %s', async (_, answer, words) => {
    peer.answer = answer;
    const outcomes = [await there.get('/spheres'), await there.post('/channels/1/messages', {})];
    expect(outcomes.map(({ status, body }) => [status, body.info])).toEqual([
      [503, expect.stringMatching(words)],
      [504, expect.stringMatching(/may or may not/)],
    ]);
  });

  it('brings none of its headers along', async () => {
    const headers = { 'set-cookie': 'a=b', 'content-type': 'text/html', refresh: '0' };
    peer.answer = replying(200, [], headers);
    const reply = await there.get('/spheres');
    expect(reply).toMatchObject({ status: 200, body: [] });
    expect(Object.keys(reply.headers).filter((name) => name in headers)).toEqual(['content-type']);
  });

  it("is never the home's 401, and an error says whose it is", async () => {
    peer.answer = replying(401, { type: 'UNAUTHORIZED', status: 401, message: 'Log in again' });
    expect(await there.get('/spheres')).toMatchObject({
      status: 403,
      body: { instance: peer.host, info: `${peer.host}: Log in again` },
    });
  });

  it('that never comes holds up nobody, and ends', async () => {
    const honest = await MockPeer.start();
    honest.answer = replying(200, []);
    const held = [];
    peer.answer = ({ response }) => held.push(response);
    const stuck = Array.from({ length: 300 }, () => there.get('/spheres'));
    expect((await Promise.race(stuck)).body.info).toMatch(/too slow/);

    await ok(ada.get(`/external/${honest.host}/spheres`));
    await ada.say((await ada.createSphere()).general, 'At home');
    expect(held.filter(({ closed }) => closed)).toEqual([]);
    expect(new Set((await Promise.all(stuck)).map(({ status }) => status))).toEqual(new Set([503]));
  });

  describe('with a file', () => {
    const fetchFile = (id) => site.instance.effis.get(`/v0.4/external/${peer.host}/${id}`);

    it('is typed by its content, and asked for without a word of who wants it', async () => {
      const asked = [];
      peer.answer = ({ path, headers, reply }) => {
        asked.push(headers);
        const page = Buffer.from('<!doctype html><script>alert(1)</script>');
        const content = path.endsWith('/1') ? page : fixture('media/plain.png');
        return reply(200, content, { 'content-type': 'text/html', 'eludris-file-name': 'a.html' });
      };
      const [page, picture] = [await fetchFile(1), await fetchFile(2), await fetchFile(2)];
      expect(page.headers).toMatchObject({
        'content-disposition': expect.stringMatching(/^attachment/),
        'content-security-policy': expect.stringContaining('sandbox'),
      });
      expect(picture.headers['content-type']).toBe('image/png');
      expect(asked.map((headers) => headers['eludris-user'])).toEqual(['none', 'none']);
      expect(asked.flatMap(Object.keys).join()).not.toMatch(/forwarded|authorization|agent/);
    });

    it.each([
      ['altered', signedAs('right', 'wrong')],
      ['endless', endless],
    ])('is not served or kept if it is %s', async (_, answer) => {
      const before = site.instance.filesOnDisk();
      const closed = new Promise((resolve) => {
        peer.answer = (asked) => {
          resolve(once(asked.response, 'close'));
          return answer(asked);
        };
      });
      expect((await fetchFile(3)).status).toBe(503);
      await closed;
      expect(site.instance.filesOnDisk()).toEqual(before);
    });
  });
});
