import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import {
  Chain,
  Identity,
  Keyring,
  newConversationKey,
  openPayload,
  signLink,
  toBytes,
} from '@eludris/encryption';
import {
  eventually,
  fixture,
  invalidField,
  ok,
  onCleanUp,
  run,
  startInstance,
  startPushService,
  tempFolder,
  TestUser,
} from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import { Client } from '../index';

let instance;
beforeAll(async () => {
  instance = await startInstance({ settings: { outbound: { allow: ['127.0.0.1'] } } });
});

async function deviceOf(user, { connects = true, keyStore = new Map() } = {}) {
  const client = new Client(instance.oprish.url, { token: user.token, keyStore });
  onCleanUp(() => client.disconnect());
  if (connects) await client.connect();
  return Object.assign(client, { user, id: user.id, keyStore });
}

async function person(options) {
  const client = await deviceOf(await instance.signUp(), options);
  return Object.assign(client, { code: await client.encryption.setUp() });
}

const people = (count, options) =>
  Promise.all(Array.from({ length: count }, () => person(options)));
const next = (client, name, isWanted = () => true) =>
  new Promise((resolve) => client.on(name, (data) => isWanted(data) && resolve(data)));
const read = async (client, channelId) =>
  (await client.api.getMessages({ channelId })).map(
    ({ content, encryption }) => content ?? encryption.status,
  );
const stateOf = async (client, id) => (await client.encryption.place(id)).state;
const identityOf = ({ keyStore }) =>
  Identity.open(
    toBytes(keyStore.get('secret own key').seed),
    keyStore.get('secret own key').generations,
  );
const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });

async function encryptedGroup(owner, ...others) {
  const id = await owner.user.make('/channels', {
    name: 'Us',
    members: others.map((each) => each.id),
  });
  await owner.encryption.enable(id);
  for (const each of others) await each.api.getChannel({ channelId: id });
  return id;
}

async function encryptedSphere(owner, ...others) {
  const sphere = await owner.user.createSphere(
    { type: 'HYBRID' },
    ...others.map(({ user }) => user),
  );
  await ok(owner.user.patch(`/spheres/${sphere.id}`, { private: true }));
  await owner.encryption.enable(sphere.id);
  for (const each of [owner, ...others]) await each.api.getSphere({ sphere: sphere.id });
  return sphere;
}

