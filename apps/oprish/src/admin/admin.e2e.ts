import {
  eventually,
  fixture,
  isDeployed,
  ok,
  startInstance,
  statusesOf,
  TestUser,
} from '@eludris/testing';
import { firstIdAt } from '@eludris/todel';

const { password } = TestUser;

let instance, admin;
beforeAll(async () => {
  instance = await startInstance();
});

const effisAs = ({ token }) => instance.effis.under('/v0.4').with({ authorization: token });
const json = async (...args) => JSON.parse((await instance.cli([...args, '--json'])).output);
const lastLogged = async () => (await ok(admin.get('/admin/log?limit=1')))[0];

it('makes the first admin with the link from the start, once', async () => {
  const code = await instance.claimCode();
  const users = [await instance.signUp(), await instance.signUp()];
  const claim = (user, typed = code) => user.post('/admin/claim', { code: typed });
  expect(
    await statusesOf(
      claim(users[0], 'f'.repeat(32)),
      claim(users[0], ''),
      claim(await users[0].createBot()),
    ),
  ).toEqual([403, 403, 403]);
  const statuses = await statusesOf(...users.map((user) => claim(user)));
  expect(statuses.toSorted()).toEqual([200, 403]);
  admin = users[statuses.indexOf(200)];
  expect((await ok(instance.api.get(`/users/${admin.id}`))).permissions).toBe(1);

  await instance.cli(['users', 'demote', admin.username]);
  expect(await statusesOf(admin.get('/admin/log'), claim(admin))).toEqual([403, 403]);
  await instance.cli(['users', 'promote', admin.username]);
  expect(
    (await ok(admin.get('/admin/log'))).map(({ admin: by, action, target }) => [
      by,
      action,
      target,
    ]),
  ).toEqual([
    [null, 'USER_PROMOTE', admin.username],
    [null, 'USER_DEMOTE', admin.username],
    [admin.username, 'USER_PROMOTE', admin.username],
  ]);
  await instance.restart();
  await ok(admin.get('/admin/log'));
  expect(instance.output).not.toContain('claim');
});

it('lets the link sign up on a closed instance, which also hides itself from guests', async () => {
  const closed = await startInstance({
    services: ['oprish'],
    settings: { registration: 'closed', oprish: { guest_browsing: false } },
  });
  const invite = await closed.claimCode();
  const signUp = (username) =>
    closed.api.post('/users', { username, email: `${username}@example.org`, password, invite });
  expect([(await ok(signUp('first'))).permissions, (await signUp('second')).status]).toEqual([
    1, 403,
  ]);

  const first = await TestUser.logIn(closed, 'first');
  const { id, general } = await first.createSphere();
  const paths = [
    '/users/first',
    '/discover',
    `/channels/${general}`,
    ...['', '/members', '/members/first'].map((end) => `/spheres/${id}${end}`),
  ];
  for (const [client, status] of [
    [closed.api, 401],
    [first, 200],
  ])
    expect(await statusesOf(...paths.map((path) => client.get(path)))).toEqual(
      paths.map(() => status),
    );
  const { code } = await ok(first.post(`/spheres/${id}/invites`));
  expect(
    await statusesOf(closed.api.get(`/invites/${code}`), closed.api.get('/users/first/avatar')),
  ).toEqual([200, 401]);
  expect((await ok(closed.api.get('/?rate_limits'))).rate_limits.oprish).not.toHaveProperty(
    'guest_get_user',
  );
});

it('finds users among many, in the API as in the command', async () => {
  const needle = await instance.signUp('nee_dle');
  await instance.query(
    `insert into users (id, username, email) values ${Array.from({ length: 6000 }, (_, n) => `(${100 + n}, 'crowd${n}', 'c${n}@school.example')`)}`,
  );
  const find = async (query) =>
    (await ok(admin.get(`/admin/users?${query}`))).map(({ user }) => user.username);
  for (const query of ['EE_D', needle.email, needle.id])
    expect(await find(`query=${query}`)).toEqual([needle.username]);
  expect([
    await find('query=c0@school'),
    await find('query=%25'),
    await find('before=103&limit=2'),
  ]).toEqual([['crowd0'], [], ['crowd2', 'crowd1']]);
  expect(await json('users', 'list', '@school')).toHaveLength(6000);
  expect(await json('users', 'list', 'nee_')).toEqual(
    await ok(admin.get('/admin/users?query=nee_')),
  );
  await instance.query(`delete from users where username like 'crowd%'`);
});

