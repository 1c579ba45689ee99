import { join } from 'node:path';
import {
  describeWith,
  eventually,
  freePort,
  Front,
  ok,
  Site,
  startInstance,
  startNginx,
  tempFolder,
} from '@eludris/testing';

async function outputOf({ instance }, command) {
  const { status, output } = await instance.cli(command.split(' '));
  expect([status, output]).toEqual([0, expect.any(String)]);
  return output;
}

const reportOf = async (site) => JSON.parse(await outputOf(site, 'federation list --json'));

/** A sphere on the host, in which a user of the home has said something. */
async function visit(home, host) {
  const [owner, ada] = [await host.signUp('owner'), await home.signUp('ada')];
  const sphere = await owner.createSphere();
  const messages = `/channels/${sphere.general}/messages`;
  const say = (content = 'Hello', more) => host.for(ada).post(messages, { content, ...more });
  await ok(host.for(ada).get(`/spheres/${sphere.id}/join`));
  return { owner, ada, sphere, messages, say, first: await ok(say()) };
}

async function backUp(site) {
  const archive = join(tempFolder(), 'backup.tar.gz');
  await outputOf(site, `backup ${archive}`);
  return archive;
}

it('is off until it is turned on', async () => {
  const instance = await startInstance();
  const user = await instance.signUp();
  expect((await user.get('/')).body.federation).toBeUndefined();
  for (const path of ['/visits', '/external/peer.invalid/spheres', '/external/identity'])
    expect([path, (await user.get(path)).status]).toEqual([path, 421]);
  expect(await reportOf({ instance })).toMatchObject({ mode: 'off', fingerprint: null });
});

it('takes only listed peers, from the file or from a command, and shows what they use', async () => {
  const host = await Site.start({ settings: { federation: { mode: 'allowlist' } } });
  const home = await Site.start({
    settings: { federation: { mode: 'allowlist', allow: [host.host] } },
  });
  const refusal = await host.for(await home.signUp()).get('/spheres');
  expect([refusal.status, refusal.body.info]).toEqual([403, expect.stringMatching(/not federate/)]);
  expect(await reportOf(host)).toMatchObject({ peers: [] });

  await outputOf(host, `federation allow ${home.host}`);
  const { ada } = await visit(home, host);
  await ok(
    home.instance.effis
      .with({ authorization: ada.token })
      .upload('12345', 'a.txt', `/v0.4/external/${host.host}`),
  );
  const { fingerprint, peers } = await reportOf(home);
  expect(peers).toMatchObject([{ host: host.host, visits: 1, visitors: 0 }]);
  expect((await reportOf(host)).peers).toMatchObject([
    { host: home.host, standing: 'ALLOWED', fingerprint, visitors: 1, stored_bytes: 5, lag: 0 },
  ]);
  expect(await outputOf(host, 'federation')).toMatch(/allowed\tno lag\t1\t0\t5 B/);
});