it('carries a DM with edits, replies and files, and leaves nothing readable with the instance', async () => {
  const [ada, ben] = await people(2);
  const phone = (await startPushService()).device();
  await ok(ben.user.put('/push/subscription', phone.subscription));
  const { id: channelId } = await ada.api.openDirectChannel({ user: ben.id });
  const before = await ada.send(channelId, 'In the clear');
  await ada.encryption.enable(channelId);
  const raw = await ben.user.connect();

  const heard = next(ben, 'MESSAGE_CREATE', ({ encryption }) => encryption?.status === 'opened');
  const notes = await ada.upload(new File(['hush-content'], 'hush-name.txt'), { channelId });
  const photo = await ada.upload(
    new File([fixture('media/portrait-gps.jpg')], 'a.jpg', { type: 'image/jpeg' }),
    { channelId },
  );
  const attachments = [
    { file_id: notes.id, description: 'hush-description' },
    { file_id: photo.id },
  ];
  const sent = await ada.send(channelId, {
    content: ' hush-first ',
    attachments,
    reference: before.id,
  });
  expect(await heard).toEqual(sent);
  expect(sent).toMatchObject({
    content: 'hush-first',
    encryption: { status: 'opened', sender_id: ada.id },
    reference: { content: 'In the clear', encryption: { status: 'plain' } },
    attachments: [
      { file: { name: 'hush-name.txt' }, description: 'hush-description', size: 12 },
      { content_type: 'image/jpeg' },
    ],
  });
  expect(await raw.next('MESSAGE_CREATE')).toMatchObject({
    content: null,
    ciphertext: sent.ciphertext,
  });
  expect(await (await ben.download(sent.attachments[0])).text()).toBe('hush-content');
  const { id: file_id, key } = await ada.upload(new File(['For no place'], 'plain.txt'));
  await expect(ada.send(channelId, { attachments: [{ file_id, key }] })).rejects.toThrow(
    'not uploaded for an encrypted place',
  );
  const cleaned = (
    await ok(instance.effis.upload(fixture('media/portrait-gps.jpg'), 'a.jpg', '/v0.4'))
  ).id;
  const opened = Buffer.from(await (await ben.download(sent.attachments[1])).arrayBuffer());
  expect([
    opened.equals(fixture('media/portrait-gps.jpg')),
    opened.equals((await instance.effis.get(`/v0.4/${cleaned}`)).bytes),
  ]).toEqual([false, true]);

  const edited = next(ben, 'MESSAGE_UPDATE');
  await ada.api.patchMessage({ channelId, messageId: sent.id, body: { content: 'hush-edited' } });
  expect((await edited).data).toMatchObject({
    content: 'hush-edited',
    attachments: [{ file_id: notes.id }, {}],
  });
  await ben.api.addReaction({
    channelId,
    messageId: sent.id,
    body: { type: 'UNICODE', emoji: '👍' },
  });
  await ben.send(channelId, { content: 'hush-reply', reference: sent.id });
  expect((await ada.history(channelId).next()).value).toMatchObject({
    content: 'hush-reply',
    reference: { content: 'hush-edited', reactions: [{}] },
  });
  expect(
    (await ben.api.searchMessages({ channelId, query: 'HUSH-ÉDI' })).map(({ id }) => id),
  ).toEqual([sent.id]);

  raw.socket.close();
  ben.disconnect();
  await eventually(async () => {
    await ada.send(channelId, 'hush-pushed');
    expect(phone.pushes.at(-1)?.notice.body).toBe('Sent something encrypted');
  });
  const archive = join(tempFolder(), 'backup.tar.gz');
  expect((await instance.cli(['backup', archive])).status).toBe(0);
  const files = readdirSync(instance.folder, { recursive: true }).map((name) =>
    join(instance.folder, name),
  );
  const held = Buffer.concat([
    gunzipSync(readFileSync(archive)),
    ...files
      .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
      .map((path) => readFileSync(path)),
    Buffer.from(
      JSON.stringify([await instance.query('select * from events'), phone.pushes, instance.output]),
    ),
    Buffer.from(JSON.stringify(await ok(ada.user.get('/account/export')))),
    Buffer.from(await keptByKeyDb()),
  ]);
  const secrets = [ada, ben].flatMap(({ keyStore }) => [
    keyStore.get('secret own key').seed,
    ...keyStore.get(`secret keys ${channelId}`),
  ]);
  secrets.push(sent.attachments[0].encryption.secret);
  expect(held.includes('In the clear')).toBe(true);
  const needles = [
    'hush-',
    ada.code,
    ...secrets,
    ...secrets.map((each) => Buffer.from(each, 'base64url')),
  ];
  expect(needles.filter((needle) => held.includes(needle))).toEqual([]);
});

async function keptByKeyDb() {
  if (!instance.redis) return '';
  const path = join(tempFolder(), 'dump.rdb');
  const cli = (...args) => run('redis-cli', ['-u', instance.redis.url, ...args]);
  await cli('config', 'set', 'rdbcompression', 'no');
  await cli('config', 'set', 'repl-diskless-sync-delay', '0');
  await cli('--rdb', path);
  return readFileSync(path);
}

it('works for a bot that has no connection and no store', async () => {
  const ada = await person();
  const { token, id } = await ada.user.createBot();
  const first = new Client(instance.oprish.url, { token });
  const code = await first.encryption.setUp();
  const { id: channelId } = await first.api.openDirectChannel({ user: ada.id });
  await first.encryption.enable(channelId);
  await first.send(channelId, { content: 'Hello' });

  const restarted = new Client(instance.oprish.url, { token });
  expect(await read(restarted, channelId)).toEqual(['locked']);
  await expect(restarted.send(channelId, 'No key')).rejects.toEqual(failure('needs-key'));
  await expect(restarted.encryption.setUp()).rejects.toThrow('has a key already');
  await expect(restarted.encryption.recover(ada.code)).rejects.toEqual(failure('wrong-code'));
  await restarted.encryption.recover(code.toLowerCase());
  await ada.encryption.rotate(channelId);
  await restarted.send(channelId, 'Again');
  for (const reader of [restarted, ada])
    expect(await read(reader, channelId)).toEqual(['Hello', 'Again']);
  expect((await ada.encryption.contact(id)).state).toBe('pinned');
});

