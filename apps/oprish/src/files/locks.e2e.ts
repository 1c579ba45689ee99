import { randomUUID } from 'node:crypto';
import {
  eventually,
  fixture,
  invalidField,
  ok,
  setClock,
  startInstance,
  TestUser,
} from '@eludris/testing';
import { DEFAULT_PERMISSIONS, PERMISSIONS } from '@eludris/todel';

const [HOME, ELSEWHERE] = ['192.0.2.1', '192.0.2.2'];

let instance, ada, bo, eve, dm;
beforeAll(async () => {
  instance = await startInstance({ env: { TRUSTED_PROXIES: '127.0.0.1' } });
  [ada, bo, eve] = [await instance.signUp(), await instance.signUp(), await instance.signUp()];
  await ada.createSphere({}, bo, eve);
  dm = await dmOf(ada, bo);
});

const dmOf = async (user, other) => (await ok(user.post(`/users/${other.id}/dm`))).id;

/** Without a user it is anonymous. */
const upload = (user, path = '/v0.4', ...fields) =>
  ok(
    instance.effis
      .from(HOME)
      .with(user ? { authorization: user.token } : {})
      .postForm(path, ['file', randomUUID(), 'a.txt'], ...fields),
  );

const attach = (user, channel, { id }, address = HOME) =>
  user.from(address).post(`/channels/${channel}/messages`, { attachments: [{ file_id: id }] });

/** Gives the file as its message shows it, and the message's path. */
async function send(user, channel, file, address) {
  const { id, attachments } = await ok(attach(user, channel, file, address));
  return { ...attachments[0].file, message: `/channels/${channel}/messages/${id}` };
}

/** The one status that every way to a file gives. The repeat comes from memory. */
async function statusOf({ id }, key) {
  const query = key ? `?key=${key}` : '';
  const { effis } = instance;
  const replies = [
    await effis.get(`/v0.4/${id}${query}`),
    await effis.get(`/v0.4/${id}${query}`),
    ...(await Promise.all([
      effis.get(`/attachments/${id}${query}`),
      effis.get(`/${id}/data${query}`),
      effis.get(`/v0.4/attachments/${id}/download${query}`),
      effis.send('HEAD', `/${id}${query}`),
      effis.get(`/${id}${query}`, { range: 'bytes=0-1' }),
      effis.get(`/${id}${query}`, { 'if-none-match': '*' }),
    ])),
  ];
  const statuses = new Set(replies.map(({ status }) => (status < 400 ? 200 : status)));
  return statuses.size === 1 ? [...statuses][0] : [...statuses];
}

async function stateOf(file) {
  const [bare, keyed] = [await statusOf(file), await statusOf(file, file.key)];
  return { '200 200': 'open', '404 200': 'locked', '404 404': 'gone' }[`${bare} ${keyed}`] ?? bare;
}

const erasureOf = ({ id }) =>
  eventually(async () =>
    expect(await instance.query(`select id from users where id = ${id}`)).toEqual([]),
  );

const cachingOf = async (path) => (await instance.effis.get(path)).headers['cache-control'];

const deny = (channel, permission) =>
  ok(ada.put(`/channels/${channel}/permissions/default`, { allow: 0, deny: permission }));

