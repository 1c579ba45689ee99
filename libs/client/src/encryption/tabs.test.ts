/** Two clients on one store, as a browser's tabs are. Each has started before the other learns something. */
import { ok, startCrookedFront, startInstance, TestUser } from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import { Client } from '../index';

let instance, front;
beforeAll(async () => {
  instance = await startInstance();
  front = await startCrookedFront(instance);
});
afterEach(() => front.lies.clear());

const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });

/** It copies its values, as a browser's database does. */
class Store extends Map {
  get = (name) => structuredClone(super.get(name));
  set = (name, value) => super.set(name, structuredClone(value));
}

function tabOf({ user, keyStore }) {
  const client = new Client(front.url, { token: user.token, keyStore, maxAttempts: 1 });
  return Object.assign(client, { user, keyStore, id: user.id });
}

const keyless = async () => tabOf({ user: await instance.signUp(), keyStore: new Store() });

async function person() {
  const client = await keyless();
  await client.encryption.setUp();
  return client;
}

async function groupOf(owner, ...others) {
  const id = await owner.user.make('/channels', {
    name: 'Us',
    members: others.map(({ id }) => id),
  });
  await owner.encryption.enable(id);
  return id;
}

const verify = async ({ encryption }, { id }) =>
  encryption.verify(id, (await encryption.contact(id)).safetyNumber);

it.each([
  ['has a key', person],
  ['has never met encryption', keyless],
])('a tab that %s writes no plain text where another has seen encryption', async (_how, make) => {
  const [ada, ben] = [await make(), await person()];
  const id = await ben.user.make('/channels', { name: 'Us', members: [ada.id] });
  const other = tabOf(ada);
  await other.send(id, 'Before');
  await ben.encryption.enable(id);
  await ada.api.getChannel({ channelId: id });

  await instance.query(`update channels set encrypted = 0 where id = ${id}`);
  await instance.query(`delete from chains where place_id = ${id}`);
  await other.send(id, `hush ${id}`).catch(() => undefined);
  expect(front.heard.filter((each) => each.includes(`hush ${id}`))).toEqual([]);
  expect(other.encryption.isEncrypted(id)).toBe(true);
});

it('no tab forgets that a channel has keys of its own', async () => {
  const [ada, ben] = [await person(), await person()];
  const { id, general } = await ada.user.createSphere({ private: true });
  await ada.encryption.enable(id);
  const other = tabOf(ada);
  await other.send(general, 'For all');
  const rule = `/channels/${general}/permissions/default`;
  await ok(ada.user.put(rule, { allow: 0, deny: PERMISSIONS.ViewChannel }));
  await ada.encryption.enable(general);
  await groupOf(other, ben);

  await ok(ada.user.put(rule, { allow: 0, deny: 0 }));
  await instance.query(`update channels set encrypted = 0 where id = ${general}`);
  for (const tab of [tabOf(ada), other])
    expect((await tab.encryption.place(general)).placeId).toBe(general);
});

it("a tab takes another's word on a contact, and does not undo it", async () => {
  const [ada, ben] = [await person(), await person()];
  const [id, other] = [await groupOf(ada, ben), tabOf(ada)];
  await other.send(id, 'Before');
  await verify(ada, ben);
  expect((await other.encryption.place(id)).members).toContainEqual(
    expect.objectContaining({ userId: ben.id, isVerified: true }),
  );
  await other.encryption.accept(ben.id);
  expect((await tabOf(ada).encryption.contact(ben.id)).state).toBe('verified');

  await ben.encryption.startOver(TestUser.password);
  await ada.encryption.accept(ben.id);
  await other.send(id, 'After');
  expect((await ben.api.getMessages({ channelId: id })).at(-1).content).toBe('After');
});

it('a tab seals nothing to a key that another knows to be replaced', async () => {
  const [ada, ben] = [await person(), await person()];
  const [id, other] = [await groupOf(ada, ben), tabOf(ada)];
  await other.send(id, 'Before');
  const old = await ada.api.getUserKeys({ user: ben.id });
  front.lies.set(/GET .*\/chains$/, () => []);
  await ben.encryption.renew();
  await ada.encryption.contact(ben.id);

  front.lies.set(/GET .*\/users\/\d+\/keys$/, () => old);
  front.lies.set(/GET .*\/survey$/, (survey) => ({ ...survey, renewed: [] }));
  await expect(other.send(id, 'After')).rejects.toEqual(failure('tampered'));
});

it('a tab seals nothing to someone whom another has removed', async () => {
  const [ada, eve] = [await person(), await person()];
  const [id, other] = [await groupOf(ada, eve), tabOf(ada)];
  const { pubkey: known } = await other.send(id, 'Before');
  await ada.api.removeGroupMember({ channelId: id, user: eve.id });
  front.heard.length = 0;
  await other.send(id, 'After');
  const sent = front.heard.filter((each) => /^POST \S*messages /.test(each));
  expect(sent.map((each) => each.includes(known))).toEqual([false]);
});

it('no tab forgets an edit that another has read', async () => {
  const [ada, ben] = [await person(), await person()];
  const [channelId, other] = [await groupOf(ada, ben), tabOf(ada)];
  const { id: messageId, ciphertext } = await ben.send(channelId, 'First');
  await other.api.getMessages({ channelId });
  await ben.api.patchMessage({ channelId, messageId, body: { content: 'Second' } });
  await ada.api.getMessages({ channelId });
  await other.send(channelId, 'Something else');

  await instance.query(`update messages set ciphertext = '${ciphertext}' where id = ${messageId}`);
  expect((await tabOf(ada).api.getMessage({ channelId, messageId })).encryption).toMatchObject({
    status: 'rejected',
    reason: expect.stringMatching(/older text/),
  });
});