it('lets a client with no connection write once it has been let in', async () => {
  const [ada, ben] = await people(2, { connects: false });
  const id = await ada.user.make('/channels', { name: 'Us', members: [ben.id] });
  await ada.user.say(id, 'Plain');
  expect(await stateOf(ben, id)).toBe('off');
  await ada.encryption.enable(id, []);
  expect(await read(ben, id)).toEqual(['Plain']);
  await expect(ben.send(id, 'Early')).rejects.toEqual(failure('outside'));
  await ada.encryption.letIn(id, [ben.id]);
  await ben.send(id, 'Now');
  expect(await read(ada, id)).toEqual(['Plain', 'Now']);
});

it('pairs a device, and shuts a lost one out of all that follows', async () => {
  const [ada, ben] = await people(2);
  const channelId = await encryptedGroup(ada, ben);
  await ben.send(channelId, 'Old');
  const phone = await deviceOf(await ada.user.anotherSession());
  expect(await ben.encryption.contact(ada.id)).toMatchObject({
    state: 'pinned',
    untrustedSessions: 1,
  });
  await phone.encryption.requestPairing();
  const code = await ada.encryption.pair(phone.user.sessionId);
  await expect(phone.encryption.finishPairing('0'.repeat(26))).rejects.toThrow(
    'That is not the pairing code',
  );
  await phone.encryption.finishPairing(code);
  expect(await read(phone, channelId)).toEqual(['Old']);
  const { safetyNumber, untrustedSessions } = await ben.encryption.contact(ada.id);
  expect([safetyNumber, untrustedSessions]).toEqual([
    (await phone.encryption.contact(ben.id)).safetyNumber,
    0,
  ]);
  await ben.encryption.verify(ada.id, safetyNumber);

  const newCode = await ada.encryption.renew();
  await ben.send(channelId, 'New');
  expect(await ben.encryption.contact(ada.id)).toMatchObject({
    state: 'pinned',
    untrustedSessions: 1,
  });
  expect([await read(ada, channelId), await read(phone, channelId)]).toEqual([
    ['Old', 'New'],
    ['Old', 'locked'],
  ]);
  await expect(phone.send(channelId, 'Stolen')).rejects.toEqual(failure('needs-key'));
  await expect(phone.encryption.recover(ada.code)).rejects.toEqual(failure('wrong-code'));
  await phone.encryption.recover(newCode);
  expect(await read(phone, channelId)).toEqual(['Old', 'New']);

  await phone.api.logOut();
  expect([...phone.keyStore.keys()].filter((name) => name.startsWith('secret'))).toEqual([]);
});

it('holds sending back when someone starts over, until their new key is accepted', async () => {
  const [ada, ben] = await people(2);
  const { id: channelId } = await ada.api.openDirectChannel({ user: ben.id });
  await ada.encryption.enable(channelId);
  await ben.api.getChannel({ channelId });
  await ben.send(channelId, 'Before');
  const anew = await deviceOf(await ben.user.anotherSession());
  await expect(anew.encryption.startOver('wrong')).rejects.toMatchObject({ status: 401 });
  await anew.encryption.startOver(TestUser.password);
  await expect(anew.send(channelId, 'Let me in')).rejects.toEqual(failure('outside'));
  await expect(ada.send(channelId, 'After')).rejects.toEqual(failure('changed-key'));
  expect(await ada.encryption.place(channelId)).toMatchObject({
    state: 'changed-key',
    changed: [ben.id],
  });
  await ada.encryption.accept(ben.id);
  await ada.send(channelId, 'After');
  for (const reader of [ada, anew])
    expect(await read(reader, channelId)).toEqual(['Before', 'After']);

  // When both have lost everything, the DM must not be dead for good.
  const both = [await deviceOf(ada.user), await deviceOf(ben.user)];
  for (const each of both) await each.encryption.startOver(TestUser.password);
  expect(await stateOf(both[0], channelId)).toBe('not-started');
  await both[0].encryption.accept(ben.id);
  await both[0].encryption.enable(channelId);
  await both[0].send(channelId, 'From scratch');
  expect((await read(both[0], channelId)).at(-1)).toBe('From scratch');
});

