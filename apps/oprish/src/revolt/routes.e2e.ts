import { readFileSync } from 'node:fs';
import { Client } from '@eludris/client';
import { fromUlid, toUlid } from '@eludris/revolt';
import { eventually, fixture, ok, picture, startInstance, TestUser } from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import sharp from 'sharp';
import { REVOLT_ROUTES } from '.';

let instance, owner, member, sphere, api, files, server, channel;
const revoltOf = (service, user) =>
  service.under('/revolt').with({ 'x-session-token': user.token });

beforeAll(async () => {
  instance = await startInstance();
  [owner, member] = [await instance.signUp('owner'), await instance.signUp('member')];
  [api, files] = [revoltOf(instance.oprish, owner), revoltOf(instance.effis, owner)];
});
beforeEach(async () => {
  sphere = await owner.createSphere({}, member);
  [server, channel] = [`/servers/${toUlid(sphere.id)}`, `/channels/${toUlid(sphere.general)}`];
});

const upload = async (tag, content = fixture('media/plain.png'), name = 'a.png') =>
  (await ok(files.upload(content, name, `/${tag}`))).id;
const send = (body, headers) => ok(api.post(`${channel}/messages`, body, headers));
const contents = (messages) => messages.map(({ content }) => content);

it('names our own gateway and files, and logs in and out', async () => {
  const guest = instance.oprish.under('/revolt');
  expect(await ok(guest.get('/'))).toMatchObject({
    ws: `${instance.pandemonium.url.replace('http', 'ws')}/revolt`,
    features: { autumn: { enabled: true, url: `${instance.effis.url}/revolt` } },
  });
  const session = await ok(
    guest.post('/auth/session/login', { email: member.email, password: TestUser.password }),
  );
  const own = revoltOf(instance.oprish, session);
  expect(await ok(own.get('/users/@me'))).toMatchObject({
    _id: session.user_id,
    relationship: 'User',
  });
  await ok(own.post('/auth/session/logout'));
  expect(await own.get('/users/@me')).toMatchObject({
    status: 401,
    body: { type: 'InvalidSession' },
  });
});

