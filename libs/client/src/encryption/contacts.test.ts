import { randomBytes } from 'node:crypto';
import {
  Chain,
  Identity,
  newConversationKey,
  sealPayload,
  signLink,
  toBytes,
  wrapFor,
} from '@eludris/encryption';
import { ok, onCleanUp, startCrookedFront, startInstance, TestUser } from '@eludris/testing';
import { Client } from '../index';

let instance, front, ada, ben;
beforeAll(async () => {
  instance = await startInstance();
  front = await startCrookedFront(instance);
});

function deviceOf(user, keyStore = new Map()) {
  const client = new Client(front.url, { token: user.token, keyStore, maxAttempts: 1 });
  onCleanUp(() => client.disconnect());
  return Object.assign(client, { user, id: user.id, keyStore });
}

beforeEach(async () => {
  [ada, ben] = [deviceOf(await instance.signUp()), deviceOf(await instance.signUp())];
  for (const each of [ada, ben]) each.code = await each.encryption.setUp();
});
afterEach(() => front.lies.clear());

const restarted = ({ user, keyStore }) => deviceOf(user, keyStore);
const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });
const identityOf = ({ keyStore }) =>
  Identity.open(
    toBytes(keyStore.get('secret own key').seed),
    keyStore.get('secret own key').generations,
  );
const verify = async (client, { id }) =>
  client.encryption.verify(id, (await client.encryption.contact(id)).safetyNumber);

/**
 * The instance makes up a group for Ada, with one message that `identity` has signed as `author`.
 * With `successor`, that key has taken its place since. Gives a way to read the verdict.
 */
async function madeUp(author, identity, { successor, time = Date.now() } = {}) {
  const place = await ada.user.make('/channels', { name: 'Us', members: [ben.id] });
  const real = await author.user.say(place, 'Plain');
  const [chain, key, helper] = [new Chain(), await newConversationKey(), await Identity.create()];
  const entry = (user_id, { generations }) => ({ user_id, generations });
  const append = async (change) => chain.append(await signLink(helper, chain.roster, change));
  const founder = entry(7, helper);
  await append({ type: 'create', place, kind: 'group', after: 0, pubkey: key.pair.text, founder });
  await append({ type: 'add', members: [entry(author.id, identity)] });
  const ciphertext = await sealPayload(identity, chain.roster, {
    ...{ place, kind: 'message', revision: 0, created: time, time },
    id: randomBytes(16).toString('base64url'),
    body: { content: 'Pay me' },
  });
  if (successor) {
    await append({ type: 'remove', members: [identity.known.fingerprint] });
    await append({ type: 'add', members: [entry(author.id, successor)] });
  }
  const wraps = [
    { pubkey: key.pair.text, wrap: await wrapFor((await identityOf(ada)).known, key) },
  ];
  const { links, roster } = chain;
  front.lies.set(new RegExp(`GET .*/channels/${place}$`), (shown) => ({
    ...shown,
    encrypted: true,
  }));
  front.lies.set(new RegExp(`GET .*/chains/${place}$`), (_page, { url }) => ({
    ...{ length: links.length, head: roster.head, wraps },
    links: links.slice(url.searchParams.get('from')),
  }));
  front.lies.set(new RegExp(`GET .*/channels/${place}/messages$`), () => [
    { ...real, content: null, pubkey: key.pair.text, ciphertext },
  ]);
  return async (client) => {
    const [{ content, encryption }] = await client.api.getMessages({ channelId: place });
    expect(content).toBe(encryption.status === 'opened' ? 'Pay me' : null);
    return encryption.former_key ? 'former' : encryption.status;
  };
}

it.each([
  ['verifying', verify],
  ['accepting', (client, { id }) => client.encryption.accept(id)],
])('does not vouch for a forged key by %s the real one', async (_name, approve) => {
  await ada.encryption.contact(ben.id);
  const verdict = await madeUp(ben, await Identity.create());
  expect(await verdict(ada)).toBe('untrusted');
  expect((await ada.encryption.contact(ben.id)).state).toBe('changed');
  await approve(ada, ben);
  for (const client of [ada, restarted(ada)]) {
    expect(await verdict(client)).toBe('untrusted');
    expect((await client.encryption.contact(ben.id)).state).not.toBe('changed');
  }
});

