import { once } from 'node:events';
import { eventually, GatewayClient, isDeployed, onCleanUp, startInstance } from '@eludris/testing';
import { pack, unpack } from 'msgpackr';
import { WebSocket } from 'ws';

let instance;
beforeAll(async () => {
  instance = await startInstance({ settings: { pandemonium: { resume_events: 60 } } });
});

/** A member who was connected, and has gone away with a cursor. */
async function absentee(host = instance) {
  const [owner, user] = [await host.signUp(), await host.signUp()];
  const sphere = await owner.createSphere({}, user);
  const client = await user.connect();
  await owner.say(sphere.general, 'Seen');
  await client.next('MESSAGE_CREATE');
  client.socket.terminate();
  return {
    owner,
    user,
    sphere,
    cursor: client.cursor,
    say: (content) => owner.say(sphere.general, content),
  };
}

async function resume({ token }, s, gateway = instance.pandemonium) {
  const client = await GatewayClient.open(`${gateway.url.replace('http', 'ws')}/v0.4`);
  client.send('RESUME', { token, s });
  return client;
}

const story = ({ received }) =>
  received.filter(({ op }) => !/HELLO|PRESENCE/.test(op)).map(({ op, d }) => d?.content ?? op);

it('replays what was missed, in order and once, on a process that was not there', async () => {
  const { user, cursor, say } = await absentee();
  await say('One');
  const elsewhere = await instance.signUp();
  await elsewhere.say((await elsewhere.createSphere()).general, 'Not for them');
  await say('Two');
  if (!isDeployed) await instance.restart('SIGKILL');
  const client = await resume(
    user,
    cursor,
    isDeployed ? await instance.addReplica('pandemonium') : undefined,
  );
  await client.next('RESUMED');
  await say('Three');
  await client.take('MESSAGE_CREATE', 3);
  expect(story(client)).toEqual(['One', 'Two', 'RESUMED', 'Three']);
  expect(client.received.slice(1).every(({ s }) => typeof s === 'string')).toBe(true);
});

it('follows the user out of one sphere and into another', async () => {
  const { owner, user, sphere, cursor, say } = await absentee();
  await say('Before the kick');
  await owner.delete(`/spheres/${sphere.id}/members/${user.id}`);
  await say('After the kick');
  const next = await owner.createSphere();
  await owner.say(next.general, 'Before the join');
  await user.get(`/spheres/${next.id}/join`);
  await owner.say(next.general, 'After the join');

  const client = await resume(user, cursor);
  await client.next('RESUMED');
  await say('Still kicked');
  await owner.say(next.general, 'Live');
  await client.take('MESSAGE_CREATE', 3);
  expect(story(client)).toEqual([
    'Before the kick',
    'SPHERE_LEAVE',
    'SPHERE_JOIN',
    'After the join',
    'RESUMED',
    'Live',
  ]);
});

it('lets nothing fall between a snapshot and the events after it', async () => {
  const { owner, user, sphere } = await absentee();
  const making = (async () => {
    for (let n = 0; n < 25; n++)
      await owner.make(`/spheres/${sphere.id}/categories`, { name: `${n}` });
    await owner.say(sphere.general, 'Done');
  })();
  const clients = [];
  while (clients.length < 8) clients.push(await user.connect());
  await making;
  await owner.say(sphere.general, 'Done');
  for (const client of clients) {
    await client.next('MESSAGE_CREATE');
    const added = client.received
      .filter(({ op }) => op === 'CATEGORY_CREATE')
      .map(({ d }) => d.category);
    expect(
      [...client.snapshot.spheres[0].categories, ...added].map(({ position }) => position),
    ).toEqual([...Array(26).keys()]);
  }
});

it('answers RESYNC and a snapshot, and never part of a replay', async () => {
  const { user, cursor, say } = await absentee();
  await Promise.all(Array.from({ length: 61 }, () => say('Too many')));
  const [epoch] = cursor.split('-');
  for (const bad of [cursor, 'junk', 7, undefined, `${epoch}-999999999`, 'ffffffff-1']) {
    const client = await resume(user, bad);
    await client.next('AUTHENTICATED');
    expect(story(client)).toEqual(['RESYNC', 'AUTHENTICATED']);
  }
});

it('does not resume past its window, or a session that has ended', async () => {
  const brief = await startInstance({ settings: { pandemonium: { resume_window: 1 } } });
  const { user, cursor, say } = await absentee(brief);
  await say('Soon too old');
  await eventually(async () => {
    const client = await resume(user, cursor, brief.pandemonium);
    await Promise.any([client.next('RESUMED'), client.next('AUTHENTICATED')]);
    client.socket.close();
    expect(story(client)).toEqual(['RESYNC', 'AUTHENTICATED']);
  });

  await user.delete('/sessions');
  const client = await resume(user, cursor, brief.pandemonium);
  expect([await client.closed(), story(client)]).toEqual([
    { code: 1011, reason: 'Invalid credentials' },
    [],
  ]);
});

it('closes a client rather than skip events that are gone for good', async () => {
  const user = await instance.signUp();
  const client = await user.connect();
  await client.next('PRESENCE_UPDATE');
  await instance.query('update instance set last_event = last_event + 5');
  expect(await client.closed()).toEqual({ code: 1011, reason: 'Server Error' });
});