describe('a message', () => {
  it('has its mentions and emojis converted, both ways', async () => {
    const role = await owner.make(`/spheres/${sphere.id}/roles`, { name: 'Role' });
    const parent = { type: 'Server', id: toUlid(sphere.id) };
    const emoji = await ok(
      api.put(`/custom/emoji/${await upload('emojis')}`, { name: 'party', parent }),
    );
    const ids = [member.id, sphere.general, role, fromUlid(emoji._id)];
    const textWith = ([user, place, called, shown]) =>
      `<@${user}> <#${place}> <%${called}> :${shown}: at 12:30:45 <@01ARZ3NDEKTSV4RRFFQ69G5FAV>`;
    const sent = await send({ content: textWith(ids.map(toUlid)) });
    expect(sent).toMatchObject({
      content: textWith(ids.map(toUlid)),
      mentions: [toUlid(member.id)],
      role_mentions: [toUlid(role)],
    });
    expect(contents(await ok(member.get(`/channels/${sphere.general}/messages`)))).toEqual([
      textWith(ids),
    ]);

    const { id } = await member.say(sphere.general, `<@&${role}> :party: :other:`);
    const { content } = await ok(api.get(`${channel}/messages/${toUlid(id)}`));
    expect(content).toBe(`<%${toUlid(role)}> :${emoji._id}: :other:`);
    expect((await files.get(`/emojis/${emoji._id}`)).headers['content-type']).toBe('image/png');
    expect(await ok(api.get(`${server}/emojis`))).toEqual([emoji]);
  });

  it('carries embeds, a masquerade, a reply and a spoiler', async () => {
    const first = await send({ content: 'First' });
    const embed = {
      ...{
        title: 'A *starred* [title]',
        url: 'https://example.org/a',
        description: 'Two\n**lines**',
      },
      ...{ icon_url: 'https://example.org/i.png', colour: '#112233' },
    };
    const parts = { masquerade: { name: 'Other', avatar: 'https://example.org/o.png' } };
    const sent = await send({
      ...parts,
      embeds: [{ ...embed, media: await upload('attachments', undefined, 'SPOILER_a.png') }],
      replies: [{ id: first._id, mention: true }],
    });
    expect(sent).toMatchObject({
      masquerade: { name: `${owner.username} (as Other)` },
      embeds: [{ type: 'Text', ...embed }],
      replies: [first._id],
    });
    expect(
      await ok(member.get(`/channels/${sphere.general}/messages/${fromUlid(sent._id)}`)),
    ).toMatchObject({
      _disguise: parts.masquerade,
      attachments: [{ spoiler: true }],
    });

    await ok(api.delete(`${channel}/messages/bulk`, { ids: [first._id] }));
    const replying = (more) =>
      api.post(`${channel}/messages`, { content: 'x', replies: [{ id: first._id, ...more }] });
    expect((await replying({})).status).toBe(400);
    expect((await replying({ fail_if_not_exists: false })).status).toBe(200);
  });

  it('is stored once for a key or a nonce', async () => {
    for (const twice of [
      () => send({ content: 'a' }, { 'idempotency-key': 'k' }),
      () => send({ content: 'b', nonce: 'n' }),
    ])
      expect((await twice())._id).toBe((await twice())._id);
    expect(contents(await ok(api.get(`${channel}/messages`)))).toEqual(['b', 'a']);
  });

  it("takes a reaction twice, and loses one person's, one emoji's or all", async () => {
    const path = `${channel}/messages/${(await send({ content: 'x' }))._id}`;
    const [theirs, [up, heart, star]] = [
      revoltOf(instance.oprish, member),
      ['👍', '❤️', '⭐'].map(encodeURIComponent),
    ];
    for (const client of [api, api, theirs])
      for (const emoji of [up, heart, star]) await ok(client.put(`${path}/reactions/${emoji}`));
    expect(
      await theirs.delete(`${path}/reactions/${up}?user_id=${toUlid(owner.id)}`),
    ).toMatchObject({
      status: 403,
      body: { type: 'MissingPermission', permission: 'ManageMessages' },
    });
    await ok(api.delete(`${path}/reactions/${up}?user_id=${toUlid(member.id)}`));
    await ok(api.delete(`${path}/reactions/${heart}?remove_all=true`));
    const both = [owner.id, member.id].map(toUlid);
    expect((await ok(api.get(path))).reactions).toEqual({ '👍': [toUlid(owner.id)], '⭐': both });
    await ok(api.delete(`${path}/reactions`));
    expect((await ok(api.get(path))).reactions).toEqual({});
  });

  it('is left out if it is encrypted', async () => {
    const [ada, ben] = [await instance.signUp(), await instance.signUp()];
    const clients = [ada, ben].map(({ token }) => new Client(instance.oprish.url, { token }));
    for (const { encryption } of clients) await encryption.setUp();
    const id = await ada.make(`/users/${ben.id}/dm`);
    await ada.say(id, 'Plain');
    await clients[0].encryption.enable(id);
    const sealed = await clients[0].send(id, 'Sealed');
    const dm = revoltOf(instance.oprish, ben).under(`/channels/${toUlid(id)}/messages`);
    expect(contents(await ok(dm.get('')))).toEqual(['Plain']);
    expect((await dm.get(`/${toUlid(sealed.id)}`)).status).toBe(404);
    expect((await dm.post('', { content: 'x' })).body.message).toMatch(/encrypted/);
  });
});

it('pages through history and searches, in either order', async () => {
  const ids = [];
  for (const n of [1, 2, 3, 4, 5]) ids.push((await send({ content: `seed ${n}` }))._id);
  const numbers = async (reply) =>
    contents(await ok(reply))
      .map((text) => text.at(-1))
      .join('');
  const history = (query) => numbers(api.get(`${channel}/messages?${query}`));
  const search = (body) => numbers(api.post(`${channel}/search`, body));
  expect(await history('limit=2')).toBe('54');
  expect(await history(`before=${ids[3]}&after=${ids[0]}`)).toBe('32');
  expect(await history(`after=${ids[0]}&sort=Oldest&limit=2`)).toBe('23');
  expect(await history(`nearby=${ids[2]}&limit=3`)).toBe('432');
  expect(await history(`before=7${'Z'.repeat(25)}&after=${'0'.repeat(26)}`)).toBe('54321');
  await eventually(async () => expect(await search({ query: 'seed', after: ids[1] })).toBe('543'));
  expect(await search({ query: 'seed', sort: 'Oldest', limit: 2 })).toBe('12');
  for (const id of [ids[3], ids[1]]) await ok(api.post(`${channel}/messages/${id}/pin`));
  expect(await search({ pinned: true })).toBe('42');

  await ok(api.put(`${channel}/ack/${ids[2]}`));
  expect(await ok(api.get('/sync/unreads'))).toContainEqual({
    _id: { channel: toUlid(sphere.general), user: toUlid(owner.id) },
    last_id: ids[2],
  });
});