describe('an upload with a token', () => {
  it('is locked from the start, and goes with its last private message', async () => {
    const file = await upload(ada);
    expect(await stateOf(file)).toBe('locked');
    const [first, second] = [await send(ada, dm, file), await send(ada, dm, file)];
    expect((await ok(bo.get(first.message))).attachments[0].file.key).toBe(file.key);
    await ok(ada.delete(first.message));
    expect(await stateOf(file)).toBe('locked');
    await ok(ada.patch(second.message, { content: 'Never mind', attachments: [] }));
    expect(await stateOf(file)).toBe('gone');
  });

  it("cannot be attached by its ID alone by anyone else, not even the uploader's bot", async () => {
    const [bot, other] = [await ada.createBot(), await ada.createBot()];
    const { general } = await ada.createSphere({}, eve, bot, other);
    const [own, bots] = [await send(ada, dm, await upload(ada)), await upload(bot)];
    for (const [thief, file] of [
      [eve, own],
      [bot, own],
      [other, bots],
    ])
      expect(await attach(thief, general, file)).toMatchObject(invalidField('attachments-0'));
    expect(await stateOf(await send(bot, general, bots))).toBe('open');
  });

  it('opens only while a public message holds it, and is never for shared caches', async () => {
    const { general } = await ada.createSphere({}, eve);
    const file = await send(ada, general, await upload(ada));
    expect(await stateOf(file)).toBe('open');
    expect(await ok(instance.effis.get(`/v0.4/${file.id}/data`))).not.toHaveProperty('key');
    for (const end of ['', '', '/download', '/data', `?key=${file.key}`])
      expect(await cachingOf(`/v0.4/${file.id}${end}`)).toMatch(/^private/);

    const listed = async () => (await ok(ada.get('/account/files?limit=1')))[0];
    expect(await listed()).toMatchObject({ id: file.id, key: file.key, private: false });

    const forwarded = await send(eve, general, file);
    await ok(ada.delete(file.message));
    expect(await stateOf(file)).toBe('open');
    await ok(eve.patch(forwarded.message, { content: 'Oops', attachments: [] }));
    expect(await stateOf(file)).toBe('locked');
    expect(await listed()).toMatchObject({ id: file.id, private: true });
    expect(await stateOf(await send(ada, general, file))).toBe('open');
  });

  it('stays locked in a public place if it was uploaded as private', async () => {
    const { general } = await ada.createSphere();
    const file = await upload(ada, '/v0.4', ['private', 'true']);
    expect(await stateOf(await send(ada, general, file))).toBe('locked');
  });

  it('keeps its resized copies locked', async () => {
    const effis = instance.effis.with({ authorization: ada.token });
    const { id, key } = await ok(effis.upload(fixture('media/plain.png'), 'a.png', '/v0.4'));
    expect(await cachingOf(`/v0.4/${id}?size=32&key=${key}`)).toMatch(/^private/);
    expect((await instance.effis.get(`/v0.4/${id}?size=32`)).status).toBe(404);
  });
});

describe('a place that turns private', () => {
  const { ViewChannel, ReadMessageHistory } = PERMISSIONS;
  const edit = ({ id }, body) => ok(ada.patch(`/spheres/${id}`, body));
  const withholding = (bit) => (sphere, isOn) =>
    edit(sphere, { default_permissions: DEFAULT_PERMISSIONS - (isOn ? bit : 0) });

  it.each([
    ['a private sphere', (sphere, isOn) => edit(sphere, { private: isOn })],
    ['a hidden channel', ({ general }, isOn) => deny(general, isOn ? ViewChannel : 0)],
    ['a hidden history', ({ general }, isOn) => deny(general, isOn ? ReadMessageHistory : 0)],
    ['defaults without ViewChannel', withholding(ViewChannel)],
    ['defaults without ReadMessageHistory', withholding(ReadMessageHistory)],
  ])('locks its files at once, and opens them again: %s', async (_name, turn) => {
    const sphere = await ada.createSphere();
    const files = [
      await send(ada, sphere.general, await upload(ada)),
      await send(ada, sphere.general, await upload()),
    ];
    const states = () => Promise.all(files.map(stateOf));
    expect(await states()).toEqual(['open', 'open']);
    await turn(sphere, true);
    expect(await states()).toEqual(['locked', 'locked']);
    await turn(sphere, false);
    expect(await states()).toEqual(['open', 'open']);
    await turn(sphere, true);
    for (const { message } of files) await ok(ada.delete(message));
    expect(await states()).toEqual(['gone', 'gone']);
  });

  it('locks the files of posts and comments, and those of a webhook', async () => {
    const sphere = await ada.createSphere({ type: 'HYBRID' });
    const withFile = async (path, body) =>
      ok(ada.from(HOME).post(path, { ...body, attachments: [{ file_id: (await upload()).id }] }));
    const post = await withFile(`/spheres/${sphere.id}/posts`, { type: 'MEDIA', title: 'Look' });
    const comment = await withFile(`/posts/${post.id}/comments`, {});
    const { id, token } = await ok(
      ada.post(`/channels/${sphere.general}/webhooks`, { name: 'Alerts' }),
    );
    const hooked = await ok(
      instance.api.postForm(`/webhooks/${id}/${token}?wait=true`, ['file', 'Graph', 'a.txt']),
    );
    const files = [post, comment, hooked].map(({ attachments }) => attachments[0].file);
    expect(await Promise.all(files.map(stateOf))).toEqual(['open', 'open', 'open']);
    await edit(sphere, { private: true });
    expect(await Promise.all(files.map(stateOf))).toEqual(['locked', 'locked', 'locked']);
  });
});

