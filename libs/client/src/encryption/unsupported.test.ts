import { jest } from '@jest/globals';
import { startCrookedFront, startInstance } from '@eludris/testing';
import { Client } from '../index';

let front, ada, ben, group, plain;
const deviceOf = ({ token }, keyStore) =>
  new Client(front.url, { token, keyStore, maxAttempts: 1 });

beforeAll(async () => {
  const instance = await startInstance();
  front = await startCrookedFront(instance);
  [ada, ben] = [await instance.signUp(), await instance.signUp()];
  for (const user of [ada, ben])
    await deviceOf(user, (user.keyStore = new Map())).encryption.setUp();
  [group, plain] = [
    await ada.make('/channels', { name: 'Us', members: [ben.id] }),
    await ada.make('/channels', { name: 'Open', members: [ben.id] }),
  ];
  await ada.say(group, 'Before');
  const client = deviceOf(ada, ada.keyStore);
  await client.encryption.enable(group);
  await client.send(group, 'After');
  await deviceOf(ben, ben.keyStore).api.getMessages({ channelId: group });
});

const lacking = (curve) => () => {
  const importKey = crypto.subtle.importKey.bind(crypto.subtle);
  return jest
    .spyOn(crypto.subtle, 'importKey')
    .mockImplementation((format, key, algorithm, ...rest) =>
      (algorithm.name ?? algorithm) === curve
        ? Promise.reject(new DOMException('Unrecognized name', 'NotSupportedError'))
        : importKey(format, key, algorithm, ...rest),
    );
};
const insecure = () =>
  jest.spyOn(Object.getPrototypeOf(crypto), 'subtle', 'get').mockReturnValue(undefined);

it.each([
  ['Ed25519', lacking('Ed25519'), /too old/],
  ['X25519', lacking('X25519'), /too old/],
  ['WebCrypto', insecure, /HTTPS/],
])('says why it cannot encrypt without %s, and spoils nothing', async (_name, cripple, why) => {
  const stores = [new Map(ben.keyStore), new Map()];
  const failure = {
    name: 'EncryptionError',
    code: 'unsupported',
    message: expect.stringMatching(why),
  };
  const crippled = cripple();
  try {
    for (const store of stores) {
      const client = deviceOf(ben, store);
      const locked = { status: 'locked', reason: expect.stringMatching(why) };
      expect(await client.api.getMessages({ channelId: group })).toMatchObject([
        { content: null, encryption: locked },
        { content: null, encryption: locked },
      ]);
      expect(await client.encryption.place(group)).toMatchObject({
        state: 'unsupported',
        reason: expect.stringMatching(why),
      });
      for (const attempt of [
        () => client.send(group, 'hush'),
        () => client.encryption.status(),
        () => client.encryption.setUp(),
        () => client.encryption.recover('0'.repeat(32)),
        () => client.encryption.requestPairing(),
        () => client.encryption.contact(ada.id),
        () => client.encryption.enable(plain),
      ])
        await expect(attempt()).rejects.toMatchObject(failure);
      await client
        .upload(new File(['hush'], 'hush.txt'), { channelId: group })
        .catch(({ message }) => expect(message).toMatch(why));
      expect((await client.send(plain, 'Open')).content).toBe('Open');
    }
  } finally {
    crippled.mockRestore();
  }
  expect(front.heard.filter((request) => request.includes('hush'))).toEqual([]);
  const upgraded = await deviceOf(ben, stores[0]).api.getMessages({ channelId: group });
  expect(upgraded.map(({ content }) => content)).toEqual(['Before', 'After']);
});