it.each(['leaves', 'is kicked', 'loses ViewChannel'])(
  'keeps all that follows from someone who %s, whatever keys they hold',
  async (how) => {
    const [ada, ben, eve] = await people(3);
    const { id, general } = await encryptedSphere(ada, ben, eve);
    const before = await eve.send(general, 'Before');
    await ben.send(general, 'So far');
    const member = `/spheres/${id}/members/${eve.id}`;
    if (how === 'leaves') await ok(eve.user.delete(member));
    else if (how === 'is kicked') await ok(ada.user.delete(member));
    else
      await ok(
        ada.user.put(
          `${member}/roles/${await ada.user.make(`/spheres/${id}/roles`, { name: 'Out', deny: PERMISSIONS.ViewChannel })}`,
        ),
      );

    const { head } = await ok(ben.user.get(`/chains/${id}`));
    const sealed = { ciphertext: before.ciphertext, pubkey: before.pubkey, head };
    expect(await ben.user.post(`/channels/${general}/messages`, sealed)).toMatchObject({
      status: 409,
      body: { info: expect.stringMatching(/Rotate/) },
    });
    const after = await ben.send(general, 'After');
    expect(await read(ada, general)).toEqual(['Before', 'So far', 'After']);

    // She also gets all that the instance stores.
    const [chain, keyring, identity] = [
      await Chain.of((await ok(ada.user.get(`/chains/${id}`))).links),
      new Keyring(),
      await identityOf(eve),
    ];
    for (const secret of eve.keyStore.get(`secret keys ${id}`)) await keyring.add(secret);
    for (const { pubkey, wraps } of await instance.query(
      `select * from chain_wraps where place_id = ${id}`,
    ))
      for (const wrap of Object.values(JSON.parse(wraps)))
        await keyring.unwrap(identity, pubkey, wrap);
    await keyring.unwind(chain);
    const { pair } = keyring.get(before.pubkey);
    expect((await openPayload(pair, before.ciphertext)).value.body.content).toBe('Before');
    expect(keyring.get(after.pubkey)).toBeUndefined();
    await expect(openPayload(pair, after.ciphertext)).rejects.toThrow('does not open');
  },
);

it('encrypts posts, polls and comments, and counts their mentions', async () => {
  const [ada, ben] = await people(2);
  const { id: sphere } = await encryptedSphere(ada, ben);
  const heard = next(ben, 'POST_CREATE');
  const poll = await ada.api.createPost({
    sphere,
    body: { type: 'POLL', title: 'hush-when?', options: ['hush-now', 'hush-later'] },
  });
  expect((await heard).title).toBe('hush-when?');
  const link = await ada.api.createPost({
    sphere,
    body: { type: 'LINK', title: 'hush-see', url: 'https://example.org/hush-' },
  });
  await ben.api.votePoll({ postId: poll.id, body: { choice: 1 } });
  const comment = await ada.api.createComment({
    postId: poll.id,
    body: { content: `hush-ask <@${ben.id}>` },
  });
  await ben.api.createComment({
    postId: poll.id,
    body: { content: 'hush-answer', parent_id: comment.id },
  });
  await ada.api.editPost({ postId: link.id, body: { title: 'hush-look', pinned: true } });
  await ada.api.editComment({ commentId: comment.id, body: { content: 'hush-asked' } });

  const reader = await deviceOf(ben.user, { keyStore: new Map(ben.keyStore), connects: false });
  expect(await reader.api.getPostInbox({ sphere })).toMatchObject([
    { title: 'hush-when?', excerpt: 'hush-asked' },
  ]);
  expect((await reader.api.getFeed({ sort: 'new' })).posts).toMatchObject([
    { title: 'hush-look', url: 'https://example.org/hush-', pinned: true },
    {
      poll: {
        options: [
          { text: 'hush-now', votes: 0 },
          { text: 'hush-later', votes: 1 },
        ],
      },
    },
  ]);
  expect(
    (await reader.api.getComments({ postId: poll.id })).comments.map(({ content }) => content),
  ).toEqual(['hush-asked', 'hush-answer']);
  expect(await reader.api.searchPosts({ sphere, query: 'answer' })).toMatchObject([
    { post_id: poll.id },
  ]);
  expect(
    JSON.stringify([
      await instance.query('select * from messages'),
      await instance.query('select * from posts'),
    ]),
  ).not.toContain('hush-');
});

