import { fixture, invalidField, prepareInstance, startInstance, TestUser } from '@eludris/testing';

const passwordIn = ({ output }) => /Password: (\S+)/.exec(output)[1];
const signUp = ({ api }, username, invite) =>
  api.post('/users', {
    username,
    email: `${username}@example.org`,
    password: TestUser.password,
    invite,
  });

it('manages accounts of a running instance whose registration is closed', async () => {
  const instance = await startInstance({
    settings: { registration: 'closed', effis: { anonymous_uploads: false } },
  });
  const users = (args, input) => instance.cli(['users', ...args], { input });
  expect((await signUp(instance, 'ada')).status).toBe(403);
  let ada = await TestUser.logIn(
    instance,
    'ada',
    passwordIn(await users(['create', 'Ada', 'ada@example.org'])),
  );
  expect(await users(['create', 'ada', 'other@example.org'])).toEqual({
    status: 1,
    output: 'That username is taken\n',
  });

  for (const effis of [instance.effis, instance.effis.under('/v0.4')]) {
    expect((await effis.upload('x')).status).toBe(401);
    expect((await effis.with({ authorization: ada.token }).upload('x')).status).toBe(200);
  }

  let gateway = await ada.connect();
  await users(
    ['reset-password', 'ADA@example.org', '--password-stdin'],
    `${TestUser.password}\r\n`,
  );
  await gateway.next('LOGOUT');
  ada = await TestUser.logIn(instance, 'ada');
  gateway = await ada.connect();
  await users(['disable', `${ada.id}`]);
  await gateway.next('LOGOUT');
  await expect(ada.anotherSession()).rejects.toThrow('disabled');
  expect((await users(['list'])).output).toMatch(
    /\n\d+\tada\tada@example.org\t[\d-]+\tdisabled\n$/,
  );
  await users(['enable', 'ada']);
  ada = await ada.anotherSession();

  expect((await users(['delete', 'ada'], 'n\n')).status).toBe(1);
  expect((await users(['delete', 'deleted-user', '--yes'])).output).toContain('no user');
  expect((await users(['delete', 'ada'], 'y\n')).status).toBe(0);
  expect((await ada.get('/users/@me')).status).toBe(401);
});

it('admits as many as an invite allows, and spends none on a failed sign-up', async () => {
  const instance = await startInstance({
    services: ['oprish'],
    settings: { registration: 'invite' },
  });
  const code = (await instance.cli(['invites', 'create', '--uses', '2'])).output.trim();
  for (const invite of [undefined, 'junk'])
    expect(await signUp(instance, 'ada', invite)).toMatchObject(invalidField('invite'));
  expect([
    (await signUp(instance, 'ada', ` ${code.toUpperCase()}`)).status,
    (await signUp(instance, 'ada', code)).status,
  ]).toEqual([201, 409]);
  const replies = await Promise.all(['bo', 'cy', 'di'].map((name) => signUp(instance, name, code)));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 422, 422]);
});

it('carries accounts, tokens and history through a backup to the other database', async () => {
  const source = await startInstance();
  const user = await source.signUp();
  const { general } = await user.createSphere({ name: '🎲' });
  const file_id = await user.uploadImage('attachments');
  const { id } = await user.say(general, "It's 🎉", { attachments: [{ file_id }] });
  await user.post(`/channels/${general}/messages/${id}/reactions`, {
    type: 'UNICODE',
    emoji: '👍',
  });
  await source.cli(['backup', 'all.tar.gz']);

  const target = await prepareInstance({
    deployed: !source.redis && Boolean(process.env.TEST_MARIADB_URL),
  });
  expect((await target.cli(['restore', `${source.folder}/all.tar.gz`])).status).toBe(0);
  const moved = (await target.start()).api.with({ authorization: user.token });
  for (const path of [
    '/users/@me',
    '/spheres',
    `/channels/${general}/messages`,
    `/channels/${general}/search?query=it`,
  ]) {
    expect((await moved.get(path)).body).toEqual((await user.get(path)).body);
  }
  expect((await target.effis.get(`/${file_id}`)).bytes).toEqual(fixture('media/plain.png'));
});
