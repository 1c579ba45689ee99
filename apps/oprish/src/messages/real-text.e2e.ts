import { join } from 'node:path';
import {
  invalidField,
  ok,
  prepareInstance,
  setClock,
  startInstance,
  tempFolder,
  TestUser,
} from '@eludris/testing';
import { timeOfId } from '@eludris/todel';

const [HEART, RED_HEART] = ['\u2764', '\u2764\ufe0f'];
const DAY_MS = 86_400_000;

let instance, ada, bob, general;
beforeAll(async () => {
  instance = await startInstance();
  [ada, bob] = [await instance.signUp(), await instance.signUp()];
  ({ general } = await ada.createSphere({}, bob));
});

const pathOf = ({ channel, id }) => `/channels/${channel.id}/messages/${id}`;
const reactionsOn = ({ reactions }) =>
  reactions.map(({ emoji, user_ids }) => [emoji.emoji, user_ids]);

it('counts no mention in code', async () => {
  const mention = `<@${bob.id}>`;
  for (const text of [`\`${mention}\``, `\`\`\`\n${mention}\n\`\`\``, `> **${mention}**`])
    await ada.say(general, text);
  expect((await bob.connect()).snapshot.unreads).toMatchObject([{ mention_count: 1 }]);
});

it('takes two spellings of an emoji for one reaction', async () => {
  const path = `${pathOf(await ada.say(general, 'Hello'))}/reactions`;
  const spelt = (emoji) => ({ type: 'UNICODE', emoji });
  await ok(ada.post(path, spelt(HEART)));
  expect(reactionsOn(await ok(bob.post(path, spelt(RED_HEART))))).toEqual([
    [RED_HEART, [ada.id, bob.id]],
  ]);
  expect(await ada.post(path, spelt(RED_HEART))).toMatchObject(invalidField('user'));
  expect(reactionsOn(await ok(bob.delete(path, spelt(HEART))))).toEqual([[RED_HEART, [ada.id]]]);
  expect(
    reactionsOn(await ok(ada.delete(`${path}/clear?emoji=${encodeURIComponent(HEART)}`))),
  ).toEqual([]);
});

it('mends the spellings and charsets in older data, in place and from a backup', async () => {
  const old = await startInstance();
  const [one, other] = [await old.signUp(), await old.signUp()];
  const message = await one.say((await one.createSphere({}, other)).general, 'Hello');
  const { id: fileId } = await ok(old.effis.upload(Buffer.from('caf\xe9', 'latin1')));
  await old.stop();
  const rows = [
    [one, HEART],
    [other, HEART],
    [other, RED_HEART],
    [one, '👍\ufe0f'],
  ].map(([{ id }, emoji], at) => `(${message.id}, '${emoji}', ${id}, ${at})`);
  await old.query(
    `insert into reactions (message_id, emoji, user_id, reaction_id) values ${rows.join()}`,
  );
  await old.query("update blobs set content_type = 'text/plain; charset=windows-1252'");
  await old.query('update messages set created_at = null');
  await old.query("delete from migrations where name > '009'");
  const [archive, restored] = [join(tempFolder(), 'old.tar.gz'), await prepareInstance()];
  expect(await old.cli(['backup', archive])).toMatchObject({ status: 0 });
  expect(await restored.cli(['restore', archive])).toMatchObject({ status: 0 });

  for (const host of [old, restored]) {
    await host.start();
    const found = await ok(host.api.with({ authorization: one.token }).get(pathOf(message)));
    expect(reactionsOn(found)).toEqual([
      [RED_HEART, [one.id, other.id]],
      ['👍', [one.id]],
    ]);
    expect(found.created_at).toBe(timeOfId(message.id));
    expect((await host.effis.get(`/${fileId}`)).headers['content-type']).toBe('text/plain');
  }
});

describe('an e-mail address', () => {
  const signUp = (username, email) =>
    instance.api.post('/users', { username, email, password: TestUser.password });

  it.each([
    ['kim@bücher.example', 'kim@xn--bcher-kva.example', 'Kim@BÜCHER.example'],
    ['ｔａｒｏ＠ｅｘａｍｐｌｅ。ｊｐ', 'taro@example.jp', '\u202ataro@example.jp\u202c '],
    ['jose\u0301@example.org', 'josé@example.org', 'JOSÉ@example.org'],
    ['用户@例子.广告', '用户@xn--fsqu00a.xn--4rr70v', '用户＠例子。广告'],
    ['İrem@example.org', 'irem@example.org', 'Irem@example.org'],
    ['संपर्क@example.org', 'संपर्क@example.org', ' संपर्क@EXAMPLE.org'],
  ])('typed as %s is %s', async (typed, stored, another) => {
    const name = `user${Buffer.from(typed).toString('hex').slice(0, 12)}`;
    const { id, email } = await ok(signUp(name, typed));
    expect(email).toBe(stored);
    expect((await signUp(`${name}x`, stored)).status).toBe(409);
    expect((await TestUser.logIn(instance, another)).id).toBe(id);
  });

  it.each([
    'a@bücher',
    'a@bü/cher.example',
    'a b@bücher.example',
    'a\u2028b@example.org',
    '＜a＞@example.org',
  ])('is not %j', async (email) =>
    expect(await signUp('nobody', email)).toMatchObject(invalidField('email')),
  );
});

it('takes a name of one character, wherever one is asked for, unless that is ASCII', async () => {
  const attempts = (name) => [
    ada.patch('/users/profile', { display_name: name }),
    ada.post(`/channels/${general}/messages`, { content: 'x', _disguise: { name } }),
    instance.oprish.post('/messages', { author: name, content: 'x' }),
  ];
  const statuses = async (name) => (await Promise.all(attempts(name))).map(({ status }) => status);
  expect([await statuses('林'), await statuses('x')]).toEqual([
    [200, 200, 200],
    [422, 422, 422],
  ]);
});

it('gives messages their real time after the clock has been ahead, and says so', async () => {
  const host = await prepareInstance();
  setClock(host, Date.now() + DAY_MS);
  await host.start();
  const user = await host.signUp();
  const { general: channelId } = await user.createSphere();
  delete host.env.NODE_OPTIONS;
  await host.restart();

  const before = Date.now();
  const message = await user.say(channelId, 'Now');
  expect(message.created_at).toBeGreaterThanOrEqual(before);
  expect(message.created_at).toBeLessThanOrEqual(Date.now());
  expect(await ok(user.get(`/channels/${channelId}/messages`))).toEqual([message]);
  expect(host.output).toContain('IDs are 24 hours ahead');
  expect((await host.cli(['doctor', '--servers-only'])).output).toMatch(
    /^warn +clock +IDs are 24 hours ahead/m,
  );
});