it('disables, enables and erases a user, and logs each', async () => {
  const [ada, troll] = [await instance.signUp(), await instance.signUp()];
  const { general } = await ada.createSphere({}, troll);
  await troll.say(general, 'Spam');
  const file = await ok(effisAs(troll).upload('Spam'));
  const [gateway, at] = [await troll.connect(), `/admin/users/${troll.username}`];
  await ok(admin.put(`${at}/disabled`));
  await gateway.next('LOGOUT');
  await expect(troll.anotherSession()).rejects.toThrow(/disabled/);
  expect(await lastLogged()).toMatchObject({
    admin_id: admin.id,
    action: 'USER_DISABLE',
    target: troll.username,
  });
  await ok(admin.delete(`${at}/disabled`));
  await troll.anotherSession();
  expect(
    await statusesOf(
      admin.put(`/admin/users/${admin.id}/disabled`),
      admin.delete(`/admin/users/${admin.id}`),
      admin.delete('/admin/users/1'),
    ),
  ).toEqual([403, 403, 404]);

  await ok(admin.delete(`${at}?with_content`));
  await instance.restart('SIGKILL');
  await eventually(async () =>
    expect([
      await ok(ada.get(`/channels/${general}/messages`)),
      (await effisAs(ada).get(`/${file.id}/data`)).status,
    ]).toEqual([[], 404]),
  );
  expect(await lastLogged()).toMatchObject({
    action: 'USER_ERASE',
    target_id: troll.id,
    target: null,
    note: 'with content',
  });
});

it('shows a report from a DM with its evidence, and nothing else of that DM', async () => {
  const [ada, troll] = [await instance.signUp(), await instance.signUp()];
  const dm = await troll.make(`/users/${ada.id}/dm`, {});
  const picture = fixture('media/plain.png');
  const { id: file_id, key } = await ok(
    effisAs(troll).upload(picture, 'secret.png', '/?private&transient'),
  );
  const [message, other] = [
    await troll.say(dm, 'Threat', {
      attachments: [{ file_id, key }],
      embeds: [{ content: 'More' }],
    }),
    await troll.say(dm, 'Other'),
  ];
  const gateway = await admin.connect();
  const id = await ada.make('/reports', {
    type: 'MESSAGE',
    id: message.id,
    reason: 'Look \u009b2J',
  });
  expect(await gateway.next('REPORT_CREATE')).toEqual({ report_id: id });
  expect(await ok(admin.get(`/admin/users/${troll.id}/files`))).toEqual([
    {
      id: file_id,
      name: '',
      bucket: 'attachments',
      metadata: { type: 'OTHER' },
      size: expect.any(Number),
      private: true,
      transient: true,
      held: true,
    },
  ]);
  const cellar = await troll.createSphere({ private: true });
  expect(
    await statusesOf(
      admin.get(`/channels/${dm}/messages`),
      admin.get(`/spheres/${cellar.id}`),
      admin.get(`/channels/${cellar.general}/messages`),
    ),
  ).toEqual([401, 404, 401]);

  await ok(troll.delete(`/channels/${dm}/messages/${message.id}`));
  const [report] = await ok(admin.get('/admin/reports'));
  expect(report).toMatchObject({
    id,
    accused: troll.username,
    target_exists: false,
    evidence: `[file ${file_id}] Threat More`,
    files: [{ original_id: file_id }],
  });
  expect(await json('reports', 'list')).toEqual([report]);
  expect((await instance.cli(['reports', 'list', '--json'])).output).not.toContain('\u009b');
  const { copy } = report.files[0];
  const fetches = () =>
    statusesOf(
      ...[`/${file_id}?key=${key}`, `/${copy.id}`, `/${copy.id}?key=${copy.key}`].map((path) =>
        effisAs(admin).get(path),
      ),
    );
  expect(await fetches()).toEqual([404, 404, 200]);

  await ok(admin.delete(`/admin/reports/${id}`));
  expect([await fetches(), await ok(admin.get('/admin/reports'))]).toEqual([[404, 404, 404], []]);
  const hers = await ada.connect();
  await ok(admin.delete(`/admin/messages/${other.id}`));
  expect(await hers.next('MESSAGE_DELETE')).toEqual({ channel_id: dm, message_id: other.id });
});

