import { invalidField, ok, startInstance } from '@eludris/testing';

let instance, admin, owner, user;
beforeAll(async () => {
  instance = await startInstance();
  [admin, owner, user] = await Promise.all([1, 2, 3].map(() => instance.signUp()));
  await ok(admin.post('/admin/claim', { code: await instance.claimCode() }));
});
const decide = (id, approved, reason) =>
  admin.put(`/admin/applications/${id}`, { approved, reason });

it('verifies a sphere, which then comes first, has its namespace and must stay public', async () => {
  const larger = await owner.createSphere({ type: 'FORUM' }, user, admin);
  const { id } = await owner.createSphere({ type: 'FORUM' });
  const [S, gateway] = [`/spheres/${id}`, await owner.connect()];
  const apply = (path, namespace) => owner.put(`${path}/verification`, { namespace });
  expect(await apply(S, 'a b')).toMatchObject(invalidField('namespace'));
  await ok(apply(S, 'Garden'));
  await ok(apply(`/spheres/${larger.id}`, 'garden'));
  expect(await ok(admin.get('/admin/applications'))).toHaveLength(2);
  expect((await user.get('/invites/garden')).status).toBe(404);

  await ok(decide(id, true));
  expect((await gateway.next('SPHERE_UPDATE')).data).toMatchObject({
    badges: 1,
    namespace: 'garden',
  });
  expect((await decide(larger.id, true)).status).toBe(409);
  expect(await ok(user.get('/discover'))).toMatchObject([{ id, badges: 1 }, { id: larger.id }]);
  expect(await ok(user.post('/invites/garden'))).toMatchObject({ id });
  expect(await owner.patch(S, { private: true })).toMatchObject(invalidField('private'));

  const report = async (sphereId) => {
    const post = await owner.make(`/spheres/${sphereId}/posts`, { type: 'TEXT', title: 'Rude' });
    return user.make('/reports', { type: 'POST', id: post, reason: 'x' });
  };
  const [ordinary, urgent, later] = [
    await report(larger.id),
    await report(id),
    await report(larger.id),
  ];
  const queue = async (query) =>
    (await ok(admin.get(`/admin/reports${query}`))).map(({ id }) => id);
  expect(await queue('')).toEqual([urgent, ordinary, later]);
  expect(await queue(`?after=${urgent}&after_urgent=true`)).toEqual([ordinary, later]);

  const [{ target_id, evidence }] = await ok(admin.get('/admin/reports'));
  expect(evidence).toMatch(/Rude/);
  await ok(admin.delete(`/admin/messages/${target_id}`));
  expect((await ok(user.get(`${S}/posts`))).posts).toEqual([]);

  await ok(decide(id, false, 'Spam'));
  expect(await ok(owner.get(`${S}/verification`))).toMatchObject({
    status: 'DECLINED',
    reason: 'Spam',
  });
  expect((await admin.get('/invites/garden')).status).toBe(404);
  expect(await ok(owner.patch(S, { private: true }))).toMatchObject({ badges: 0 });
  expect(await apply(S, 'garden')).toMatchObject(invalidField('sphere'));
});

it('gives a verified bot and its owner a badge, for as long as it is there', async () => {
  const bot = await owner.createBot();
  const badgesOf = async ({ id }) => (await ok(user.get(`/users/${id}`))).badges;
  await ok(owner.put(`/bots/${bot.id}/verification`, { note: 'Rolls dice' }));
  expect(await badgesOf(bot)).toBe(0);
  await ok(decide(bot.id, true));
  expect([await badgesOf(bot), await badgesOf(owner)]).toEqual([1, 2]);
  await ok(owner.delete(`/bots/${bot.id}`));
  expect(await badgesOf(owner)).toBe(0);
});

it('takes no application where the operator has turned that off', async () => {
  instance.configure({ verification: false });
  await instance.restart();
  const { id } = await owner.createSphere();
  expect((await ok(owner.get('/'))).verification).toBe(false);
  expect((await owner.put(`/spheres/${id}/verification`, { namespace: 'ab' })).status).toBe(421);
});