it("takes a deleted private channel's files along, and leaves a public one's", async () => {
  const [open, hidden] = [await ada.createSphere(), await ada.createSphere()];
  const files = [];
  for (const { general } of [open, hidden])
    for (const user of [ada, undefined]) files.push(await send(ada, general, await upload(user)));
  await deny(hidden.general, PERMISSIONS.ViewChannel);
  for (const { id } of [open, hidden]) await ok(ada.delete(`/spheres/${id}`));
  expect(await Promise.all(files.map((file) => statusOf(file)))).toEqual([404, 200, 404, 404]);
  await eventually(async () => {
    expect(await instance.query('select id from deleted_channels where purged = 0')).toEqual([]);
  });
  expect(await Promise.all(files.map(stateOf))).toEqual(['locked', 'open', 'gone', 'gone']);
});

describe('an anonymous upload', () => {
  it('is locked when its sender attaches it in private, by a message or an edit', async () => {
    const [sent, added] = [await upload(), await upload()];
    expect([await stateOf(sent), await cachingOf(`/${sent.id}`)]).toEqual([
      'open',
      expect.stringMatching(/^private/),
    ]);
    const file = await send(ada, dm, sent);
    const attachments = [sent, added].map(({ id }) => ({ file_id: id }));
    const edited = await ok(ada.from(HOME).patch(file.message, { attachments }));
    const files = edited.attachments.map((each) => each.file);
    expect(await Promise.all(files.map(stateOf))).toEqual(['locked', 'locked']);
    // A neighbour behind the same address comes too late.
    expect(await attach(eve, await dmOf(eve, bo), sent)).toMatchObject(
      invalidField('attachments-0'),
    );
    await ok(ada.delete(file.message));
    expect(await Promise.all(files.map(stateOf))).toEqual(['gone', 'gone']);
  });

  it('stays locked while someone whom it was sent to holds it in private', async () => {
    const file = await send(ada, dm, await upload());
    await bo.say(dm, null, { attachments: [{ file_id: file.id, key: file.key }] });
    await ok(ada.delete(file.message));
    expect(await stateOf(file)).toBe('locked');
  });

  it('outlasts its public message, whatever others do with it', async () => {
    const file = await send(ada, (await ada.createSphere()).general, await upload());
    const taken = await send(bo, dm, file, ELSEWHERE);
    await ok(ada.delete(file.message));
    expect(await stateOf(file)).toBe('open');
    await ok(bo.delete(taken.message));
    expect(await stateOf(file)).toBe('open');
  });

  it('is not locked from another address, nor after an hour, when its address is forgotten', async () => {
    const file = await upload();
    expect(await stateOf(await send(bo, dm, file, ELSEWHERE))).toBe('open');
    const rows = () => instance.query(`select * from anonymous_uploads where file_id = ${file.id}`);
    expect(JSON.stringify(await rows())).not.toContain(HOME);
    setClock(instance, Date.now() + 3_700_000);
    await instance.restart();
    expect(await stateOf(await send(ada, dm, file))).toBe('open');
    await eventually(async () => expect(await rows()).toEqual([]));
    expect(await cachingOf(`/v0.4/attachments/${file.id}`)).toMatch(/^public/);
  });
});

