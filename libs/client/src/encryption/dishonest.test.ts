import {
  Chain,
  Identity,
  newConversationKey,
  sealPayload,
  signLink,
  toBytes,
  wrapFor,
} from '@eludris/encryption';
import { ok, onCleanUp, startCrookedFront, startInstance } from '@eludris/testing';
import { Client } from '../index';

let instance, front, ada, ben, eve, group, other;
beforeAll(async () => {
  instance = await startInstance();
  front = await startCrookedFront(instance);
});

async function deviceOf(user, keyStore = new Map(), url = front.url) {
  const client = new Client(url, { token: user.token, keyStore, maxAttempts: 1 });
  onCleanUp(() => client.disconnect());
  await client.connect();
  return Object.assign(client, { user, id: user.id, keyStore });
}

const restarted = (client) => deviceOf(client.user, client.keyStore);
const identityOf = ({ keyStore }) =>
  Identity.open(
    toBytes(keyStore.get('secret own key').seed),
    keyStore.get('secret own key').generations,
  );
const chainOf = async (id) => Chain.of((await ok(ada.user.get(`/chains/${id}`))).links);
const stored = async (id) => await ok(ada.user.get(`/channels/${id}/messages`));
const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });
const lie = (pattern, tell) => front.lies.set(pattern, tell);
const readersOf = async (id) =>
  Object.values((await chainOf(id)).roster.members).map(({ user_id }) => user_id);
const showChain = (id, { links, roster }) =>
  lie(new RegExp(`GET .*/chains/${id}$`), (page, { url }) => ({
    ...page,
    links: links.slice(url.searchParams.get('from')),
    length: links.length,
    head: roster?.head ?? null,
  }));

/** What a client makes of a page that the instance has put together. */
async function shown(client, channelId, page) {
  lie(/GET .*messages$/, () => page);
  const messages = await client.api.getMessages({ channelId }).finally(() => front.lies.clear());
  return messages.map(
    ({ content, encryption }) => content ?? `${encryption.status}: ${encryption.reason}`,
  );
}

function injected(client, op, d) {
  const heard = new Promise((resolve) => client.on(op, resolve));
  front.inject(op, d);
  return heard;
}

// Eve is a member, and in league with the instance.
beforeEach(async () => {
  [ada, ben, eve] = await Promise.all([0, 1, 2].map(async () => deviceOf(await instance.signUp())));
  for (const each of [ada, ben, eve]) await each.encryption.setUp();
  [group, other] = await Promise.all(
    ['Us', 'Other'].map(async (name) => {
      const id = await ada.user.make('/channels', { name, members: [ben.id, eve.id] });
      await ada.encryption.enable(id);
      for (const each of [ben, eve])
        await each.api.getChannel({ channelId: id }).then(() => each.encryption.place(id));
      return id;
    }),
  );
});

afterEach(() => {
  front.lies.clear();
  for (const each of [ada, ben, eve]) each.disconnect();
  expect(front.heard.splice(0).filter((request) => request.includes('hush'))).toEqual([]);
});

it("cannot swap a user's key", async () => {
  const { safetyNumber } = await ada.encryption.contact(ben.id);
  const [{ generations }, { fingerprint }] = [
    await Identity.create(),
    (await identityOf(ben)).known,
  ];
  const dm = await ada.user.make(`/users/${ben.id}/dm`);
  lie(/GET .*users.*keys$/, (keys) => ({ ...keys, generations }));
  lie(/GET .*survey$/, (survey) => ({
    ...survey,
    departed: survey.head ? [fingerprint] : [],
    waiting: [{ user_id: ben.id, generations }],
  }));

  await expect(ada.encryption.enable(dm)).rejects.toEqual(failure('changed-key'));
  await expect(ada.encryption.rotate(group)).rejects.toEqual(failure('changed-key'));
  await expect(ada.encryption.letIn(group, [ben.id])).rejects.toEqual(failure('changed-key'));
  expect((await ada.encryption.contact(ben.id)).state).toBe('changed');
  await expect(ada.encryption.verify(ben.id, safetyNumber)).rejects.toEqual(failure('changed-key'));
  expect([await readersOf(dm).catch(() => []), (await chainOf(group)).links.length]).toEqual([
    [],
    2,
  ]);
});

