import { invalidField, startInstance } from '@eludris/testing';

let instance, owner, member, stranger;
beforeAll(async () => {
  instance = await startInstance();
  [owner, member, stranger] = await Promise.all(
    ['owner', 'member', 'stranger'].map((name) => instance.signUp(name)),
  );
});

it('founds a sphere with a default category and channel, and returns what it stored', async () => {
  const gateway = await owner.connect();
  const fields = {
    slug: 'table-top',
    type: 'FORUM',
    name: '卓 🎲',
    description: "It's \\ here",
    icon: await owner.uploadImage('sphere-icons'),
  };
  const { body } = await owner.post('/spheres', fields);
  const { id } = body;
  expect(body).toMatchObject({
    ...fields,
    id,
    owner_id: owner.id,
    badges: 0,
    emojis: [],
    members: [
      expect.objectContaining({
        sphere_id: id,
        user: expect.objectContaining({ email: owner.email }),
      }),
    ],
    categories: [
      {
        id,
        name: 'uncategorised',
        position: 0,
        channels: [
          expect.objectContaining({
            type: 'TEXT',
            name: 'general',
            sphere_id: id,
            category_id: id,
            position: 0,
          }),
        ],
      },
    ],
  });
  const seenByGuest = (await instance.api.get('/spheres/table-top')).body;
  expect(await gateway.next('SPHERE_JOIN')).toEqual(seenByGuest);
  expect(JSON.stringify(seenByGuest)).not.toContain(owner.email);
  expect(await member.post('/spheres', fields)).toMatchObject(invalidField('slug'));
});

it.each([
  ['slug', '123'],
  ['slug', 'No'],
  ['type', 'chat'],
  ['name', ''],
  ['icon', 5],
  ['banner', 5],
])('refuses the %s %j', async (field, value) => {
  expect(
    await owner.post('/spheres', { slug: 'fine', type: 'CHAT', [field]: value }),
  ).toMatchObject(invalidField(field));
});

it('edits a sphere, checking permission ahead of field rules', async () => {
  const sphere = await owner.createSphere({ name: 'Old' }, member);
  const gateway = await member.connect();
  const path = `/spheres/${sphere.slug}`;
  expect((await member.patch(path, { name: '' })).status).toBe(403);
  expect(await owner.patch(path, { type: 'FORUM' })).toMatchObject(invalidField('type'));
  expect(await owner.patch(path, { banner: 5 })).toMatchObject(invalidField('icon'));
  expect(await owner.patch(path, { owner_id: member.id })).toMatchObject(invalidField('body'));
  expect([
    (await owner.patch('/spheres/5', { name: 'x' })).body.value_name,
    (await owner.patch('/spheres/gone', { name: 'x' })).status,
  ]).toEqual(['sphere', 404]);

  const { body } = await owner.patch(path, { name: null, description: 'New' });
  expect([body.name, body.description, body.members]).toEqual([undefined, 'New', []]);
  expect(await gateway.next('SPHERE_UPDATE')).toEqual({
    sphere_id: sphere.id,
    data: { name: null, description: 'New', type: null },
  });
});

it('announces joins in the public view, and lets all but the owner leave', async () => {
  const { id: sphere_id } = await owner.createSphere();
  const [ownerGateway, gateway] = [await owner.connect(), await member.connect()];
  const joins = await Promise.all([1, 2, 3, 4].map(() => member.get(`/spheres/${sphere_id}/join`)));
  expect(joins.map(({ body }) => body.value_name ?? body.members.length).sort()).toEqual([
    1,
    'sphere',
    'sphere',
    'sphere',
  ]);
  expect((await gateway.next('SPHERE_JOIN')).members).toHaveLength(2);
  expect(await ownerGateway.next('SPHERE_MEMBER_JOIN')).toMatchObject({
    sphere_id,
    user: (await stranger.get(`/users/${member.id}`)).body,
  });
  expect(JSON.stringify(ownerGateway.received)).not.toContain(member.email);

  const remove = (actor, user) => actor.delete(`/spheres/${sphere_id}/members/${user}`);
  expect([
    (await remove(owner, '@me')).status,
    (await remove(member, owner.id)).status,
    (await remove(owner, 'nobody')).status,
  ]).toEqual([403, 401, 404]);
  expect(await remove(owner, stranger.id)).toMatchObject(invalidField('sphere'));
  expect((await remove(member, '@me')).status).toBe(204);
  expect(await gateway.next('SPHERE_LEAVE')).toEqual({ sphere_id });
  expect(await ownerGateway.next('SPHERE_MEMBER_LEAVE')).toEqual({ sphere_id, user_id: member.id });
});

