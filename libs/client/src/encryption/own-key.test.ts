import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { Chain } from '@eludris/encryption';
import {
  eventually,
  invalidField,
  ok,
  onCleanUp,
  startCrookedFront,
  startInstance,
  tempFolder,
  TestUser,
} from '@eludris/testing';
import { Client } from '../index';

let instance, front;
beforeAll(async () => {
  instance = await startInstance();
  front = await startCrookedFront(instance);
});
afterEach(() => front.lies.clear());

const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });

function deviceOf(user, keyStore = new Map()) {
  const client = new Client(front.url, { token: user.token, keyStore, maxAttempts: 1 });
  onCleanUp(() => client.disconnect());
  return Object.assign(client, { user, keyStore });
}

const restarted = ({ user, keyStore }) => deviceOf(user, new Map(keyStore));
const stateOf = async (client) => (await client.encryption.status()).state;
const opens = ({ user }, code) =>
  deviceOf(user)
    .encryption.recover(code)
    .then(
      () => true,
      (error) => (error.code === 'wrong-code' ? false : Promise.reject(error)),
    );

async function person() {
  const client = deviceOf(await instance.signUp());
  return Object.assign(client, { code: await client.encryption.setUp() });
}

/** The instance takes the key, and no answer about keys arrives from then on. */
function loseAnswers() {
  const cut = () => Promise.reject(new Error('Cut off'));
  front.lies.set(/PUT .*keys$/, () => {
    front.lies.set(/GET .*keys$/, cut);
    return cut();
  });
}

const CHANGES = {
  renew: ({ encryption }) => encryption.renew(),
  replaceRecoveryCode: ({ encryption }) => encryption.replaceRecoveryCode(),
  startOver: ({ encryption }) => encryption.startOver(TestUser.password),
};

describe('a lost answer', () => {
  it.each(Object.keys(CHANGES))('to %s costs neither the key nor its code', async (name) => {
    const before = await person();
    loseAnswers();
    await expect(CHANGES[name](before)).rejects.toMatchObject({ status: 0 });
    front.lies.clear();

    const after = restarted(before);
    const { state, newRecoveryCode } = await after.encryption.status();
    expect(state).toBe('trusted');
    expect([await opens(after, before.code), await opens(after, newRecoveryCode)]).toEqual([
      false,
      true,
    ]);
    await after.encryption.recover(newRecoveryCode);
    expect((await after.encryption.status()).newRecoveryCode).toBeUndefined();
    const stored = JSON.stringify([...after.keyStore]);
    expect([before.code, newRecoveryCode].filter((code) => stored.includes(code))).toEqual([]);
  });

  it('to setUp is made good by calling it again, once', async () => {
    const before = deviceOf(await instance.signUp());
    loseAnswers();
    await expect(before.encryption.setUp()).rejects.toMatchObject({ status: 0 });
    front.lies.clear();
    const after = restarted(before);
    expect(await opens(after, await after.encryption.setUp())).toBe(true);
    await expect(after.encryption.setUp()).rejects.toThrow('has a key already');
  });

  it('is no failure if the instance then shows the key', async () => {
    const ada = await person();
    front.lies.set(/PUT .*keys$/, () => Promise.reject(new Error('Cut off')));
    expect(await opens(ada, await ada.encryption.renew())).toBe(true);
  });

  it('to renew still shuts the lost device out of each place', async () => {
    const [ada, ben] = [await person(), await person()];
    const id = await ada.user.make('/channels', { name: 'Us', members: [ben.user.id] });
    await ada.encryption.enable(id);
    const keyOf = async () =>
      (await Chain.of((await ok(ada.user.get(`/chains/${id}`))).links)).roster.pubkey;
    const known = await keyOf();
    loseAnswers();
    await expect(ada.encryption.renew()).rejects.toMatchObject({ status: 0 });
    front.lies.clear();
    await restarted(ada).encryption.status();
    await eventually(async () => expect(await keyOf()).not.toBe(known));
  });

  it('to a second request for pairing leaves the first answer usable', async () => {
    const ada = await person();
    const phone = deviceOf(await ada.user.anotherSession());
    await phone.encryption.requestPairing();
    const code = await ada.encryption.pair(phone.user.sessionId);
    const fetching = jest.spyOn(globalThis, 'fetch').mockRejectedValueOnce(new Error('Offline'));
    await expect(phone.encryption.requestPairing()).rejects.toMatchObject({ status: 0 });
    fetching.mockRestore();

    expect((await deviceOf(phone.user).encryption.status()).awaitsCode).toBe(false);
    const after = restarted(phone);
    await after.encryption.finishPairing(code);
    expect(await stateOf(after)).toBe('trusted');
  });
});

