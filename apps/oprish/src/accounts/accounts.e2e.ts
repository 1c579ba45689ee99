import {
  fixture,
  invalidField,
  isDeployed,
  GatewayClient,
  startInstance,
  TestUser,
} from '@eludris/testing';

const { password } = TestUser;
const LOGGED_OUT = { code: 1011, reason: 'Invalid credentials' };

let instance, api;
beforeAll(async () => {
  instance = await startInstance({ settings: { oprish: { bio_limit: 300 } } });
  ({ api } = instance);
});

const signUp = (fields) =>
  api.post('/users', { username: 'ada', email: 'ada@example.org', password, ...fields });
const logIn = (identifier, fields) =>
  api.post('/sessions', { identifier, password, platform: 'Linux', client: 'CURL', ...fields });

it('describes the instance with URLs under /v0.4', async () => {
  const { body } = await api.get('/?rate_limits');
  expect(body).toMatchObject({
    version: '0.4.0',
    bio_limit: 300,
    registration: 'open',
    oprish_url: api.url,
    effis_url: `${instance.effis.url}/v0.4`,
    rate_limits: {
      oprish: { leave_sphere: { reset_after: 5 } },
      effis: { proxy_file: { reset_after: 60 } },
    },
  });
  expect((await api.get('')).body).not.toHaveProperty('email_address');
});

it('signs up and logs in with what people type', async () => {
  const created = await signUp({
    username: ' Ada ',
    email: 'Ada@Example.ORG ',
    password: 'cafe\u0301 au lait',
  });
  expect([created.status, created.body]).toEqual([
    201,
    {
      id: expect.any(Number),
      username: 'ada',
      dm_policy: 'EVERYONE',
      email: 'ada@example.org',
      verified: true,
      status: { type: 'OFFLINE' },
      social_credit: 0,
      badges: 0,
      permissions: 0,
    },
  ]);
  for (const identifier of ['ADA ', ' ada@EXAMPLE.org']) {
    const { status, body } = await logIn(identifier, { password: 'caf\u00e9 au lait' });
    expect([status, body.session]).toEqual([
      201,
      {
        id: expect.any(Number),
        user_id: created.body.id,
        platform: 'linux',
        client: 'curl',
        ip: '127.0.0.1',
      },
    ]);
    expect(JSON.parse(atob(body.token.split('.')[1]))).toEqual({
      user_id: created.body.id,
      session_id: body.session.id,
    });
    expect(
      (await api.get('/users/@me', { authorization: `Bearer ${body.token}` })).body.status,
    ).toEqual({ type: 'ONLINE' });
  }
  expect(
    (await instance.query("select password_hash from users where username = 'ada'"))[0]
      .password_hash,
  ).toMatch(/^\$argon2id\$/);
});

it.each([
  ...['a', '123', 'a b', 'é-é', 'x'.repeat(33), 'eludris', 'system', 'deleted-user'].map(
    (value) => ['username', value],
  ),
  ...['x', 'a@b', 'a b@c.de', 'a@b.de\nBcc: c@d.de', `${'a'.repeat(250)}@example.org`, 5].map(
    (value) => ['email', value],
  ),
  ['password', 'short'],
  ['password', undefined],
])('refuses the %s %j', async (field, value) => {
  expect(await signUp({ username: 'new', email: 'new@example.org', [field]: value })).toMatchObject(
    invalidField(field),
  );
});

it('lets one of many parallel sign-ups have a name, over two processes when deployed', async () => {
  const second = isDeployed ? (await instance.addReplica('oprish')).under('/v0.4') : api;
  const replies = await Promise.all(
    Array.from({ length: 12 }, (_, n) =>
      (n % 2 ? second : api).post('/users', {
        username: 'race',
        email: `${n}@example.org`,
        password,
      }),
    ),
  );
  expect(replies.map(({ status, body }) => body.item ?? status).sort()).toEqual([
    201,
    ...Array(11).fill('username'),
  ]);
});