it('edits a profile, and removes its parts', async () => {
  const own = revoltOf(instance.oprish, await instance.signUp());
  const anonymous = instance.effis.under('/revolt');
  const image = async (tag) =>
    (await ok(anonymous.upload(fixture('media/plain.png'), 'me.png', `/${tag}`))).id;
  const [avatar, background] = [await image('avatars'), await image('backgrounds')];
  const shown = { display_name: 'Ada', status: { text: 'Digging', presence: 'Idle' } };
  expect(
    await ok(own.patch('/users/@me', { ...shown, avatar, profile: { content: 'Hi', background } })),
  ).toMatchObject({
    ...shown,
    avatar: {
      _id: avatar,
      tag: 'avatars',
      filename: 'me.png',
      content_type: 'image/png',
      metadata: { type: 'Image' },
    },
  });
  expect(await ok(own.get('/users/@me/profile'))).toMatchObject({
    content: 'Hi',
    background: { _id: background },
  });
  const bare = await ok(
    own.patch('/users/@me', { remove: ['Avatar', 'DisplayName', 'StatusText'] }),
  );
  expect([bare.avatar, bare.display_name, bare.status]).toEqual([
    undefined,
    undefined,
    { presence: 'Idle' },
  ]);
  const { bytes } = await own.get(`/users/${bare._id}/default_avatar`);
  expect((await sharp(bytes).raw().toBuffer({ resolveWithObject: true })).info.width).toBe(128);
});

it('befriends, opens a DM and keeps a group', async () => {
  const friend = await instance.signUp();
  const id = toUlid(friend.id);
  expect(
    (await ok(api.post('/users/friend', { username: `${friend.username}#0001` }))).relationship,
  ).toBe('Outgoing');
  await ok(friend.put(`/users/${owner.id}/friend`));
  expect((await ok(api.get(`/users/${id}`))).relationship).toBe('Friend');
  const dm = await ok(api.get(`/users/${id}/dm`));
  const group = await ok(api.post('/channels/create', { name: 'Us', users: [id] }));
  expect(
    await ok(api.patch(`/channels/${group._id}`, { icon: await upload('icons') })),
  ).toMatchObject({
    icon: { tag: 'icons' },
  });
  expect((await ok(api.get('/users/dms'))).map(({ _id }) => _id)).toEqual([dm._id, group._id]);
  await ok(friend.put(`/users/${owner.id}/block`));
  expect((await api.post(`/channels/${dm._id}/messages`, { content: 'x' })).body.type).toBe(
    'MissingUserPermission',
  );
  expect((await ok(api.get(`/users/${id}`))).relationship).toBe('None');
});

it("edits a member's name, avatar, roles and timeout at once", async () => {
  const path = `${server}/members/${toUlid(member.id)}`;
  const roles = [];
  for (const name of ['a', 'b', 'c'])
    roles.push((await ok(api.post(`${server}/roles`, { name }))).id);
  await ok(api.patch(path, { roles: roles.slice(0, 2) }));
  const until = Date.now() + 600_000;
  const edited = await ok(
    api.patch(path, {
      nickname: 'Nick',
      roles: roles.slice(1),
      timeout: new Date(until).toISOString(),
    }),
  );
  expect(edited).toMatchObject({ nickname: 'Nick', roles: roles.slice(1) });
  expect(Math.abs(Date.parse(edited.timeout) - until)).toBeLessThan(60_000);
  expect(Object.keys((await ok(api.get(`${path}?roles=true`))).roles)).toEqual(roles.slice(1));
  expect(await ok(api.patch(path, { remove: ['Nickname', 'Roles', 'Timeout'] }))).toEqual({
    ...{ _id: edited._id, joined_at: edited.joined_at, roles: [] },
  });

  const { avatar } = await ok(
    api.patch(`${server}/members/@me`, { avatar: await upload('avatars') }),
  );
  expect((await files.get(`/${avatar.tag}/${avatar._id}`)).status).toBe(200);
  const ranked = await ok(api.patch(`${server}/roles/ranks`, { ranks: roles.toReversed() }));
  expect(roles.map((id) => ranked.roles[id].rank)).toEqual([2, 1, 0]);
  const everything = { permissions: { allow: 2 ** 52 - 1, deny: 0 } };
  expect((await api.put(`${server}/permissions/${roles[0]}`, everything)).status).toBe(200);
});

