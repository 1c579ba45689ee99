import {
  eventually,
  invalidField,
  isDeployed,
  ok,
  startInstance,
  startPushService,
  startVoiceServer,
  steering,
} from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import { importJWK, jwtVerify } from 'jose';

let instance, service, ada;
beforeAll(async () => {
  const env = isDeployed ? steering(await startVoiceServer()) : {};
  instance = await startInstance({ env, settings: { outbound: { allow: ['127.0.0.1'] } } });
  [service, ada] = [await startPushService(), await instance.signUp('ada')];
});

async function subscribe(user, at = service) {
  const device = at.device();
  await ok(user.put('/push/subscription', device.subscription));
  return device;
}

async function subscriber() {
  const user = await instance.signUp();
  return Object.assign(user, { device: await subscribe(user) });
}

const dmTo = async ({ id }, text) => ada.say(await ada.make(`/users/${id}/dm`), text);

/** All that a user has been pushed so far. Two DMs in a row come after whatever was under way. */
async function pushedTo(user) {
  for (const fence of ['fence 1', 'fence 2']) {
    await dmTo(user, fence);
    while ((await user.device.next()).body !== fence);
  }
  return user.device.pushes.map(({ notice }) => notice.body).slice(0, -2);
}

const subscriptionsOf = async ({ id }) =>
  (await instance.query(`select session_id from push_subscriptions where user_id = ${id}`)).length;

it.concurrent('pushes a DM, signed with the key of the instance, and with no spoiler', async () => {
  const bo = await subscriber();
  const { id, channel } = await dmTo(bo, `**Hi** <@${bo.id}>\n||the butler|| <b>`);
  expect(await bo.device.next()).toEqual({
    format: 1,
    type: 'MESSAGE',
    title: ada.username,
    body: `Hi @${bo.username} [spoiler] <b>`,
    tag: `channel-${channel.id}`,
    user_id: ada.id,
    channel_id: channel.id,
    message_id: id,
  });

  const [{ headers }] = bo.device.pushes;
  expect(headers).toMatchObject({ ttl: '86400', 'content-encoding': 'aes128gcm' });
  const [, token, key] = /^vapid t=(.+), k=(.+)$/.exec(headers.authorization);
  expect(await ok(bo.get('/push/key'))).toEqual({ key });
  const half = (start) => Buffer.from(key, 'base64url').toString('base64url', start, start + 32);
  const jwk = await importJWK({ kty: 'EC', crv: 'P-256', x: half(1), y: half(33) }, 'ES256');
  expect((await jwtVerify(token, jwk, { audience: service.url })).payload.sub).toMatch(/^mailto:/);

  await dmTo(bo, '\x01𝄞'.repeat(1000));
  await bo.device.next();
  expect(bo.device.pushes[1].bytes).toBeLessThan(4096);
});

it.concurrent('pushes a friend request', async () => {
  const bo = await subscriber();
  await ok(ada.put(`/users/${bo.id}/friend`));
  expect(await bo.device.next()).toMatchObject({ type: 'FRIEND_REQUEST', user_id: ada.id });
});

it.concurrent('pushes a call, but not to who has silenced its group', async () => {
  const [bo, quiet] = [await subscriber(), await subscriber()];
  const group = await ada.make('/channels', { name: 'Band', members: [bo.id, quiet.id] });
  await ok(quiet.put(`/channels/${group}/notifications`, { level: 'NOTHING' }));
  await ok(ada.post(`/channels/${group}/voice`));
  expect(await bo.device.next()).toMatchObject({
    type: 'CALL',
    body: 'Started a call in Band',
    channel_id: group,
  });
  expect(await pushedTo(quiet)).toEqual([]);
});

it.concurrent('pushes a post to those who want all, and a comment to whom it answers', async () => {
  const [author, eager, plain] = [await subscriber(), await subscriber(), await subscriber()];
  const { id } = await ada.createSphere({ type: 'FORUM', name: 'Garden' }, author, eager, plain);
  await ok(eager.put(`/spheres/${id}/notifications`, { level: 'ALL' }));
  const post_id = await author.make(`/spheres/${id}/posts`, { type: 'TEXT', title: 'Shade' });
  expect(await eager.device.next()).toMatchObject({
    type: 'POST',
    title: `${author.username} posted in Garden`,
    channel_id: id,
    post_id,
  });
  await ada.make(`/posts/${post_id}/comments`, { content: 'Ferns' });
  expect(await author.device.next()).toMatchObject({ type: 'COMMENT', body: 'Ferns', post_id });
  expect(await Promise.all([eager, plain].map(pushedTo))).toEqual([['Shade'], []]);
});