it('answers bad log-ins and long values without a 500, and enforces the advertised bio limit', async () => {
  const user = await instance.signUp();
  expect((await logIn('nobody')).status).toBe(404);
  for (const name of [user.username, 'eludris', 'deleted-user'])
    expect((await logIn(name, { password: 'wrong' })).status).toBe(401);
  for (const field of ['platform', 'client'])
    expect(await logIn(user.username, { [field]: 'x'.repeat(33) })).toMatchObject(
      invalidField(field),
    );
  expect(
    await api.patch('/users/reset-password', { code: 123456, email: user.email, password }),
  ).toMatchObject(invalidField('code'));

  const longest = {
    status: '🎉'.repeat(150),
    bio: '🎉'.repeat(300),
    display_name: '🎉'.repeat(32),
  };
  await user.patch('/users/profile', longest);
  expect((await user.get('/users/@me')).body).toMatchObject({
    ...longest,
    status: { text: longest.status },
  });
  for (const [field, value] of Object.entries(longest)) {
    expect(await user.patch('/users/profile', { [field]: `${value}x` })).toMatchObject(
      invalidField(field),
    );
  }
});

it('takes a forged or dead token for a guest where it can, and refuses it elsewhere', async () => {
  const [user, other] = [await instance.signUp(), await instance.signUp()];
  const [header, , signature] = user.token.split('.');
  const forged = [header, other.token.split('.')[1], signature].join('.');
  const unsigned = `${btoa('{"alg":"none"}').replaceAll('=', '')}.${user.token.split('.')[1]}.`;
  await user.delete('/sessions');
  for (const authorization of [forged, unsigned, user.token, 'junk']) {
    expect((await api.get('/sessions', { authorization })).body).toMatchObject({
      type: 'UNAUTHORIZED',
      status: 401,
    });
    expect((await api.get(`/users/${other.username}`, { authorization })).body).not.toHaveProperty(
      'email',
    );
  }
  expect([
    (await api.get('/users/@me')).status,
    (await api.get('/users/@bob')).status,
    (await api.get(`/users/${'9'.repeat(30)}`)).status,
  ]).toEqual([401, 404, 404]);
});

it('keeps, sets and clears profile fields, and serves the avatar', async () => {
  const user = await instance.signUp();
  const avatar = await user.uploadImage('avatars');
  expect(await user.patch('/users/profile', { banner: avatar })).toMatchObject(
    invalidField('banner'),
  );
  expect(
    await user.patch('/users/profile', { status_type: null, username: 'ignored' }),
  ).toMatchObject(invalidField('body'));
  await user.patch('/users/profile', { avatar, bio: 'Hi', display_name: 'Me' });
  const { body } = await user.patch('/users/profile', { bio: null });
  expect([body.avatar, body.bio, body.display_name]).toEqual([avatar, undefined, 'Me']);
  expect((await api.get(`/users/${user.id}/avatar`)).bytes).toEqual(fixture('media/plain.png'));
  expect((await api.get(`/users/${user.id}/avatar?size=32`)).bytes.readUInt32BE(16)).toBe(32);
});

it('checks an account edit in order: conflicts first, the password last', async () => {
  const user = await instance.signUp();
  expect(await user.patch('/users', { password })).toMatchObject(invalidField('body'));
  expect(await user.patch('/users', { password, new_password: 'short' })).toMatchObject(
    invalidField('password'),
  );
  expect((await user.patch('/users', { password: 'wrong', email: user.email })).body).toMatchObject(
    { status: 409, item: 'email' },
  );
  expect((await user.patch('/users', { password: 'wrong', username: 'renamed' })).status).toBe(401);
  expect((await user.patch('/users', { password, username: 'renamed' })).body).toMatchObject({
    username: 'renamed',
    verified: true,
  });
});

it('revokes at once, on every gateway', async () => {
  const user = await instance.signUp();
  const [deleted, outdated] = [await user.anotherSession(), await user.anotherSession()];
  const elsewhere = isDeployed ? await instance.addReplica('pandemonium') : instance.pandemonium;
  const sockets = [];
  for (const { token } of [deleted, outdated, user]) {
    sockets.push(
      await GatewayClient.open(`${elsewhere.url.replace('http', 'ws')}/v0.4?token=${token}`),
    );
    await sockets.at(-1).next('AUTHENTICATED');
  }
  expect((await user.delete(`/sessions/${deleted.sessionId}`, { password: 'wrong' })).status).toBe(
    401,
  );
  expect(
    (await (await instance.signUp()).delete(`/sessions/${deleted.sessionId}`, { password })).status,
  ).toBe(404);

  const revocations = [
    [deleted, () => user.delete(`/sessions/${deleted.sessionId}`, { password })],
    [outdated, () => user.patch('/users', { password, new_password: 'another one' })],
    [user, () => user.delete('/users', { password: 'another one' })],
  ];
  for (const [at, [session, revoke]] of revocations.entries()) {
    expect((await session.get('/sessions')).body).toHaveLength(3 - at);
    await revoke();
    expect((await session.get('/sessions')).status).toBe(401);
    expect([await sockets[at].closed(), sockets[at].ops.at(-1)]).toEqual([LOGGED_OUT, 'LOGOUT']);
  }
  expect(instance.output).not.toContain(user.token);
});