it('lets people in by an admin or by the secret of an invite, and gives a restricted channel its own keys', async () => {
  const [ada, ben, cy, dee] = await people(4);
  const { id: sphere, general } = await encryptedSphere(ada, ben);
  await ada.send(general, 'Welcome');
  const { code } = await ada.api.createInvite({ sphere, body: {} });
  const secret = await ada.encryption.inviteSecret(sphere, code);
  for (const each of [ada, ben]) each.disconnect();
  for (const each of [cy, dee]) await each.api.acceptInvite({ code });
  await cy.encryption.join(sphere, secret);
  expect([await stateOf(cy, general), await stateOf(dee, general)]).toEqual(['waiting', 'outside']);
  await ben.connect();
  await eventually(async () => expect(await read(cy, general)).toEqual(['Welcome']));
  expect(await read(dee, general)).toEqual(['locked']);
  await expect(ben.encryption.letIn(sphere, [dee.id])).rejects.toThrow('Only an admin can add');
  await ada.api.deleteInvite({ code });
  expect(await ada.encryption.inviteSecret(sphere, code)).toBeUndefined();
  await ada.encryption.letIn(sphere, [dee.id]);
  expect(await read(dee, general)).toEqual(['Welcome']);

  const role = await ada.user.make(`/spheres/${sphere}/roles`, { name: 'Staff' });
  await ok(ada.user.put(`/spheres/${sphere}/members/${ben.id}/roles/${role}`));
  const overrides = [
    { role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel },
    { role_id: role, allow: PERMISSIONS.ViewChannel, deny: 0 },
  ];
  const staff = await ada.user.make(`/spheres/${sphere}/channels`, {
    name: 'staff',
    type: 'TEXT',
    overrides,
  });
  await expect(ben.send(staff, 'Early')).rejects.toEqual(failure('not-started'));
  await expect(ben.encryption.enable(staff)).rejects.toThrow(
    "Only an admin of the sphere's roster",
  );
  await ada.encryption.enable(staff);
  const { pubkey } = await ben.send(staff, 'Staff only');
  expect(pubkey).not.toBe((await ben.send(general, 'For all')).pubkey);
  expect((await ada.encryption.place(staff)).members.map(({ userId }) => userId).sort()).toEqual(
    [ada.id, ben.id].sort(),
  );
  expect([await read(ada, staff), (await cy.user.get(`/chains/${staff}`)).status]).toEqual([
    ['Staff only'],
    404,
  ]);
});

it('refuses all that the instance could read, and says why', async () => {
  const [ada, ben] = await people(2, { connects: false });
  const { id, general } = await ada.user.createSphere({ type: 'HYBRID' }, ben.user);
  const { url: webhook } = await ok(
    ada.user.post(`/channels/${general}/webhooks`, { name: 'Hook' }),
  );
  const [messages, plain] = [`/channels/${general}/messages`, await ada.user.say(general, 'Plain')];
  await expect(ada.encryption.enable(id)).rejects.toThrow('Only a private sphere');
  await ok(ada.user.patch(`/spheres/${id}`, { private: true }));
  await expect(ben.encryption.enable(id)).rejects.toThrow('Only the owner');
  await instance.query(`update spheres set member_count = 1001 where id = ${id}`);
  await expect(ada.encryption.enable(id)).rejects.toThrow('at most 1000 members');
  await instance.query(`update spheres set member_count = 1000 where id = ${id}`);
  await ada.encryption.enable(id);
  const { pubkey, ciphertext } = await ada.send(general, 'Sealed');
  const sealed = { pubkey, ciphertext, head: (await ok(ada.user.get(`/chains/${id}`))).head };

  expect((await ada.user.post(messages, { content: 'Old client' })).body.info).toMatch(
    /end-to-end encrypted.*Use a client/,
  );
  const { user } = ada;
  for (const [field, reply] of [
    ['ciphertext', user.patch(`${messages}/${plain.id}`, { content: 'x' })],
    ['ciphertext', user.patch(`${messages}/${plain.id}`, sealed)],
    ['ciphertext', user.post(`/spheres/${id}/posts`, { type: 'TEXT', title: 'x' })],
    ['ciphertext', user.post(messages, { ...sealed, ciphertext: 'A'.repeat(65_537 + 8 * 2048) })],
    ['ciphertext', user.post(`/channels/${(await user.createSphere()).general}/messages`, sealed)],
    ['content', user.post(messages, { ...sealed, content: 'x' })],
    ['title', user.post(`/spheres/${id}/posts`, { ...sealed, type: 'TEXT', title: 'x' })],
    ['private', user.patch(`/spheres/${id}`, { private: false })],
    ['sphere', user.put(`/spheres/${id}/verification`, { namespace: 'sealed' })],
  ])
    expect(await reply).toMatchObject(invalidField(field));
  for (const reply of [
    user.get(`/channels/${general}/search?query=x`),
    user.get(`/spheres/${id}/search?query=x`),
    user.get(`/spheres/${id}/posts/search?query=x`),
    user.post(`/channels/${general}/webhooks`, { name: 'Hook' }),
    user.post(`/channels/${general}/interactions`, { type: 'COMMAND', name: 'x' }),
    instance.api.post(webhook.replace(/.*v0\.4/, ''), { content: 'x' }),
  ])
    expect(await reply).toMatchObject({
      status: 403,
      body: { info: expect.stringMatching(/end-to-end/) },
    });

  const { code } = await ok(user.post(`/spheres/${id}/invites`));
  expect((await (await instance.signUp()).post(`/invites/${code}`)).body.info).toMatch(
    /at most 1000 members in an encrypted sphere/,
  );
});