describe('between two open instances', () => {
  let home, host;
  beforeEach(async () => ([home, host] = await Promise.all([Site.start(), Site.start()])));
  afterEach(() => Promise.all([home.stop('SIGKILL'), host.stop('SIGKILL')]));

  it('a block holds at once and both ways, can be lifted, and can take their content', async () => {
    const { owner, ada, sphere, messages, say } = await visit(home, host);
    const gateway = await ada.connect();
    await outputOf(host, `federation block ${home.host}`);
    expect((await say()).status).toBe(403);
    expect((await home.for(owner).get('/spheres')).status).toBe(403);
    await owner.say(sphere.general, 'While blocked');
    expect(home.front.passed.some(({ body }) => body.includes('While blocked'))).toBe(false);

    await outputOf(host, `federation allow ${home.host}`);
    await ok(say('Back'));
    while ((await gateway.next('EXTERNAL')).payload.d?.content !== 'Back');

    await outputOf(home, `federation block ${host.host}`);
    expect(await gateway.next('VISIT_UPDATE')).toMatchObject({ status: 'BLOCKED' });
    expect((await say()).status).toBe(403);

    const removal = `federation block ${home.host} --remove content`;
    expect((await host.instance.cli(removal.split(' '))).status).toBe(1);
    await outputOf(host, `${removal} --yes`);
    await eventually(async () => {
      expect(await ok(owner.get(messages))).toMatchObject([{ content: 'While blocked' }]);
      expect(await ok(owner.get(`/spheres/${sphere.id}/members`))).toHaveLength(1);
    });
  });

  it("a report goes to the visitor's home without its reporter, and lag shows", async () => {
    const { owner, ada, sphere, first } = await visit(home, host);
    const id = await owner.make('/reports', { type: 'MESSAGE', id: first.id, reason: 'Rude' });
    await outputOf(host, `reports forward ${id}`);
    const reports = await outputOf(home, 'reports list --json');
    expect(JSON.parse(reports)).toMatchObject([
      { reason: 'Rude', evidence: 'Hello', accused_id: ada.id, forwarded_by: host.host },
    ]);
    expect(reports).not.toContain(owner.username);

    home.front.cutOff();
    await owner.say(sphere.general, 'Waiting');
    await eventually(async () => expect((await reportOf(host)).peers[0].lag).toBeGreaterThan(0));
  });

  it('a backup holds the key, with which an instance can move to another name, where blocks and reports follow it', async () => {
    const { owner, ada, first, messages } = await visit(home, host);
    const [troll, gone] = [await home.signUp('troll'), await home.signUp('gone')];
    await ok(gone.put(`/visits/${host.host}`));
    const { id } = await ok(owner.get(`/users/${gone.handle}`));
    const report = await owner.make('/reports', { type: 'USER', id, reason: 'Rude' });
    await ok(gone.delete(`/visits/${host.host}`));
    await ok(owner.put(`/handles/${troll.handle}/block`));
    const archive = await backUp(home);
    await home.stop();
    home.front.cutOff();
    home = await Site.prepare();
    await outputOf(home, `restore ${archive}`);
    await home.start();
    const moved = home.instance.api.with({ authorization: ada.token });
    await eventually(async () =>
      expect(await ok(owner.get(`/users/${first.author.id}`))).toMatchObject({
        handle: `${ada.username}@${home.host}`,
      }),
    );
    const { author } = await ok(host.for(moved).post(messages, { content: 'Moved' }));
    expect(author.id).toBe(first.author.id);
    const movedTroll = host.for(home.instance.api.with({ authorization: troll.token }));
    expect((await movedTroll.post(`/users/${owner.id}/dm`)).body.info).toMatch(/cannot reach/);
    // Someone who has left keeps a handle with the old name, which may be a stranger's by now.
    expect(await outputOf(host, `reports forward ${report}`)).toContain(home.host);
  });

  it('a clone with a new identity is a stranger, also at the old name until its key is accepted', async () => {
    const { ada, sphere, messages, say, first } = await visit(home, host);
    const [archive, before] = [await backUp(home), await reportOf(home)];
    const clone = await Site.prepare();
    await outputOf(clone, `restore --new-identity ${archive}`);
    await clone.start();
    const double = host.for(clone.instance.api.with({ authorization: ada.token }));
    expect((await double.post(messages, { content: 'As her' })).status).toBe(403);
    const { fingerprint } = await reportOf(clone);
    expect(fingerprint).not.toBe(before.fingerprint);
    await ok(say('Still me'));
    await clone.stop();

    await home.stop();
    home = await Site.prepare({}, home.front);
    await outputOf(home, `restore --new-identity ${archive}`);
    await home.start();
    const successor = host.for(home.instance.api.with({ authorization: ada.token }));
    const refusal = await successor.get(`/spheres/${sphere.id}/join`);
    expect([refusal.status, refusal.body.info]).toEqual([403, expect.stringMatching(/new key/)]);
    const offered = (await reportOf(home)).fingerprint;
    expect(await outputOf(host, 'federation list')).toContain(`a new key, ${offered}`);
    const accept = (key) => host.instance.cli(['federation', 'accept-key', '--', home.host, key]);
    expect((await accept(fingerprint)).status).toBe(1);
    expect((await accept(offered)).status).toBe(0);
    await ok(successor.get('/spheres'));
    expect((await ok(successor.get('/users/@me'))).id).toBe(first.author.id);
  });
});

it('has doctor say whether peers can reach us', async () => {
  const site = await Site.start();
  const lineOf = async () =>
    /.*federation.*(\n +.*)?/.exec((await site.instance.cli(['doctor'])).output)[0];
  expect(await lineOf()).toMatch(/plain HTTP, so it is reached only by peers that/);
  const elsewhere = await Front.start();
  elsewhere.oprish = [(await startInstance()).oprish.url];
  site.configure({ oprish: { url: elsewhere.url } });
  expect(await lineOf()).toMatch(/No instance that federates answers[^]*\/v0.4\/external/);
});

describeWith(['nginx'], 'federation behind nginx', () => {
  it('works under a sub-path, whose encoding the proxy changes, once a link has led there', async () => {
    const [home, host, port] = [await Site.start(), await Site.prepare(), await freePort()];
    const [name, { oprish, effis }] = [`127.0.0.1:${port}`, host.instance];
    const url = `http://${name}/our/chat`;
    host.configure({ oprish: { url }, effis: { url: `${url}/cdn` } });
    await startNginx(`server {
      listen ${name};
      location /our/chat/ { proxy_pass ${oprish.url}/; }
      location /our/chat/cdn/ { proxy_pass ${effis.url}/; }
      location / { return 404; }
    }`);
    await host.start();
    const ada = await home.signUp();
    const there = ada.under(`/external/${name}`);
    expect((await there.get('/spheres')).status).toBe(503);
    await ok(ada.post('/visits/find', { address: `${url}/app` }));
    await ok(there.get('/spheres'));
    expect((await ok(there.get('/users/@me'))).handle).toBe(ada.handle);
    const files = home.instance.effis.with({ authorization: ada.token });
    const { id, key } = await ok(files.upload('Through', 'ä b+c.txt', `/v0.4/external/${name}`));
    expect((await files.get(`/v0.4/external/${name}/${id}?key=${key}`)).bytes.toString()).toBe(
      'Through',
    );
  });
});