it('gets no key to a reader whom it puts on the member list, or into the chain', async () => {
  const spy = await deviceOf(await instance.signUp());
  await spy.encryption.setUp();
  await instance.query(
    `insert into participants (channel_id, user_id, join_id) values (${group}, ${spy.id}, ${spy.id})`,
  );
  const [identity, chain] = [await identityOf(spy), await chainOf(group)];
  lie(/GET .*survey$/, (survey) => ({
    ...survey,
    lacking: [identity.known.fingerprint],
    renewed: [],
  }));
  await ada.encryption.rotate(group);
  await ben.send(group, 'hush');
  expect(await ada.encryption.place(group)).toMatchObject({
    members: [{}, {}, {}],
    waiting: [{ userId: spy.id }],
  });
  expect((await spy.api.getMessages({ channelId: group }))[0]).toMatchObject({
    content: null,
    encryption: { status: 'locked' },
  });

  // Nor by saying that the spy is a member whose key has a new generation.
  lie(/GET .*survey$/, (survey) => ({
    ...survey,
    renewed: [{ user_id: spy.id, generations: identity.generations }],
  }));
  await ada.encryption.rotate(group).catch(() => undefined);
  expect(await readersOf(group)).not.toContain(spy.id);

  front.lies.clear();
  const own = await signLink(identity, chain.roster, {
    type: 'add',
    members: [{ user_id: spy.id, generations: identity.generations }],
  });
  showChain(group, { links: [...chain.links, own], roster: { head: 'A'.repeat(43) } });
  await expect((await restarted(eve)).send(group, 'hush')).rejects.toEqual(failure('tampered'));
});

it('cannot forge a sender, with or without a member', async () => {
  await eve.send(group, 'hush from Eve');
  const [[real], { roster }, identity] = [
    await stored(group),
    await chainOf(group),
    await identityOf(eve),
  ];
  const asAda = { ...real, author: ada.state.user };
  const said = {
    place: group,
    id: 'A'.repeat(22),
    kind: 'message',
    revision: 0,
    created: Date.now(),
    time: Date.now(),
    body: { content: 'False' },
  };
  const posing = { known: (await identityOf(ada)).known, signerFor: () => identity.signerFor() };
  const { pubkey, ciphertext, ...plain } = {
    ...asAda,
    content: 'False',
    encryption: { status: 'opened' },
  };
  const pages = [
    asAda,
    { ...asAda, ciphertext: await sealPayload(posing, roster, said) },
    { ...asAda, ciphertext: await sealPayload(await Identity.create(), roster, said) },
    plain,
  ];
  expect(await shown(ben, group, pages)).toEqual([
    'rejected: It was signed by someone else',
    'rejected: Its signature is wrong',
    'rejected: Its sender was not in the roster',
    'rejected: It is not encrypted, though everything here must be',
  ]);
  expect(await injected(ben, 'MESSAGE_CREATE', { ...plain, id: 5 })).toMatchObject({
    content: null,
    encryption: { status: 'rejected' },
  });

  const extras = {
    content: 'False',
    embeds: [{ type: 'CUSTOM', content: 'False' }],
    _disguise: { name: 'False' },
    reference: { ...plain, id: 5 },
  };
  lie(/GET .*messages$/, () => [{ ...real, pubkey, ciphertext, ...extras }]);
  const [message] = await ben.api.getMessages({ channelId: group });
  expect([message.content, JSON.stringify(message).includes('False')]).toEqual([
    'hush from Eve',
    false,
  ]);
});