it('lets nobody lock or remove a published file by attaching it, nor by being erased', async () => {
  const leaver = await instance.signUp();
  const { general } = await ada.createSphere({}, leaver);
  const published = [
    await upload(undefined, '/'),
    await upload(ada, '/'),
    await upload(undefined, '/v0.4', ['private', 'false']),
    await upload(ada, '/v0.4?private=false'),
    await upload(ada, '/v0.4/attachments', ['private', 'false']),
  ];
  for (const { id, key } of published) {
    expect(key).toBeUndefined();
    const file = await ok(instance.effis.get(`/v0.4/${id}/data`));
    const { message } = await send(ada, dm, file);
    expect([await statusOf(file), await cachingOf(`/${id}`)]).toEqual([
      200,
      expect.stringMatching(/^public/),
    ]);
    await ok(ada.delete(message));
    await send(leaver, general, file);
  }
  await ok(ada.post('/admin/claim', { code: await instance.claimCode() }));
  await ok(ada.delete(`/admin/users/${leaver.id}?with_content=true`));
  await erasureOf(leaver);
  expect(await ok(ada.get(`/channels/${general}/messages`))).toEqual([]);
  for (const file of published) expect(await statusOf(file)).toBe(200);
});

it("locks a Revolt bot's upload, whose ID carries the key", async () => {
  const bot = await ada.createBot();
  for (const headers of [{ 'x-bot-token': bot.token }, {}]) {
    const autumn = instance.effis.under('/revolt/attachments');
    const { id } = await ok(autumn.with(headers).postForm('', ['file', 'Secret', 'a.txt']));
    const paths = [`/${id.split('-')[0]}`, `/${id}`, `/${id}/a.txt`, `/download/${id}/a.txt`];
    const replies = await Promise.all(paths.map((path) => autumn.get(path)));
    expect(replies.map(({ status }) => status)).toEqual([404, 200, 200, 200]);
  }
});

it("forgets who sent an erased account's files, and keeps them locked", async () => {
  const leaver = await instance.signUp();
  await ada.createSphere({}, leaver);
  const channel = await dmOf(leaver, ada);
  const files = [
    await send(leaver, channel, await upload(leaver)),
    await send(leaver, channel, await upload()),
  ];
  await ok(leaver.delete('/users', { password: TestUser.password }));
  await erasureOf(leaver);
  expect(await instance.query(`select id from files where sender_id = ${leaver.id}`)).toEqual([]);
  expect(await Promise.all(files.map(stateOf))).toEqual(['locked', 'locked']);
});

it("locks bots' and transient files from before the upgrade, and has clients start afresh", async () => {
  const bot = await ada.createBot();
  const { general } = await ada.createSphere({}, bot);
  await deny(general, PERMISSIONS.ReadMessageHistory);
  const bots = await send(bot, general, await upload(bot));
  const transient = await send(ada, general, await upload(undefined, '/v0.4?transient=true'));
  const published = await send(ada, general, await upload(ada, '/v0.4?private=false'));
  const ids = [bots.id, transient.id];
  const epoch = () => instance.query('select epoch from instance');
  const before = await epoch();
  await instance.stop();
  for (const statement of [
    `update files set access_key = null, opens = null, sender_id = null where id in (${ids})`,
    `update attachments set by_sender = 0 where file_id in (${ids})`,
    "delete from migrations where name like '027-%'",
  ])
    await instance.query(statement);
  await instance.start();

  const shown = async ({ message }) => (await ok(ada.get(message))).attachments[0].file;
  const files = await Promise.all([bots, transient, published].map(shown));
  expect(await Promise.all(files.map(stateOf))).toEqual(['locked', 'locked', 'open']);
  expect((await attach(bot, general, bots)).status).toBe(200);
  expect(await epoch()).not.toEqual(before);
});

it('has no public place on an instance that strangers can neither join nor browse', async () => {
  const file = await send(ada, (await ada.createSphere()).general, await upload(ada));
  instance.configure({ registration: 'closed', oprish: { guest_browsing: false } });
  await instance.restart();
  expect(await stateOf(file)).toBe('locked');
});