it.each([
  ['json', JSON.stringify, (data) => JSON.parse(data), false],
  ['msgpack', pack, unpack, true],
])(
  'speaks %s, with the token in the URL, an echo, and a replay as one BULK',
  async (format, encode, decode, isBinary) => {
    const { user, cursor, say } = await absentee();
    const sent = [await say('é'), await say('🎉'.repeat(200))];
    async function open(query, first, until) {
      const socket = new WebSocket(
        `${instance.pandemonium.url.replace('http', 'ws')}/v0.4?format=${format}&${query}`,
      );
      onCleanUp(() => socket.terminate());
      const payloads = [];
      socket.on('message', (data, binary) => payloads.push({ binary, ...decode(data) }));
      await once(socket, 'open');
      socket.send(encode(first));
      return eventually(() => {
        expect(payloads.map(({ op }) => op)).toEqual(expect.arrayContaining(until));
        return (op) => payloads.find((payload) => payload.op === op);
      });
    }

    const resumed = await open('bulk=true', { op: 'RESUME', d: { token: user.token, s: cursor } }, [
      'RESUMED',
    ]);
    expect(resumed('BULK').binary).toBe(isBinary);
    expect(
      resumed('BULK')
        .d.filter(({ op }) => op === 'MESSAGE_CREATE')
        .map(({ d }) => d),
    ).toEqual(sent);
    const direct = await open(`token=${user.token}`, { op: 'PING', d: { at: 1.5 } }, [
      'PONG',
      'AUTHENTICATED',
    ]);
    expect([direct('PONG').d, direct('AUTHENTICATED').d.user.id]).toEqual([{ at: 1.5 }, user.id]);
  },
);

it('packs settings whose keys are also the names of methods', async () => {
  const user = await instance.signUp();
  const settings = { odd: { constructor: 1, toJSON: 2, hasOwnProperty: 3 } };
  const socket = new WebSocket(
    `${instance.pandemonium.url.replace('http', 'ws')}/v0.4?format=msgpack&token=${user.token}`,
  );
  onCleanUp(() => socket.terminate());
  const heard = {};
  socket.on('message', (data) => (heard[unpack(data).op] = unpack(data).d));
  await eventually(() => expect(heard).toHaveProperty('AUTHENTICATED'));

  await user.patch('/users/@me/settings', settings);

  await eventually(() =>
    expect(JSON.stringify(heard.USER_SETTINGS_UPDATE)).toBe(JSON.stringify(settings)),
  );
});

it('refuses a format that it does not know', async () => {
  await expect(instance.openGateway('/v0.4?format=xml')).rejects.toThrow('400');
});

it('delivers a retried lobby message once', async () => {
  const client = await instance.connect();
  for (const key of ['a', 'a', 'b'])
    await instance.oprish.post(
      '/messages',
      { author: 'Ada', content: key },
      { 'idempotency-key': key },
    );
  expect((await client.take('MESSAGE_CREATE', 2)).map(({ content }) => content)).toEqual([
    'a',
    'b',
  ]);
});

it('replays hidden channels as the user saw them then, through roles and a sphere that are gone', async () => {
  const { owner, user, sphere, cursor, say } = await absentee();
  const [S, view] = [`/spheres/${sphere.id}`, 2 ** 20];
  const role = await owner.make(`${S}/roles`, { name: 'staff' });
  await owner.put(`/channels/${sphere.general}/permissions/${role}`, { allow: view, deny: 0 });
  await say('Open');
  await owner.put(`/channels/${sphere.general}/permissions/default`, { allow: 0, deny: view });
  await say('Hidden');
  await owner.put(`${S}/members/${user.id}/roles/${role}`);
  await say('For staff');
  await owner.delete(`${S}/roles/${role}`);
  await say('Hidden again');
  await owner.delete(S);

  const client = await resume(user, cursor);
  await client.next('RESUMED');
  expect(story(client).filter((item) => !/UPDATE|POSITIONS|ROLE_/.test(item))).toEqual([
    'Open',
    'SPHERE_CHANNEL_DELETE',
    'SPHERE_CHANNEL_CREATE',
    'For staff',
    'SPHERE_CHANNEL_DELETE',
    'SPHERE_LEAVE',
    'RESUMED',
  ]);
});

it('replays a join with the members of that moment, and with none to someone thrown out since', async () => {
  const { owner, user, cursor } = await absentee();
  const [kept, lost] = [await owner.createSphere({}, user), await owner.createSphere({}, user)];
  const latecomer = await instance.signUp();
  await latecomer.get(`/spheres/${kept.id}/join`);
  await owner.put(`/spheres/${lost.id}/bans/${user.id}`, {});

  const client = await resume(user, cursor);
  const joins = await client.take('SPHERE_JOIN', 2);
  expect(joins.map(({ members }) => members.map((member) => member.user.id))).toEqual([
    [owner.id, user.id],
    [user.id],
  ]);
  await client.next('RESUMED');
  expect(story(client)).toEqual([
    'SPHERE_JOIN',
    'SPHERE_JOIN',
    'SPHERE_MEMBER_JOIN',
    'BAN_CREATE',
    'SPHERE_LEAVE',
    'RESUMED',
  ]);
});