it('publishes nothing that it could not store', async () => {
  const ada = await person();
  const before = await ok(ada.user.get('/keys'));
  ada.keyStore.set = () => Promise.reject(new Error('The disk is full'));
  for (const change of Object.values(CHANGES))
    await expect(change(ada)).rejects.toThrow('The disk is full');
  expect(await ok(ada.user.get('/keys'))).toEqual(before);
});

it('keeps the key and the code when a change is refused', async () => {
  const ada = await person();
  await ada.encryption.recover(ada.code);
  await expect(ada.encryption.startOver('wrong')).rejects.toMatchObject({ status: 401 });
  const { state, newRecoveryCode } = await restarted(ada).encryption.status();
  expect([state, newRecoveryCode, await opens(ada, ada.code)]).toEqual([
    'trusted',
    undefined,
    true,
  ]);
});

it("neither uses nor overwrites another account's key", async () => {
  const ada = await person();
  const own = structuredClone(ada.keyStore.get('secret own key'));
  const ben = deviceOf(await instance.signUp(), ada.keyStore);
  for (const name of ['status', 'setUp', 'renew', 'replaceRecoveryCode'])
    await expect(ben.encryption[name]()).rejects.toThrow('another account');
  expect((await ok(ben.user.get('/keys'))).generations).toEqual([]);
  expect(ada.keyStore.get('secret own key')).toEqual(own);
});

it('takes no earlier key or code back on a receipt, and no forged receipt', async () => {
  const ada = await person();
  const sent = () =>
    JSON.parse(/\{.*/.exec(front.heard.findLast((each) => /^PUT \S*keys /.test(each)))[0]);
  for (const change of Object.values(CHANGES)) {
    const old = { ...sent(), replace: false, receipt: (await ok(ada.user.get('/keys'))).receipt };
    const code = await change(ada);
    expect((await ada.user.put('/keys', old)).status).toBe(409);
    expect(
      await ada.user.put('/keys', { ...old, receipt: { ...old.receipt, time: Date.now() + 1 } }),
    ).toMatchObject(invalidField('receipt'));
    expect(await opens(ada, code)).toBe(true);
  }
});

it('gives a restored instance the present key and code, whichever device is back first', async () => {
  const stories = [];
  for (const change of Object.values(CHANGES)) {
    const laptop = await person();
    const [asleep, phone] = [
      deviceOf(await laptop.user.anotherSession()),
      deviceOf(await laptop.user.anotherSession()),
    ];
    for (const each of [asleep, phone]) await each.encryption.recover(laptop.code);
    stories.push({ change, laptop, asleep, phone });
  }
  const [watcher, late, keyless] = [await person(), await person(), await instance.signUp()];
  const archive = join(tempFolder(), 'backup.tar.gz');
  expect((await instance.cli(['backup', archive])).status).toBe(0);

  for (const story of stories) {
    story.between = await story.change(story.phone);
    await story.laptop.encryption.recover(story.between);
    story.present = await story.laptop.encryption.replaceRecoveryCode();
  }
  // This one only hears of a code that another device has made.
  const unheld = await restarted(watcher).encryption.replaceRecoveryCode();
  await watcher.encryption.status();
  // This one misses two codes, and makes a third after the restore.
  const absent = restarted(late);
  await absent.encryption.replaceRecoveryCode();
  const missed = await absent.encryption.replaceRecoveryCode();
  const newcomer = deviceOf(keyless);
  const first = await newcomer.encryption.setUp();

  await instance.stop();
  rmSync(join(instance.folder, 'data'), { recursive: true });
  expect(await instance.cli(['restore', archive])).toMatchObject({ status: 0 });
  await instance.start();

  for (const [{ user }, code] of [
    [stories[0].laptop, stories[0].present],
    [newcomer, first],
  ])
    await expect(deviceOf(user).encryption.recover(code)).rejects.toThrow(
      /restored from a backup.*a device that has your key/,
    );
  for (const { laptop, asleep, phone, between, present } of stories) {
    await asleep.encryption.status();
    // The replaced code must not put the key of the backup in place of a later one.
    await expect(phone.encryption.recover(laptop.code)).rejects.toEqual(failure('wrong-code'));
    await laptop.connect();
    await eventually(async () => expect(await opens(laptop, present)).toBe(true));
    for (const each of [asleep, phone]) await each.encryption.status();
    expect([
      await opens(laptop, laptop.code),
      await opens(laptop, between),
      await opens(laptop, present),
      await stateOf(phone),
    ]).toEqual([false, false, true, 'trusted']);
  }
  const latest = await late.encryption.replaceRecoveryCode();
  for (const each of [watcher, absent, newcomer]) await each.encryption.status();
  expect([await opens(watcher, watcher.code), await opens(watcher, unheld)]).toEqual([false, true]);
  expect([await opens(late, missed), await opens(late, latest)]).toEqual([false, true]);
  expect(await opens(newcomer, first)).toBe(true);
});
