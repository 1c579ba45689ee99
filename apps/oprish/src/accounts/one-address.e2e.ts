import { readdirSync, readFileSync } from 'node:fs';
import { fixture, ok, startInstance, statusesOf, TestUser } from '@eludris/testing';
import { ROUTES } from '../routes';

const { password } = TestUser;

let instance;
beforeAll(async () => {
  const env = { TRUSTED_PROXIES: '127.0.0.1' };
  instance = await startInstance({ settings: { rate_limit_multiplier: 1 }, env });
});

const logIn = (client, identifier, guess) =>
  client.post('/sessions', { identifier, password: guess, platform: 'test', client: 'test' });

it('lets a class of 30 in at once, at the default limits', async () => {
  const effisAs = ({ token }) => instance.effis.under('/v0.4').with({ authorization: token });
  const upload = async (user, bucket) =>
    (await ok(effisAs(user).upload(fixture('media/plain.png'), 'a.png', `/${bucket}`))).id;
  const teacher = await instance.signUp('teacher');
  const { id, general } = await teacher.createSphere();
  for (let messages = 0; messages < 5; messages++) {
    const ids = await Promise.all(Array.from({ length: 5 }, () => upload(teacher, 'attachments')));
    await teacher.say(general, null, { attachments: ids.map((file_id) => ({ file_id })) });
  }
  const inStep = (items, step) => Promise.all(items.map(step));

  const names = Array.from({ length: 30 }, (_, n) => `pupil${n}`);
  await inStep(names, () => ok(instance.api.get('/')));
  const slips = await inStep(names, (username) =>
    statusesOf(
      instance.api.post('/users', { username, email: 'no address', password }),
      instance.api.post('/users', {
        username: teacher.username,
        email: `${username}@example.org`,
        password,
      }),
      logIn(instance.api, `${username}x`, password),
    ),
  );
  expect(slips).toEqual(Array(30).fill([422, 409, 404]));
  const pupils = await inStep(names, (name) => TestUser.signUp(instance, name));
  const gateways = await inStep(pupils, (pupil) => pupil.connect('?members=lazy'));
  expect(gateways.flatMap(({ ops }) => ops)).not.toContain('RATE_LIMIT');
  const avatars = await inStep(pupils, async (pupil) => {
    await ok(pupil.get(`/spheres/${id}/join`));
    return (await ok(pupil.patch('/users/profile', { avatar: await upload(pupil, 'avatars') })))
      .avatar;
  });

  // As a browser fetches them: without a token.
  const fetched = await inStep(pupils, async (pupil) => {
    const messages = await ok(pupil.get(`/channels/${general}/messages`));
    const pictures = messages.flatMap(({ attachments }) =>
      attachments.map(({ file }) => `attachments/${file.id}`),
    );
    const statuses = [];
    for (const path of [...pictures, ...avatars.map((avatar) => `avatars/${avatar}`)])
      statuses.push((await instance.effis.get(`/v0.4/${path}`)).status);
    return statuses;
  });
  expect(fetched.flat()).toEqual(Array(30 * 55).fill(200));
  const { headers } = await effisAs(teacher).get(`/avatars/${avatars[0]}`);
  expect(headers['x-ratelimit-request-count']).toBe('1');
});

it('takes three wrong passwords from an address, however they are sent, and then no right one', async () => {
  const guesser = instance.api.from('192.0.2.1');
  const guesses = Array.from({ length: 12 }, (_, n) => logIn(guesser, `pupil${n}`, 'wrong'));
  expect((await statusesOf(...guesses)).sort()).toEqual([
    ...Array(3).fill(401),
    ...Array(9).fill(429),
  ]);
  expect((await logIn(guesser, 'pupil20', password)).status).toBe(429);
  await ok(logIn(instance.api.from('192.0.2.2'), 'pupil20', password));
});

it('takes three wrong passwords for an account, from any number of addresses', async () => {
  const guesses = Array.from({ length: 8 }, (_, n) =>
    logIn(instance.api.from(`198.51.100.${n}`), 'pupil21', 'wrong'),
  );
  expect((await statusesOf(...guesses)).sort()).toEqual([
    ...Array(3).fill(401),
    ...Array(5).fill(429),
  ]);
  // Strangers cannot keep its user out where they are logged in already.
  expect(
    await statusesOf(
      logIn(instance.api.from('198.51.100.9'), 'pupil21', password),
      logIn(instance.api, 'pupil21', password),
    ),
  ).toEqual([429, 201]);
});

it('still limits connects that never authenticate, and those of one user', async () => {
  const pandemonium = { rate_limit: { reset_after: 600, limit: 2 } };
  const strict = await startInstance({ settings: { rate_limit_multiplier: 1, pandemonium } });
  const user = await strict.signUp();
  // Two count against the user, two against the address, and one is let in with a warning.
  const warned = [];
  while (warned.length < 5) warned.push((await user.connect()).ops.includes('RATE_LIMIT'));
  expect(warned).toEqual([false, false, false, false, true]);
  expect((await (await strict.openGateway('/v0.4')).closed()).reason).toBe(
    'Client got ratelimited',
  );
});

it('advertises exactly the buckets that its routes use', async () => {
  const source = readdirSync('apps/oprish/src', { recursive: true })
    .filter((path) => /(?<!\.e2e|\.test)\.ts$/.test(path))
    .map((path) => readFileSync(`apps/oprish/src/${path}`, 'utf8'))
    .join();
  const advertised = Object.keys(
    (await ok(instance.api.from('192.0.2.3').get('/?rate_limits'))).rate_limits.oprish,
  );
  const used = new Set([
    ...ROUTES.map(({ bucket }) => bucket),
    ...ROUTES.filter(({ auth }) => auth === 'optional')
      .map(({ bucket }) => `guest_${bucket}`)
      .filter((name) => advertised.includes(name)),
    ...source.match(/(?<=meter\(')\w+(?=')/g),
    // The routes at which other instances meet us are not in that list.
    ...source.match(/(?<=bucket: ')peer_\w+(?=')/g),
  ]);
  expect(advertised.sort()).toEqual([...used].sort());
});