it('cannot replay a message, here, in another conversation or in another channel of a sphere', async () => {
  await ada.send(group, 'hush yes');
  const [real] = await stored(group);
  const again = { ...real, id: real.id + 1 };
  expect(await shown(ben, group, [real])).toEqual(['hush yes']);
  expect(await shown(await restarted(ben), group, [again])).toEqual([
    'rejected: It repeats an earlier message',
  ]);
  expect(await shown(ben, other, [again])).toEqual(['locked: You do not have the key for it']);

  // A device that never saw the first one at least shows when it was written.
  const fresh = await deviceOf(
    ben.user,
    new Map([...ben.keyStore].filter(([name]) => !name.startsWith('seen'))),
  );
  lie(/GET .*messages$/, () => [{ ...again, created_at: real.created_at + 86_400_000 }]);
  expect(
    Math.abs((await fresh.api.getMessages({ channelId: group }))[0].created_at - real.created_at),
  ).toBeLessThan(60_000);
  front.lies.clear();

  const { id, general } = await ada.user.createSphere({ private: true });
  const second = await ada.user.make(`/spheres/${id}/channels`, { name: 'second', type: 'TEXT' });
  await ada.encryption.enable(id);
  await ada.send(general, 'hush yes');
  expect(await shown(ada, second, [{ ...(await stored(general))[0], id: real.id + 2 }])).toEqual([
    'rejected: It was written for another place',
  ]);
});

it('cannot bring back an older edit, or pass one message off as the edit of another', async () => {
  const { id } = await ada.send(group, 'hush at 5');
  await ada.send(group, 'hush never');
  const [first, second] = await stored(group);
  await ada.api.patchMessage({ channelId: group, messageId: id, body: { content: 'hush at 6' } });
  expect(await shown(ben, group, [(await stored(group))[0]])).toEqual(['hush at 6']);
  expect(await shown(await restarted(ben), group, [first])).toEqual([
    'rejected: It has been edited since, and this is the older text',
  ]);
  ben.disconnect();
  await ben.connect();
  for (const data of [first, second, { content: 'False' }]) {
    const edit = await injected(ben, 'MESSAGE_UPDATE', {
      channel_id: group,
      message_id: id,
      data,
      edited_at: Date.now(),
    });
    expect([edit.data, edit.encryption.status]).toEqual([{}, 'rejected']);
  }
});

it('cannot roll the roster back, or fork it to keep someone in', async () => {
  const [old, identity] = [await chainOf(group), await identityOf(eve)];
  await ada.api.removeGroupMember({ channelId: group, user: eve.id });
  expect(await readersOf(group)).not.toContain(eve.id);
  await ben.send(group, 'hush');
  const count = (await stored(group)).length;

  showChain(group, old);
  for (const each of [ada, ben])
    await expect((await restarted(each)).send(group, 'hush')).rejects.toEqual(failure('tampered'));
  await old.append(
    await signLink(identity, old.roster, {
      type: 'rotate',
      pubkey: (await newConversationKey()).pair.text,
      earlier: [],
    }),
  );
  showChain(group, old);
  await expect((await restarted(ben)).send(group, 'hush')).rejects.toEqual(failure('forked'));
  showChain(group, await chainOf(other));
  await expect((await restarted(ben)).send(group, 'hush')).rejects.toEqual(failure('tampered'));
  expect(await stored(group)).toHaveLength(count);
});

it('cannot have someone who is removed let back in, as if they had started over', async () => {
  const { id } = await ada.user.createSphere({}, eve.user);
  await ok(ada.user.patch(`/spheres/${id}`, { private: true }));
  await ada.encryption.enable(id);
  const waiting = [{ user_id: eve.id, generations: (await identityOf(eve)).generations }];
  lie(/GET .*survey$/, (survey) => ({ ...survey, waiting }));
  await ada.api.deleteMember({ sphere: id, user: eve.id });
  const { links, roster } = await chainOf(id);
  expect([await readersOf(id), links.length, roster.stale]).toEqual([[ada.id], 4, false]);
});