it('keeps a member from spoiling the chain for the others', async () => {
  const [ada, ben, eve] = await people(3);
  const id = await encryptedGroup(ada, ben, eve);
  await ada.send(id, 'First');
  const identity = await identityOf(eve);
  async function append(change, { wraps, time } = {}) {
    const { roster } = await Chain.of((await ok(eve.user.get(`/chains/${id}`))).links);
    const links = [await signLink(identity, roster, change, time)];
    return eve.user.post(`/chains/${id}/links`, { position: roster.length, links, wraps });
  }
  const [{ fingerprint }, rotation] = [
    (await identityOf(ben)).known,
    { type: 'rotate', pubkey: (await newConversationKey()).pair.text, earlier: [] },
  ];
  expect(await eve.user.post(`/chains/${id}/links`, { position: 2, links: ['AQ'] })).toMatchObject(
    invalidField('links'),
  );
  expect((await eve.user.post(`/chains/${id}/links`, { position: 1, links: ['AQ'] })).status).toBe(
    409,
  );
  expect((await append({ type: 'remove', members: [fingerprint] })).status).toBe(403);
  expect((await append(rotation)).status).toBe(403);
  await expect(eve.encryption.enable(id)).resolves.toBeUndefined();

  // She gets her turn to rotate, and hands out rubbish.
  await ok(ben.user.delete(`/channels/${id}`));
  expect((await append({ type: 'remove', members: [fingerprint] }, { time: 0 })).body.info).toMatch(
    /clock is wrong/,
  );
  await ok(append({ type: 'remove', members: [fingerprint] }));
  await ok(
    append(rotation, {
      wraps: [{ member: (await identityOf(ada)).known.fingerprint, wrap: 'AQ' }],
    }),
  );
  await expect(ada.send(id, 'Unreadable')).rejects.toEqual(failure('waiting'));
  await ada.encryption.rotate(id);
  await ada.send(id, 'Second');
  const fresh = await deviceOf(ada.user);
  await fresh.encryption.recover(ada.code);
  expect(await read(fresh, id)).toEqual(['First', 'Second']);

  const [{ roster }] = await instance.query(`select roster from chains where place_id = ${id}`);
  await instance.query(
    `update chains set roster = '${JSON.stringify({ ...JSON.parse(roster), length: 8000 })}' where place_id = ${id}`,
  );
  const links = [await signLink(await identityOf(ada), JSON.parse(roster), rotation)];
  expect((await ada.user.post(`/chains/${id}/links`, { position: 8000, links })).body.info).toMatch(
    /8000 links takes only/,
  );
});

it('proves in a report what was said, and erases keys and chains with what they belong to', async () => {
  const [ada, eve] = await people(2);
  const { id, general } = await encryptedSphere(ada, eve);
  const { id: messageId } = await eve.send(general, 'A threat');
  await read(ada, general);
  await ada.api.createReport({ body: { type: 'MESSAGE', id: messageId, reason: 'Rude' } });
  expect(
    await instance.query(`select evidence from reports where target_id = ${messageId}`),
  ).toEqual([{ evidence: '[signed by its author] A threat' }]);

  await ok(eve.user.delete('/users', { password: TestUser.password }));
  await eventually(async () =>
    expect(await instance.query(`select id from users where id = ${eve.id}`)).toEqual([]),
  );
  await ada.send(general, 'Alone');
  expect(await read(ada, general)).toEqual(['A threat', 'Alone']);
  expect(await instance.query(`select user_id from user_keys where user_id = ${eve.id}`)).toEqual(
    [],
  );
  await ok(ada.user.delete(`/spheres/${id}`));
  await eventually(async () => {
    for (const table of ['chains', 'chain_links', 'chain_wraps'])
      expect(await instance.query(`select 1 from ${table} where place_id = ${id}`)).toEqual([]);
  });
});