it.concurrent('honours levels, sight, blocks and what has been read', async () => {
  const names = ['plain', 'named', 'eager', 'muted', 'quietHere', 'blind', 'blocker', 'reader'];
  const people = Object.fromEntries(
    await Promise.all(names.map(async (name) => [name, await subscriber()])),
  );
  const { named, eager, muted, quietHere, blind, blocker, reader } = people;
  const author = await subscriber();
  const { id, general } = await author.createSphere({ name: 'Club' }, ...Object.values(people));
  const S = `/spheres/${id}`;
  const role = await author.make(`${S}/roles`, { name: 'Blind', deny: PERMISSIONS.ViewChannel });
  await ok(author.put(`${S}/members/${blind.id}/roles/${role}`));
  for (const user of [author, eager, quietHere, blind, blocker, reader])
    await ok(user.put(`${S}/notifications`, { level: 'ALL' }));
  await ok(muted.put(`${S}/notifications`, { level: 'NOTHING' }));
  await ok(quietHere.put(`/channels/${general}/notifications`, { level: 'MENTIONS' }));
  await ok(blocker.put(`/users/${author.id}/block`));
  await instance.query(`insert into read_markers (user_id, channel_id, message_id)
    values (${reader.id}, ${general}, ${Number.MAX_SAFE_INTEGER})`);

  await author.say(general, `one ||<@${named.id}> <@${muted.id}> <@${blind.id}>||`);
  expect((await eager.device.next()).title).toBe(`${author.username} in #general, Club`);
  await author.say(general, 'two @everyone');
  const [one, two] = ['one [spoiler]', 'two @everyone'];
  const heard = await Promise.all(
    Object.entries({ ...people, author }).map(async ([name, user]) => [name, await pushedTo(user)]),
  );
  expect(Object.fromEntries(heard)).toEqual({
    ...{ plain: [two], named: [one, two], eager: [one, two], quietHere: [two] },
    ...{ muted: [], blind: [], blocker: [], reader: [], author: [] },
  });
});

it.concurrent(
  'tells a small private sphere of everything, and of a burst only its end',
  async () => {
    const bo = await subscriber();
    const { id, general } = await ada.createSphere({}, bo);
    await ok(ada.patch(`/spheres/${id}`, { private: true }));
    await Promise.all(Array.from({ length: 30 }, () => ada.say(general, 'more')));
    await ada.say(general, 'the end');
    const pushed = await pushedTo(bo);
    expect(pushed.at(-1)).toBe('the end');
    expect(pushed.length).toBeLessThan(30);
  },
);

it.concurrent('pushes nothing to someone who is looking, on any of their devices', async () => {
  const [bo, witness] = [await subscriber(), await subscriber()];
  const group = await ada.make('/channels', { name: 'Us', members: [bo.id, witness.id] });
  const looks = `select 1 from presences where user_id = ${bo.id} and looking = 1`;
  const isLooking = (count) =>
    eventually(async () => expect(await instance.query(looks)).toHaveLength(count));
  const desktop = await (await bo.anotherSession()).connect();
  const say = (text) => ada.say(group, text).then(() => witness.device.next());

  await isLooking(1);
  await say('seen');
  desktop.send('ATTENTION', { looking: false });
  await isLooking(0);
  await say('away');
  desktop.send('ATTENTION', { looking: true });
  await isLooking(1);
  await say('back');
  desktop.socket.close();
  await isLooking(0);
  await say('closed');
  expect(await pushedTo(bo)).toEqual(['away', 'closed']);
});

it.concurrent('drops a dead subscription, and tries a busy service once more', async () => {
  const bo = await subscriber();
  bo.device.answers.push(503, 201, 410);
  await dmTo(bo, 'twice');
  expect([(await bo.device.next()).body, (await bo.device.next()).body]).toEqual([
    'twice',
    'twice',
  ]);
  expect(await subscriptionsOf(bo)).toBe(1);
  await dmTo(bo, 'gone');
  await eventually(async () => expect(await subscriptionsOf(bo)).toBe(0));
});

it.concurrent('ends with its session, and with the next user of the same browser', async () => {
  const [bo, cy] = [await subscriber(), await instance.signUp()];
  const sessions = [
    await bo.anotherSession(),
    await bo.anotherSession(),
    await bo.anotherSession(),
  ];
  const devices = await Promise.all(sessions.map((session) => subscribe(session)));
  await ok(sessions[0].delete('/sessions'));
  await ok(sessions[1].delete('/push/subscription'));
  await ok(cy.put('/push/subscription', devices[2].subscription));
  await pushedTo(bo);
  expect(devices.flatMap(({ pushes }) => pushes)).toEqual([]);
});

it.concurrent('keeps ten subscriptions for a user', async () => {
  const bo = await instance.signUp();
  for (let count = 0; count < 11; count++) await subscribe(await bo.anotherSession());
  expect(await subscriptionsOf(bo)).toBe(10);
});

it.concurrent('is not held up by a service that never answers', async () => {
  const [bo, stuck] = [await instance.signUp(), await startPushService()];
  const silent = await subscribe(bo, stuck);
  silent.answers.push(0, 0, 0);
  bo.device = await subscribe(await bo.anotherSession());
  expect(await pushedTo(bo)).toEqual([]);
  expect((await silent.next()).body).toBe('fence 1');
});

it('refuses a subscription that could never work, and says why', async () => {
  const { endpoint, keys } = service.device().subscription;
  const put = (changes) => ada.put('/push/subscription', { endpoint, keys, ...changes });
  // Another loopback address than the one that is allowed. Nothing connects to it.
  for (const url of ['http://127.0.0.2/x', 'ftp://127.0.0.1/x', 'nonsense'])
    expect(await put({ endpoint: url })).toMatchObject(invalidField('endpoint'));
  for (const name of ['p256dh', 'auth'])
    for (const text of ['AAAA', '', 'AA'])
      expect(await put({ keys: { ...keys, [name]: text } })).toMatchObject(invalidField(name));
  const padded = (text) => Buffer.from(text, 'base64url').toString('base64');
  const spelt = { p256dh: padded(keys.p256dh), auth: padded(keys.auth) };
  expect((await put({ keys: spelt })).status).toBe(204);
});