it("checks and announces a member's edits, and lets the owner only clear most of them", async () => {
  const { id: sphere_id } = await owner.createSphere({}, member);
  const gateway = await owner.connect();
  const path = `/spheres/${sphere_id}/members/${member.username}`;
  expect(await member.patch(path, { nickname: 'x'.repeat(33) })).toMatchObject(
    invalidField('nickname'),
  );
  expect(await member.patch(path, { sphere_avatar: 5 })).toMatchObject(
    invalidField('server_avatar'),
  );
  expect(await owner.patch(path, { sphere_bio: 'Not yours' })).toMatchObject(invalidField('body'));

  const data = {
    sphere_bio: 'Bïo',
    sphere_status: '🎲',
    sphere_banner: await member.uploadImage('member-banners'),
  };
  expect((await member.patch(path, data)).body).toMatchObject({
    ...data,
    sphere_id,
    user: { email: member.email },
  });
  expect(await gateway.next('SPHERE_MEMBER_UPDATE')).toEqual({
    sphere_id,
    user_id: member.id,
    data,
  });
  await owner.patch(path, { nickname: 'Nick', sphere_bio: null });
  const { body } = await instance.api.get(path);
  expect([body.nickname, body.sphere_bio, body.sphere_status, body.user.email]).toEqual([
    'Nick',
    undefined,
    '🎲',
    undefined,
  ]);
});

it('manages emojis', async () => {
  const sphere = await owner.createSphere({}, member);
  const gateway = await member.connect();
  const fields = { name: 'party', file_id: await owner.uploadImage('emojis') };
  for (const user of [member, stranger])
    expect((await user.post(`/spheres/${sphere.id}/emojis`, fields)).status).toBe(403);
  const { body: emoji } = await owner.post(`/spheres/${sphere.slug}/emojis`, fields);
  const ids = { sphere_id: sphere.id, emoji_id: emoji.id };
  expect(await gateway.next('EMOJI_CREATE')).toEqual({
    sphere_id: sphere.id,
    emoji: { ...fields, id: emoji.id, uploader_id: owner.id, sphere_id: sphere.id },
  });
  expect((await stranger.get(`/spheres/${sphere.id}`)).body.emojis).toEqual([emoji]);

  const path = `/emojis/${emoji.id}`;
  expect(await owner.patch(path, { name: 'x' })).toMatchObject(invalidField('name'));
  expect((await owner.patch(path, { name: 'fiesta' })).body.name).toBe('fiesta');
  expect(await gateway.next('EMOJI_UPDATE')).toEqual({ ...ids, data: { name: 'fiesta' } });
  expect([(await owner.delete(path)).status, (await owner.get(path)).status]).toEqual([204, 404]);
  expect(await gateway.next('EMOJI_DELETE')).toEqual(ids);
});

it('refuses to let one user own over 100 spheres', async () => {
  const collector = await instance.signUp();
  const replies = await Promise.all(
    Array.from({ length: 103 }, (_, n) =>
      collector.post('/spheres', { slug: `n${n}`, type: 'CHAT' }),
    ),
  );
  expect(replies.filter(({ status }) => status !== 200)).toMatchObject(
    Array(3).fill(invalidField('spheres')),
  );
  expect((await collector.get('/spheres')).body).toHaveLength(100);
});
