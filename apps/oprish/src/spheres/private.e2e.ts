import { eventually, invalidField, startInstance } from '@eludris/testing';

let instance, owner, others;
beforeAll(async () => {
  instance = await startInstance();
  [owner, ...others] = await Promise.all([1, 2, 3, 4, 5].map(() => instance.signUp()));
});

it('lists and searches only public spheres, the largest first', async () => {
  await owner.createSphere({ name: 'Échecs 100%' });
  await owner.createSphere({ description: 'About ÉCHECS' }, others[0]);
  const secret = await owner.createSphere({ name: 'échecs', private: true });
  const found = async (query) =>
    (await instance.api.get(`/discover?query=${encodeURIComponent(query)}`)).body.map(
      ({ member_count }) => member_count,
    );
  expect([await found('échecs'), await found('%'), await found('_')]).toEqual([[2, 1], [1], []]);
  await owner.patch(`/spheres/${secret.id}`, { private: false });
  expect(await found('échecs')).toEqual([2, 1, 1]);
});

it('admits as many as an invite allows, until it expires or is revoked', async () => {
  const { id } = await owner.createSphere({ private: true });
  const invite = async (fields) =>
    `/invites/${(await owner.post(`/spheres/${id}/invites`, fields)).body.code}`;
  const [limited, brief, revoked] = [
    await invite({ max_uses: 2 }),
    await invite({ expires_in: 1 }),
    await invite(),
  ];
  expect((await instance.api.get(limited)).body).toMatchObject({ id, private: true, members: [] });
  expect(await owner.post(limited)).toMatchObject(invalidField('sphere'));
  expect(
    (await Promise.all(others.map((user) => user.post(limited))))
      .map(({ status }) => status)
      .sort(),
  ).toEqual([200, 200, 404, 404]);

  await owner.delete(revoked);
  await eventually(async () =>
    expect((await owner.get(`/spheres/${id}/invites`)).body).toEqual([]),
  );
  for (const path of [brief, revoked]) expect((await instance.api.get(path)).status).toBe(404);
});

it('pages members, and lists only oneself on request', async () => {
  const user = await instance.signUp();
  const [first, second] = [
    await owner.createSphere({}, ...others, user),
    await owner.createSphere({}, ...others),
  ];
  const page = async (after) =>
    (await user.get(`/spheres/${first.id}/members?limit=4&after=${after}`)).body.map(
      (member) => member.user.id,
    );
  const ids = await page(0);
  expect([...ids, ...(await page(ids.at(-1)))]).toEqual(
    [owner, ...others, user].map(({ id }) => id).sort(),
  );

  const gateway = await user.connect('?members=lazy');
  await user.get(`/spheres/${second.id}/join`);
  const lazy = {
    member_count: 6,
    members: [{ user: { id: user.id }, joined_at: expect.any(Number) }],
  };
  expect([...gateway.snapshot.spheres, await gateway.next('SPHERE_JOIN')]).toMatchObject([
    lazy,
    lazy,
  ]);
});

it('keeps a private file behind its key, and removes it with the last message that holds it', async () => {
  const { general } = await owner.createSphere({}, others[0]);
  const effis = instance.effis.under('/v0.4');
  const { id: file_id, key } = (
    await effis.postForm('/', ['file', 'secret', 'a.txt'], ['private', 'true'])
  ).body;
  const statusesWith = (query) =>
    Promise.all(
      [effis, instance.effis].flatMap((client) =>
        ['', '/data', '/download'].map(
          async (suffix) => (await client.get(`/${file_id}${suffix}${query}`)).status,
        ),
      ),
    );
  expect(await statusesWith(`?key=${key}`)).toEqual(Array(6).fill(200));
  for (const query of ['', '?key=', `?key=${'0'.repeat(32)}`])
    expect(await statusesWith(query)).toEqual(Array(6).fill(404));
  expect((await effis.get(`/${file_id}?key=${key}`)).headers['cache-control']).toMatch(/^private/);

  const M = `/channels/${general}/messages`;
  const bait = await others[0].say(general, 'x');
  for (const thief of [
    others[0].post(M, { attachments: [{ file_id }] }),
    others[0].patch(`${M}/${bait.id}`, { attachments: [{ file_id, key: 'x' }] }),
  ]) {
    expect(await thief).toMatchObject(invalidField('attachments-0'));
  }
  const [first, second] = [
    await owner.say(general, 'a', { attachments: [{ file_id, key }] }),
    await owner.say(general, 'b', { attachments: [{ file_id, key }] }),
  ];
  expect((await others[0].get(`${M}/${first.id}`)).body.attachments[0].file.key).toBe(key);

  await owner.patch(`${M}/${first.id}`, { attachments: [] });
  expect((await owner.patch(`${M}/${second.id}`, { attachments: [{ file_id }] })).status).toBe(200);
  await owner.delete(`${M}/${second.id}`);
  expect(await statusesWith(`?key=${key}`)).toEqual(Array(6).fill(404));
  await eventually(() => expect(instance.filesOnDisk()).toEqual([]));
});
