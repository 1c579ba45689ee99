import {
  freePort,
  invalidField,
  ok,
  prepareInstance,
  startProvider,
  statusesOf,
  TestUser,
  totpCode,
} from '@eludris/testing';

const { password } = TestUser;
const DEVICE = { platform: 'test', client: 'test' };

let instance, school, work, providers;
beforeAll(async () => {
  instance = await prepareInstance({ services: ['oprish'] });
  [school, work] = [
    await startProvider(`${instance.oprish.url}/app`),
    await startProvider(`${instance.oprish.url}/app`),
  ];
  providers = {
    school: { ...school.settings, name: 'School', create_accounts: true },
    work: { ...work.settings, client_auth: 'basic' },
    down: { issuer: `http://127.0.0.1:${await freePort()}`, client_id: 'x' },
    mistyped: { ...work.settings, client_secret: 'wrong' },
  };
  instance.configure({ sign_in: { providers } });
  await instance.start();
});

async function visit(provider, login, { fresh, cookies } = {}) {
  const { url, attempt } = await ok(instance.api.post('/oidc/start', { provider, fresh }));
  return {
    attempt,
    query: await (provider === 'school' ? school : work).signIn(url, login, cookies),
  };
}
const finish = (answer) => instance.api.post('/oidc/finish', answer);
const proofOf = async (...args) => (await ok(finish(await visit(...args)))).proof;
const enter = (proof, fields) =>
  instance.api.post('/oidc/session', { proof, ...DEVICE, ...fields });
const signIn = async (...args) =>
  new TestUser(instance, '', await ok(enter(await proofOf(...args))));

it('makes an account at the first sign-in, and finds it again by issuer and subject', async () => {
  school.people.zoe = {
    preferred_username: 'Zoë Müller',
    email: 'Zoe@School.example',
    email_verified: true,
  };
  const first = await signIn('school', 'zoe');
  expect(await ok(first.get('/users/@me'))).toMatchObject({
    username: 'zoe-muller',
    email: 'zoe@school.example',
    verified: true,
  });
  school.people.zoe = { preferred_username: 'another', email: 'new@school.example' };
  expect((await signIn('school', 'zoe')).id).toBe(first.id);
  expect((await enter(await proofOf('work', 'zoe'))).body).toMatchObject({
    status: 403,
    info: expect.stringMatching(/No account here is linked/),
  });
  await expect(TestUser.logIn(instance, 'zoe-muller', '')).rejects.toThrow(/UNAUTHORIZED/);
});

it('never takes an e-mail address or a name for an account', async () => {
  const ada = await instance.signUp('ada');
  school.people.impostor = {
    preferred_username: ada.username,
    email: ada.email,
    email_verified: true,
  };
  school.people.unsure = { preferred_username: '林', email: 'unsure@example.org' };
  const proof = await proofOf('school', 'impostor');
  expect((await enter(proof, { username: ada.username })).status).toBe(409);
  const impostor = new TestUser(instance, '', await ok(enter(proof)));
  const views = [
    await ok(impostor.get('/users/@me')),
    await ok((await signIn('school', 'unsure')).get('/users/@me')),
  ];
  expect(views.map(({ username, email }) => [username, email])).toEqual([
    [expect.stringMatching(`^${ada.username}-\\d+$`), undefined],
    ['unsure', undefined],
  ]);
});

it('refuses a wrong state, a replayed or stolen code, a forged attempt and a used proof', async () => {
  const [answer, other] = [await visit('school', 'zoe'), await visit('school', 'zoe')];
  expect(await finish({ ...answer, query: other.query })).toMatchObject(invalidField('state'));
  expect(await finish({ ...answer, attempt: (await instance.signUp()).token })).toMatchObject(
    invalidField('attempt'),
  );
  const stolen = other.query.replace(/state=[^&]+/, /state=[^&]+/.exec(answer.query)[0]);
  expect(await finish({ ...answer, query: stolen })).toMatchObject(invalidField('query'));

  const { proof } = await ok(finish(answer));
  expect(await finish(answer)).toMatchObject(invalidField('query'));
  expect((await statusesOf(enter(proof), enter(proof))).sort()).toEqual([201, 422]);
  const late = await proofOf('school', 'zoe');
  await instance.query('update sign_in_proofs set expires_at = expires_at - 600000');
  expect(await enter(late)).toMatchObject(invalidField('proof'));
});