it('cannot hide a removal from those who see the member list', async () => {
  await ok(eve.user.delete(`/channels/${group}`));
  const client = await restarted(ben);
  lie(/GET .*survey$/, (survey) => ({ ...survey, departed: [] }));
  await client.send(group, 'hush');
  expect(await readersOf(group)).not.toContain(eve.id);
  expect(front.heard.filter((request) => /^POST.*messages/.test(request))).toHaveLength(1);
});

it('cannot claim that encryption is off', async () => {
  await instance.query(`update channels set encrypted = 0 where id = ${group}`);
  showChain(group, new Chain());
  const client = await restarted(ben);
  expect(client.state.conversations.find(({ id }) => id === group).encrypted).toBeUndefined();
  expect([
    client.encryption.isEncrypted(group),
    (await client.encryption.place(group)).state,
  ]).toEqual([true, 'tampered']);
  await expect(client.send(group, 'hush')).rejects.toEqual(failure('tampered'));
  await client.upload(new File(['hush'], 'hush.txt'), { channelId: group });
  expect(await client.api.searchMessages({ channelId: group, query: 'hush' })).toEqual([]);
});

it('cannot alter a file, or give another for it', async () => {
  const upload = async (content) => ({
    file_id: (
      await ada.upload(new File([content], 'hush.svg', { type: 'image/svg+xml' }), {
        channelId: group,
      })
    ).id,
  });
  await ada.send(group, { attachments: [await upload('hush one'), await upload('hush two')] });
  const [{ attachments }] = await ben.api.getMessages({ channelId: group });
  expect((await ben.download(attachments[0])).type).toBe('application/octet-stream');
  const second = Buffer.from(await (await fetch(ben.fileUrl(attachments[1].file))).arrayBuffer());
  for (const alter of [
    (bytes) => bytes.fill(bytes[20] ^ 1, 20, 21),
    (bytes) => bytes.subarray(0, -1),
    () => second,
  ]) {
    front.lies.clear();
    lie(/GET .*attachments/, alter);
    await expect(ben.download(attachments[0])).rejects.toThrow('This file has been altered');
  }
});

it("cannot have a member start a restricted channel's keys, or pass a group off as a sphere", async () => {
  const { id } = await ada.user.createSphere({}, eve.user);
  await ok(ada.user.patch(`/spheres/${id}`, { private: true }));
  await ada.encryption.enable(id);
  const overrides = [{ role_id: 'default', allow: 0, deny: 2 ** 20 }];
  const staff = await ada.user.make(`/spheres/${id}/channels`, {
    name: 'staff',
    type: 'TEXT',
    overrides,
  });
  const entryOf = async (client) => ({
    user_id: client.id,
    generations: (await identityOf(client)).generations,
  });
  const fresh = await ada.user.make('/channels', { name: 'Without Eve', members: [ben.id] });
  for (const [place, kind] of [
    [staff, 'channel'],
    [fresh, 'sphere'],
  ]) {
    const [chain, identity, key] = [new Chain(), await identityOf(eve), await newConversationKey()];
    for (const change of [
      { type: 'create', place, kind, after: 0, pubkey: key.pair.text, founder: await entryOf(eve) },
      { type: 'add', members: [await entryOf(ada)] },
    ])
      await chain.append(await signLink(identity, chain.roster, change));
    const wraps = [
      { pubkey: key.pair.text, wrap: await wrapFor((await identityOf(ada)).known, key) },
    ];
    front.lies.clear();
    showChain(place, chain);
    lie(/GET .*chains.\d+$/, (page, { url }) =>
      url.pathname.endsWith(place) ? { ...page, wraps } : page,
    );
    lie(/GET .*survey$/, (survey) => ({ ...survey, head: chain.roster.head }));
    await ada.encryption.place(place);
    await expect(ada.send(place, 'hush')).rejects.toThrow(
      kind === 'channel' ? 'not started by an admin' : 'keeps changing',
    );
  }
  expect(front.heard.filter((request) => /^POST.*messages/.test(request))).toEqual([]);
});