it('erases an account, keeps what others share, and frees its name', async () => {
  const [leaver, heir, other] = [
    await instance.signUp(),
    await instance.signUp(),
    await instance.signUp(),
  ];
  const [shared, lonely] = [
    await leaver.createSphere({}, heir, other),
    await leaver.createSphere(),
  ];
  const [avatar, banner] = [
    await leaver.uploadImage('avatars'),
    await leaver.uploadImage('banners'),
  ];
  await leaver.patch('/users/profile', { avatar, banner });
  await other.patch('/users/profile', { banner });
  const emoji = await leaver.make(`/spheres/${shared.id}/emojis`, {
    name: 'bye',
    file_id: await leaver.uploadImage('emojis'),
  });
  await leaver.say(shared.general, 'Farewell');
  expect((await leaver.delete('/users', { password })).status).toBe(204);

  expect((await api.get(`/spheres/${shared.id}`)).body).toMatchObject({
    owner_id: heir.id,
    members: { length: 2 },
    emojis: [{ id: emoji, uploader_id: 1 }],
  });
  expect((await heir.get(`/channels/${shared.general}/messages`)).body).toMatchObject([
    { content: 'Farewell', author: { id: 1, username: 'deleted-user' } },
  ]);
  const statuses = [
    api.get(`/spheres/${lonely.id}`),
    api.get(`/users/${leaver.id}`),
    instance.effis.get(`/avatars/${avatar}`),
    instance.effis.get(`/banners/${banner}`),
  ];
  expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([404, 404, 404, 200]);

  expect((await signUp({ username: leaver.username, email: heir.email })).body.item).toBe('email');
  expect((await heir.get('/spheres')).body).toHaveLength(1);
  expect((await signUp({ username: leaver.username, email: leaver.email })).status).toBe(201);
});

it('keeps tokens alive across a restart', async () => {
  const user = await instance.signUp();
  await instance.restart();
  expect((await user.get('/users/@me')).body.id).toBe(user.id);
});

describe('with the default limits', () => {
  let strict;
  beforeAll(async () => {
    strict = await startInstance({
      services: ['oprish'],
      env: { TRUSTED_PROXIES: '127.0.0.1' },
      settings: { rate_limit_multiplier: 1 },
    });
  });

  it('limits log-ins by account, resets by address, and avatars at all', async () => {
    const user = await strict.signUp();
    const guess = (n) =>
      strict.api
        .from(`192.0.2.${n}`)
        .with({ 'cf-connecting-ip': 'junk' })
        .post('/sessions', {
          identifier: n % 2 ? user.email : user.username,
          password: 'wrong',
          platform: '',
          client: '',
        });
    const reset = (n) =>
      strict.api
        .from('192.0.2.99')
        .patch('/users/reset-password', { code: 1, email: `${n}@example.org`, password });
    const statusesOf = async (send) =>
      (await Promise.all([1, 2, 3, 4, 5].map(send))).map(({ status }) => status).sort();
    expect(await statusesOf(guess)).toEqual([401, 401, 401, 429, 429]);
    expect(await statusesOf(reset)).toEqual([422, 422, 422, 429, 429]);
    expect((await strict.api.get('/users/1/avatar')).headers['x-ratelimit-max']).toBe('6000');
  });

  it('counts guests by address, users by account, and messages by channel', async () => {
    const user = await strict.signUp();
    const limitOf = ({ headers }) => [
      headers['x-ratelimit-reset'],
      headers['x-ratelimit-request-count'],
    ];
    expect(limitOf(await strict.api.get('/users/1'))).toEqual(['20000', '1']);
    expect(limitOf(await user.get('/users/1'))).toEqual(['5000', '1']);
    for (const channel of [5, 6])
      expect(limitOf(await user.post(`/channels/${channel}/messages`, {}))).toEqual(['5000', '1']);
  });
});