it('lists more members than fit a page, each beside their user', async () => {
  const ids = Array.from({ length: 1000 }, (_, n) => 5000 + n);
  await instance.query(
    `insert into users (id, username, verified) values ${ids.map((id) => `(${id}, 'u${id}', 1)`)}`,
  );
  await instance.query(
    `insert into members (sphere_id, user_id, join_id) values ${ids.map((id) => `(${sphere.id}, ${id}, ${id})`)}`,
  );
  const { members, users } = await ok(api.get(`${server}/members`));
  expect([users.length, members.map(({ _id }) => _id.user)]).toEqual([
    1002,
    users.map(({ _id }) => _id),
  ]);
  expect(await ok(api.get(`${server}/members?exclude_offline=true`))).toEqual({
    members: [],
    users: [],
  });
  const found = await ok(
    api.get(`${server}/members_experimental_query?experimental_api=true&query=U5999?`),
  );
  expect(found.users).toMatchObject([{ username: 'u5999' }]);
});

it('replaces categories, and lists no channel that is hidden', async () => {
  const [a, b, c] = await ['a', 'b', 'c'].reduce(
    async (made, name) => [
      ...(await made),
      (await ok(api.post(`${server}/channels`, { name })))._id,
    ],
    [],
  );
  const replace = async (...categories) => (await ok(api.patch(server, { categories }))).categories;
  const [one, two] = await replace(
    { id: 'x', title: 'One', channels: [b, a] },
    { id: 'y', title: 'Two', channels: [c] },
  );
  expect([one, two]).toMatchObject([
    { title: 'One', channels: [b, a] },
    { title: 'Two', channels: [c] },
  ]);
  const moved = [
    { ...two, channels: [a, c] },
    { ...one, title: 'First', channels: [] },
  ];
  expect(await replace(...moved)).toEqual(moved);
  expect(await replace(moved[0])).toEqual([moved[0]]);

  const permissions = { allow: 0, deny: PERMISSIONS.ViewChannel };
  const { default_permissions } = await ok(
    api.put(`/channels/${c}/permissions/default`, { permissions }),
  );
  expect(default_permissions).toEqual({ a: 0, d: PERMISSIONS.ViewChannel });
  const seen = await ok(revoltOf(instance.oprish, member).get(`${server}?include_channels=true`));
  expect([seen.channels.length, JSON.stringify(seen).includes(c)]).toEqual([3, false]);
});

it('serves a picture at any max_side, and a private file only with the key in its ID', async () => {
  const id = await upload('attachments', await (await picture(600, 300)).png().toBuffer());
  const widthAt = async (path) =>
    (await sharp((await files.get(`/attachments/${id}${path}`)).bytes).metadata()).width;
  expect(await Promise.all(['?max_side=256', '?max_side=200', '/original'].map(widthAt))).toEqual([
    256, 128, 600,
  ]);
  const secret = await upload('attachments?private=true');
  const statusOf = async (path) => (await files.get(path)).status;
  expect(await statusOf(`/attachments/${secret}`)).toBe(200);
  expect(await statusOf(`/attachments/${secret.slice(0, 26)}`)).toBe(404);
  expect(await statusOf(`/avatars/${id}`)).toBe(404);
  expect((await files.upload('x', 'a.txt', '/nothing')).body.message).toMatch(/tag must be one of/);
  expect((await files.upload('x', 'a.txt', '/avatars')).body.type).toBe('FailedValidation');
});