it('says when a provider is down, refuses, or does not know the client, and so does doctor', async () => {
  expect((await instance.api.post('/oidc/start', { provider: 'down' })).body).toMatchObject({
    status: 502,
    info: expect.stringMatching(/with down .*ECONNREFUSED/),
  });
  expect((await finish(await visit('school', ''))).body).toMatchObject({
    status: 403,
    info: 'School did not sign you in: access_denied',
  });
  expect((await finish(await visit('mistyped', 'zoe'))).body).toMatchObject({
    status: 502,
    info: expect.stringMatching(/invalid_client/),
  });
  expect(await instance.api.post('/oidc/start', { provider: 'nowhere' })).toMatchObject(
    invalidField('provider'),
  );

  const { output } = await instance.cli(['doctor', '--servers-only']);
  expect(output.match(/^\w+ +sign-in \w+/gm)).toEqual([
    'ok    sign-in school',
    'ok    sign-in work',
    'FAIL  sign-in down',
    'FAIL  sign-in mistyped',
  ]);
});

it('links and unlinks a provider with the password, and asks for the second factor there too', async () => {
  const [ada, bo] = [await instance.signUp(), await instance.signUp()];
  const proof = await proofOf('work', 'ada');
  expect(await ada.post('/account/identities', { proof })).toMatchObject(invalidField('password'));
  await ok(ada.post('/account/identities', { proof, password }));
  expect((await signIn('work', 'ada')).id).toBe(ada.id);
  expect(
    (await bo.post('/account/identities', { proof: await proofOf('work', 'ada'), password }))
      .status,
  ).toBe(409);

  const { secret } = await ok(ada.post('/account/two-factor', { password }));
  await ok(ada.post('/account/two-factor/enable', { code: totpCode(secret) }));
  const again = await proofOf('work', 'ada');
  expect(await enter(again)).toMatchObject(invalidField('code'));
  await ok(enter(again, { code: totpCode(secret, 1) }));

  await ok(ada.delete('/account/identities/work', { password }));
  expect((await enter(await proofOf('work', 'ada'))).status).toBe(403);
});

it('lets an account without a password do what takes one, after a fresh sign-in', async () => {
  const cookies = new Map();
  const kim = await signIn('school', 'kim', { cookies });
  const confirm = async (login, options) =>
    kim.post('/sessions/confirm', { proof: await proofOf('school', login, options) });
  expect(await kim.patch('/users', { username: 'kim2' })).toMatchObject(invalidField('password'));
  expect(await statusesOf(confirm('kim', { cookies }), confirm('zoe', { fresh: true }))).toEqual([
    403, 403,
  ]);
  // With an empty name, the provider refuses. So it has asked, although it knew this browser.
  expect((await finish(await visit('school', '', { cookies, fresh: true }))).status).toBe(403);

  await ok(confirm('kim', { cookies, fresh: true }));
  await ok(kim.patch('/users', { username: 'kim2' }));
  expect((await kim.delete('/account/identities/school')).body.info).toBe(
    'This is your only way to log in',
  );
  expect(await (await signIn('school', 'kim')).delete('/users')).toMatchObject(
    invalidField('password'),
  );
  await instance.query(
    `update sessions set confirmed_at = confirmed_at - 600000 where id = ${kim.sessionId}`,
  );
  expect(await kim.delete('/users')).toMatchObject(invalidField('password'));
  await ok(confirm('kim', { fresh: true }));
  await ok(kim.delete('/users'));
  expect((await signIn('school', 'kim')).id).not.toBe(kim.id);
});

it('takes no password anywhere once they are off, and lets the operator link an account', async () => {
  const ada = await instance.signUp();
  instance.configure({ sign_in: { passwords: false, providers: { work: providers.work } } });
  await instance.restart();
  const { api } = instance;
  expect((await ok(api.get('/'))).sign_in).toEqual({
    passwords: false,
    providers: [{ id: 'work', name: 'work', creates_accounts: false }],
  });
  expect(
    await statusesOf(
      api.post('/sessions', { identifier: ada.username, password, ...DEVICE }),
      api.post('/users', { username: 'new', email: 'new@example.org', password }),
      api.post('/users/reset-password', { email: ada.email }),
      api.patch('/users/reset-password', { email: ada.email, code: 1, password }),
      ada.post('/sessions/confirm', { password }),
    ),
  ).toEqual(Array(5).fill(403));
  await instance.cli(['users', 'link', ada.username, 'work', 'ada-at-work']);
  expect((await signIn('work', 'ada-at-work')).id).toBe(ada.id);
  await instance.cli(['users', 'disable', ada.username]);
  expect((await enter(await proofOf('work', 'ada-at-work'))).status).toBe(403);
});