it('removes any sphere and any file, and gives no sphere to its reporter', async () => {
  const [troll, reporter, member] = [
    await instance.signUp(),
    await instance.signUp(),
    await instance.signUp(),
  ];
  const spheres = [
    await troll.createSphere({}, reporter),
    await troll.createSphere({}, reporter, member),
  ];
  for (const { id } of spheres)
    await reporter.make('/reports', { type: 'SPHERE', id, reason: 'x' });
  await ok(troll.delete('/users', { password }));
  expect((await reporter.get(`/spheres/${spheres[0].id}`)).status).toBe(404);
  expect((await ok(reporter.get(`/spheres/${spheres[1].id}`))).owner_id).toBe(member.id);

  const avatar = await member.uploadImage('avatars');
  await ok(member.patch('/users/profile', { avatar }));
  await ok(member.patch(`/spheres/${spheres[1].id}`, { private: true }));
  const gateway = await reporter.connect();
  await ok(admin.delete(`/admin/files/${avatar}`));
  expect(await gateway.next('USER_UPDATE')).not.toHaveProperty('avatar');
  await ok(admin.delete(`/admin/spheres/${spheres[1].slug}`));
  expect(await gateway.next('SPHERE_LEAVE')).toEqual({ sphere_id: spheres[1].id, deleted: true });
  expect(await lastLogged()).toMatchObject({ action: 'SPHERE_REMOVE', note: spheres[1].slug });

  const { slug, general } = await member.createSphere();
  await instance.cli(['messages', 'remove', `${(await member.say(general, 'x')).id}`]);
  await instance.cli(['spheres', 'remove', slug, '--yes']);
  expect((await json('admin', 'log')).slice(-2).map(({ action }) => action)).toEqual([
    'MESSAGE_REMOVE',
    'SPHERE_REMOVE',
  ]);
  expect(await instance.cli(['spheres', 'remove', slug, '--yes'])).toEqual({
    status: 1,
    output: `There is no sphere ${slug}.\n`,
  });
});

it('lists and revokes sign-up codes, and keeps them out of the log', async () => {
  const invite = await ok(admin.post('/admin/invites', { uses: 3, days: 2 }));
  const { code } = await ok(admin.post('/admin/invites'));
  expect(await json('invites', 'list')).toHaveLength(2);
  await instance.cli(['invites', 'revoke', code]);
  expect(await ok(admin.get('/admin/invites'))).toEqual([{ ...invite, uses_left: 3 }]);
  expect(JSON.stringify(await ok(admin.get('/admin/log')))).not.toContain(invite.code);
  await ok(admin.delete(`/admin/invites/${invite.code}`));
  expect(await ok(admin.get('/admin/invites'))).toEqual([]);
});

it('gives an overview by day, with the largest uploaders and the health of each service', async () => {
  const hoarder = await instance.signUp();
  for (let times = 0; times < 2; times++) await ok(effisAs(hoarder).upload('x'.repeat(50_000)));
  const past = Math.floor(Date.now() / 86_400_000 - 3) * 86_400_000;
  const first = firstIdAt(past);
  await instance.query(`insert into users (id, username) values (${first}, 'veteran')`);
  await instance.query(
    `insert into messages (id, channel_id, author_id) values ${Array.from({ length: 4501 }, (_, n) => `(${first + n - 1}, 5, 1)`)}`,
  );
  const { days, uploaders, services } = await ok(admin.get('/admin/overview?days=7'));
  expect(days.filter(({ day }) => day <= past).slice(-2)).toEqual([
    { day: past - 86_400_000, users: 0, messages: 1, bytes: 0 },
    { day: past, users: 1, messages: 4500, bytes: 0 },
  ]);
  expect(days.at(-1)).toMatchObject({ users: (await json('users', 'list')).length, bytes: 50_000 });
  expect(uploaders).toEqual([
    { user_id: hoarder.id, username: hoarder.username, bytes: 100_000, files: 2 },
  ]);
  expect((await json('admin', 'overview')).uploaders).toEqual(uploaders);
  expect(services).toEqual(
    ['oprish', 'pandemonium', 'effis'].map((service) => ({ service, processes: 1, problems: [] })),
  );

  if (!isDeployed) return;
  await instance.addReplica('oprish');
  await instance.processes.effis.stop();
  expect((await ok(admin.get('/admin/overview'))).services).toMatchObject([
    { processes: 2 },
    { processes: 1 },
    { processes: 0, problems: ['No process answers'] },
  ]);
});