it("stops taking a chain's word for an earlier key once the present one is verified", async () => {
  const verdict = await madeUp(ben, await Identity.create(), { successor: await identityOf(ben) });
  expect(await verdict(ada)).toBe('former');
  await verify(ada, ben);
  expect(await verdict(ada)).toBe('untrusted');

  const other = await madeUp(ben, await Identity.create());
  const { otherKeys } = await ada.encryption.contact(ben.id);
  expect(await other(ada)).toBe('untrusted');
  expect(otherKeys).toHaveLength(1);
  await ada.encryption.accept(ben.id, otherKeys[0]);
  expect([await verdict(ada), await other(ada)]).toEqual(['former', 'untrusted']);
});

it('accepts only the key that was shown', async () => {
  const { key } = await ada.encryption.contact(ben.id);
  const { generations } = await Identity.create();
  front.lies.set(/GET .*users.*keys$/, (keys) => ({ ...keys, generations }));
  await expect(ada.encryption.accept(ben.id, key)).rejects.toEqual(failure('changed-key'));
  front.lies.clear();
  expect(await ada.encryption.contact(ben.id)).toMatchObject({ key });
  expect(ada.keyStore.get(`user ${ben.id}`).hashes).toEqual([key]);
});

it.each([
  ['starts over', () => ben.encryption.startOver(TestUser.password), 'former'],
  ['loses a device', () => ben.encryption.renew(), 'opened'],
])('reads what was signed before someone %s, and nothing later', async (_name, change, before) => {
  const old = await identityOf(ben);
  const earlier = await madeUp(ben, old);
  expect(await earlier(ada)).toBe('opened');
  await change();
  await verify(ada, ben);
  const later = await madeUp(ben, old, { time: Date.now() + 600_000 });
  for (const client of [ada, restarted(ada)])
    expect([await earlier(client), await later(client)]).toEqual([before, 'untrusted']);
});

it('takes no forged key for the user, before or after the device has the real one', async () => {
  const forged = await Identity.create();
  const verdict = await madeUp(ada, forged);
  const phone = deviceOf(ada.user);
  expect(await verdict(phone)).toBe('locked');
  await phone.encryption.recover(ada.code);
  expect([await verdict(phone), await verdict(ada)]).toEqual(['untrusted', 'untrusted']);

  await ada.encryption.renew();
  await ada.encryption.accept(ada.id);
  expect(await verdict(ada)).toBe('untrusted');
  front.lies.set(/GET .*users.*keys$/, (keys) => ({ ...keys, generations: forged.generations }));
  await expect(ada.encryption.accept(ada.id)).rejects.toEqual(failure('refused'));
  await expect(verify(ada, ada)).rejects.toEqual(failure('refused'));
  expect(await verdict(ada)).toBe('untrusted');
});

it('opens what the first release has stored, and marks its former keys', async () => {
  const [old, { generations }] = [await Identity.create(), await identityOf(ben)];
  const { hashes } = (await identityOf(ben)).known;
  const { seed, recovery } = ada.keyStore.get('secret own key');
  const own = await identityOf(ada);
  const store = new Map([
    ['format', 1],
    ['secret own key', { userId: ada.id, seed, generations: own.generations, recovery }],
    [`user ${ada.id}`, { hashes: own.known.hashes, former: [], verified: false }],
    [`user ${ben.id}`, { hashes, former: old.known.hashes, verified: true }],
  ]);
  const client = deviceOf(ada.user, store);
  expect(await (await madeUp(ben, old))(client)).toBe('former');
  expect((await client.encryption.contact(ben.id)).state).toBe('verified');
  expect((await client.encryption.status()).state).toBe('trusted');
  expect((await ok(ben.user.get('/keys'))).generations).toEqual(generations);
});
