import { invalidField, startInstance, statusesOf, TestUser } from '@eludris/testing';

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

const people = (count) => Promise.all(Array.from({ length: count }, () => instance.signUp()));

it('makes friends by request and answer, who then see each other come online', async () => {
  const [ada, bo] = await people(2);
  const gateway = await bo.connect();
  expect((await ada.put(`/users/${bo.username}/friend`)).body.status).toBe('OUTGOING');
  expect((await bo.put(`/users/${ada.id}/friend`)).body.status).toBe('FRIEND');
  expect((await ada.connect()).snapshot.relationships).toMatchObject([
    { user: { id: bo.id }, status: 'FRIEND' },
  ]);
  expect((await gateway.take('PRESENCE_UPDATE', 2))[1].user_id).toBe(ada.id);
  await ada.delete(`/users/${bo.id}/friend`);
  expect((await gateway.take('RELATIONSHIP_UPDATE', 3)).map(({ status }) => status)).toEqual([
    'INCOMING',
    'FRIEND',
    'NONE',
  ]);
  expect(await ada.put('/users/@me/friend')).toMatchObject(invalidField('user'));
});

it('has one DM for a pair, which nobody else reaches and a block stops', async () => {
  const [ada, bo, eve] = await people(3);
  const gateway = await bo.connect();
  const { body: dm } = await ada.post(`/users/${bo.id}/dm`);
  expect(dm).toMatchObject({ type: 'DIRECT', owner: { id: ada.id }, recipient: { id: bo.id } });
  expect([
    (await bo.post(`/users/${ada.id}/dm`)).body,
    await gateway.next('CHANNEL_CREATE'),
  ]).toEqual([dm, dm]);
  const M = `/channels/${dm.id}/messages`;
  const message = await ada.say(dm.id, 'Hi');
  expect(await gateway.next('MESSAGE_CREATE')).toEqual(message);
  expect(
    await statusesOf(eve.get(M), eve.get(`/channels/${dm.id}`), bo.delete(`${M}/${message.id}`)),
  ).toEqual([401, 404, 403]);

  await bo.put(`/users/${ada.id}/block`);
  await ada.delete(`/users/${bo.id}/block`);
  const attempts = [
    ada.post(M, { content: 'x' }),
    ada.put(`/users/${bo.id}/friend`),
    ada.post(`/users/${bo.id}/dm`),
    ada.post('/channels', { name: 'x', members: [bo.id] }),
    ada.get(M),
  ];
  expect(await statusesOf(...attempts)).toEqual([403, 403, 403, 403, 200]);
  await bo.delete(`/users/${ada.id}/block`);
  await ada.say(dm.id, 'Back');

  await ada.delete('/users', { password: TestUser.password });
  expect((await bo.get(M)).body[0]).toMatchObject({
    author: { id: 1 },
    channel: { owner: { id: 1 } },
  });
});

it('adds to, removes from and leaves a group', async () => {
  const [ada, bo, cy] = await people(3);
  const gateway = await cy.connect();
  const { body: group } = await ada.post('/channels', { name: 'Trip', members: [bo.id] });
  expect(group).toMatchObject({
    type: 'GROUP',
    name: 'Trip',
    owner: { id: ada.id },
    members: [{ id: ada.id }, { id: bo.id }],
  });
  const member = ({ id }) => `/channels/${group.id}/members/${id}`;
  await bo.put(member(cy));
  await ada.say(group.id, 'Welcome');
  expect([
    (await bo.delete(member(cy))).status,
    (await bo.patch(`/channels/${group.id}`, { name: 'x' })).status,
  ]).toEqual([403, 403]);

  await ada.delete(member(ada));
  expect((await gateway.next('CHANNEL_UPDATE')).owner.id).toBe(bo.id);
  await bo.delete(member(cy));
  await bo.say(group.id, 'Alone');
  await cy.patch('/users/@me/settings', { a: 1 });
  await gateway.next('USER_SETTINGS_UPDATE');
  expect(gateway.ops.slice(3, -1)).toEqual([
    'CHANNEL_CREATE',
    'MESSAGE_CREATE',
    'GROUP_MEMBER_LEAVE',
    'CHANNEL_UPDATE',
    'CHANNEL_DELETE',
  ]);
});

it('syncs settings between devices, within limits', async () => {
  const [ada] = await people(1);
  const gateway = await (await ada.anotherSession()).connect();
  const set = (body) => ada.patch('/users/@me/settings', body);
  await set({ theme: 'dark', sizes: { '🎉': [1] } });
  await set({ theme: null });
  expect([
    (await gateway.take('USER_SETTINGS_UPDATE', 2))[1],
    (await ada.connect()).snapshot.settings,
  ]).toEqual(Array(2).fill({ sizes: { '🎉': [1] } }));
  for (const body of [
    { big: 'x'.repeat(70_000) },
    `{"deep":${'['.repeat(9000)}${']'.repeat(9000)}}`,
  ])
    expect(await set(body)).toMatchObject(invalidField('body'));
});

it('runs a bot whose token its owner can reset, and which goes with its owner', async () => {
  const [ada] = await people(1);
  const { user, token } = (await ada.post('/bots', { username: 'helper' })).body;
  const as = (authorization) => instance.api.with({ authorization });
  expect((await as(token).get('/users/@me')).body).toMatchObject({
    id: user.id,
    bot: true,
    owner_id: ada.id,
  });
  expect((await as(token).post('/bots', { username: 'minion' })).status).toBe(403);
  const renewed = (await ada.post(`/bots/${user.id}/token`)).body.token;
  expect([
    (await as(token).get('/spheres')).status,
    (await as(renewed).get('/spheres')).status,
  ]).toEqual([401, 200]);
  await ada.delete('/users', { password: TestUser.password });
  expect((await as(renewed).get('/spheres')).status).toBe(401);
});

it('takes a report to the operator, who removes the account with all its content', async () => {
  const [ada, troll] = await people(2);
  const { general } = await ada.createSphere({}, troll);
  const file_id = await troll.uploadImage('attachments');
  const { id } = await troll.say(general, 'Buy \x1b[2Jnow', { attachments: [{ file_id }] });
  const report = await ada.make('/reports', { type: 'MESSAGE', id, reason: 'Spam' });
  await troll.patch(`/channels/${general}/messages/${id}`, { content: 'Innocent' });
  expect((await instance.cli(['reports'])).output).toContain(
    `of ${troll.username}\n  reason:   "Spam"\n  evidence: "[file ${file_id}] Buy \\u001b[2Jnow"`,
  );

  const gateway = await ada.connect();
  await instance.cli(['users', 'delete', troll.username, '--yes', '--with-content']);
  expect(await gateway.next('USER_DELETE')).toEqual({ user_id: troll.id, content_removed: true });
  expect([
    (await ada.get(`/channels/${general}/messages`)).body,
    (await instance.effis.get(`/${file_id}`)).status,
  ]).toEqual([[], 404]);
  await instance.cli(['reports', 'close', `${report}`]);
  expect((await instance.cli(['reports'])).output).toContain('no open reports');
});