it("gives Revolt's errors, with the cause", async () => {
  const theirs = revoltOf(instance.oprish, member);
  const { _id } = await send({ content: 'Mine' });
  const role = await owner.make(`/spheres/${sphere.id}/roles`, {
    name: 'Mod',
    allow: PERMISSIONS.BanMembers + PERMISSIONS.ManageRole,
  });
  await ok(owner.put(`/spheres/${sphere.id}/members/${member.id}/roles/${role}`));
  const { id: lower } = await ok(theirs.post(`${server}/roles`, { name: 'Lower' }));
  const banned = await instance.signUp();
  await ok(owner.put(`/spheres/${sphere.id}/bans/${banned.id}`));
  const invite = await ok(api.post(`${channel}/invites`));
  const attempts = [
    ['403 CannotEditMessage', theirs.patch(`${channel}/messages/${_id}`, { content: 'x' })],
    ['403 MissingPermission', theirs.delete(`${server}/members/${toUlid(owner.id)}`)],
    ['403 NotElevated', theirs.put(`${server}/bans/${toUlid(owner.id)}`)],
    [
      '403 CannotGiveMissingPermissions',
      theirs.put(`${server}/permissions/${lower}`, { permissions: { allow: 1, deny: 0 } }),
    ],
    ['403 Banned', revoltOf(instance.oprish, banned).post(`/invites/${invite._id}`)],
    ['404 NotFound', api.get('/channels/123')],
    ['400 FailedValidation', api.post(`${channel}/messages`, '{')],
    ['400 FailedValidation', api.post(`${channel}/messages`, {})],
    ['400 FailedValidation', api.patch(server, { system_messages: {} })],
    ['422 PayloadTooLarge', api.post(`${channel}/messages`, { content: 'x'.repeat(2_000_000) })],
    ['400 FeatureDisabled', api.post(`${channel}/join_call`)],
  ];
  for (const [expected, attempt] of attempts) {
    const { status, body } = await attempt;
    expect([`${status} ${body.type}`, body.message]).toEqual([expected, expect.any(String)]);
  }
});

it("shares its rate limits with /v0.4, under Revolt's headers", async () => {
  const rate_limits = { create_message: { reset_after: 600, limit: 3 } };
  const strict = await startInstance({
    settings: { rate_limit_multiplier: 1, oprish: { rate_limits } },
  });
  const user = await strict.signUp();
  const { general } = await user.createSphere();
  const post = () =>
    revoltOf(strict.oprish, user).post(`/channels/${toUlid(general)}/messages`, { content: 'x' });
  await user.say(general, 'Counted');
  const { headers } = await post();
  expect(
    Object.entries(headers)
      .filter(([name]) => name.startsWith('x-ratelimit'))
      .flat(),
  ).toEqual([
    ...[
      'x-ratelimit-limit',
      '3',
      'x-ratelimit-bucket',
      'create_message',
      'x-ratelimit-remaining',
      '1',
    ],
    ...['x-ratelimit-reset-after', expect.stringMatching(/^(5\d|60)\d{4}$/)],
  ]);
  await ok(post());
  const { status, body } = await post();
  expect([status, body]).toEqual([429, { retry_after: expect.any(Number) }]);
  expect((await user.post(`/channels/${general}/messages`, { content: 'x' })).status).toBe(429);
});

it('can be turned off', async () => {
  const off = await startInstance({ settings: { revolt: { enabled: false } } });
  for (const service of [off.oprish, off.effis])
    expect((await service.get('/revolt')).body.info).toMatch(/turned Revolt's API off/);
  await expect(off.openGateway('/revolt')).rejects.toThrow('400');
});

it("has the manual list each of Revolt's routes that it does not serve", () => {
  const { paths } = JSON.parse(readFileSync('node_modules/stoat-api/OpenAPI.json', 'utf8'));
  const listed = readFileSync('docs/revolt.md', 'utf8').split('## Not served')[1].split('\n## ')[0];
  const patterns = [...listed.matchAll(/`(\/\S+)`/g)].map(
    ([, path]) => new RegExp(`^${path.replaceAll('{id}', '[^/]+').replace('/…', '.*')}$`),
  );
  const isServed = (method, path) =>
    REVOLT_ROUTES.some(
      (route) =>
        route.method === method.toUpperCase() &&
        new RegExp(`^${route.path.replace(/:\w+/g, '[^/]+')}$`).test(path),
    );
  const unserved = Object.entries(paths).filter(([path, item]) =>
    Object.keys(item).some((method) => !isServed(method, path)),
  );
  expect(unserved.length).toBeGreaterThan(0);
  expect(
    unserved.map(([path]) => path).filter((path) => !patterns.some((each) => each.test(path))),
  ).toEqual([]);
});
