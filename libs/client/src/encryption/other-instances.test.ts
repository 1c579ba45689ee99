import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, ok, onCleanUp, Site, tempFolder } from '@eludris/testing';
import { Client } from '../index';
import { storeOfHost } from './host-store';

const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });

describe('on a host', () => {
  let home, host, ada, owner, ownerId, sphere, keyStore, storeless;

  function deviceOf(options = {}) {
    const client = new Client(home.instance.oprish.url, { token: ada.token, ...options });
    onCleanUp(() => client.disconnect());
    return client;
  }

  /** Release 0.2.0 wrote the same entries, but for these. */
  const asReleased = (store) => new Map([...store].filter(([name]) => !name.startsWith('host ')));
  const leaks = () =>
    [home, host]
      .flatMap(({ front }) => front.passed)
      .filter(({ path, body }) => `${path} ${body}`.includes('hush'));

  beforeAll(async () => {
    [home, host] = await Promise.all([Site.start(), Site.start()]);
    const user = await host.signUp('owner');
    [ada, ownerId, keyStore] = [await home.signUp('ada'), user.id, new Map()];
    owner = new Client(host.instance.oprish.url, { token: user.token });
    storeless = deviceOf();
    await owner.encryption.setUp();
    await storeless.encryption.recover(await deviceOf({ keyStore }).encryption.setUp());
    sphere = await user.createSphere();
    await ok(host.for(ada).get(`/spheres/${sphere.id}/join`));
    const { id } = await ok(host.for(ada).get('/users/@me'));
    await eventually(async () =>
      expect((await owner.api.getUserKeys({ user: id })).generations).toHaveLength(1),
    );
    await ok(user.patch(`/spheres/${sphere.id}`, { private: true }));
    await owner.encryption.enable(sphere.id);
  });

  it('a new client sends nothing readable', async () => {
    const there = () => deviceOf().external(host.host);
    await there().upload(new File(['hush'], 'hush.txt'), { channelId: sphere.general });
    await expect(there().send(sphere.general, 'hush')).rejects.toEqual(failure('needs-key'));
    expect(await there().api.searchMessages({ channelId: sphere.general, query: 'hush' })).toEqual(
      [],
    );
    expect(leaks()).toEqual([]);
  });

  it('an invite lets in a key that the host has not heard of yet', async () => {
    const { code } = await owner.api.createInvite({ sphere: sphere.id, body: {} });
    const secret = await owner.encryption.inviteSecret(sphere.id, code);
    const newcomer = deviceOf({ token: (await home.signUp('newcomer')).token });
    const there = newcomer.external(host.host);
    await there.api.acceptInvite({ code });
    const release = host.front.hold(/\/this\/visitors$/);
    try {
      await newcomer.encryption.setUp();
      await there.encryption.join(sphere.id, secret);
    } finally {
      release();
    }
    const { id: userId } = await there.api.getUser({ user: '@me' });
    expect((await owner.encryption.place(sphere.id)).members).toContainEqual(
      expect.objectContaining({ userId }),
    );
  });

  it('that has taken another name, all that was pinned still holds', async () => {
    const channelId = sphere.general;
    const { id: messageId } = await owner.send(channelId, 'hush first');
    const first = await ok(host.for(ada).get(`/channels/${channelId}/messages/${messageId}`));
    await owner.api.patchMessage({ channelId, messageId, body: { content: 'hush second' } });
    for (const client of [deviceOf({ keyStore }), storeless]) {
      const { api, encryption } = client.external(host.host);
      await encryption.verify(ownerId, (await encryption.contact(ownerId)).safetyNumber);
      expect(await api.getMessages({ channelId })).toMatchObject([{ content: 'hush second' }]);
    }
    const [upgradedBefore, upgradedAfter] = [asReleased(keyStore), asReleased(keyStore)];
    await deviceOf({ keyStore: upgradedBefore }).external(host.host).encryption.contact(ownerId);

    const [archive, oldName] = [join(tempFolder(), 'backup.tar.gz'), host.host];
    expect((await host.instance.cli(['backup', archive])).status).toBe(0);
    await host.stop();
    host.front.cutOff();
    host = await Site.prepare();
    expect((await host.instance.cli(['restore', archive])).status).toBe(0);
    await host.instance.query(
      `update messages set ciphertext = '${first.ciphertext}' where id = ${messageId}`,
    );
    await host.start();
    await eventually(async () =>
      expect(await ok(ada.get('/visits'))).toMatchObject([
        { instance: host.host, first_name: oldName },
      ]),
    );

    const stores = [keyStore, upgradedBefore, upgradedAfter];
    const moved = [...stores.map((each) => deviceOf({ keyStore: each })), storeless].map((client) =>
      client.external(host.host),
    );
    await moved[0].connect();
    for (const { api, encryption } of moved) {
      expect((await encryption.contact(ownerId)).state).toBe('verified');
      expect(encryption.isEncrypted(channelId)).toBe(true);
      expect((await api.getMessage({ channelId, messageId })).encryption).toMatchObject({
        status: 'rejected',
        reason: expect.stringMatching(/older text/),
      });
    }

    await host.instance.query('update spheres set encrypted = 0');
    for (const table of ['chain_links', 'chains'])
      await host.instance.query(`delete from ${table}`);
    for (const each of stores) {
      const there = deviceOf({ keyStore: each }).external(host.host);
      await there.send(channelId, 'hush').catch(() => undefined);
      expect((await there.encryption.place(channelId)).state).not.toBe('off');
    }
    expect(leaks()).toEqual([]);
  });

  it('whose new key is accepted, clients hear of that, and keep their pins', async () => {
    const client = deviceOf({ keyStore });
    await client.connect();
    await home.instance.query(`update peers set offered_key = '${'A'.repeat(43)}'`);
    const { output } = await home.instance.cli(['federation', 'list', '--json']);
    const [{ offered_fingerprint: fingerprint }] = JSON.parse(output).peers;
    await home.instance.cli(['federation', 'accept-key', '--', host.host, fingerprint]);
    await eventually(() => expect(client.state.visits).toMatchObject([{ fingerprint }]));
    const part = await storeOfHost(keyStore, client.state.visits[0]);
    expect(await part.get(`user ${ownerId}`)).toMatchObject({ verified: true });
  });
});

describe("a host's part of a store from release 0.2.0", () => {
  const { founder, friend } = JSON.parse(
    readFileSync('tools/api/releases/0.2.0/sqlite/devices.json', 'utf8'),
  );
  const entries = [founder, friend]
    .map(({ store }) => [...new Map(Array.isArray(store) ? store : Object.entries(store))])
    .find((all) => all.some(([name]) => name.startsWith('@')));
  const [, name] = /^@(\S+)/.exec(entries.find(([each]) => each.startsWith('@'))[0]);
  const stored = entries
    .filter(([each]) => each.includes(`@${name} `))
    .map(([each, value]) => [each.replace(`@${name} `, ''), value]);

  async function contentOf(store, visit) {
    const part = await storeOfHost(store, visit);
    return Promise.all([...(await part.keys())].map(async (each) => [each, await part.get(each)]));
  }

  it('is found whole under each later name, and under a later key', async () => {
    const store = new Map(entries);
    expect(stored.map(([each]) => each.replace(/ \d+$/, ''))).toEqual(
      expect.arrayContaining(['places', 'user', 'chain', 'seen', 'secret keys']),
    );
    for (const [instance, fingerprint] of [
      [name, 'A'],
      ['b.example', 'A'],
      ['b.example', 'B'],
      ['c.example', 'B'],
      [name, 'A'],
    ])
      expect(await contentOf(store, { instance, fingerprint })).toEqual(stored);
    expect(await contentOf(store, { instance: 'other.example', fingerprint: 'C' })).toEqual([]);
  });

  it("is not swapped for another host's", async () => {
    const store = new Map(entries);
    await storeOfHost(store, { instance: 'other.example', fingerprint: 'C' });
    await expect(storeOfHost(store, { instance: name, fingerprint: 'C' })).rejects.toEqual(
      failure('tampered'),
    );
  });

  it('is left alone where a later client has listed it in another format', async () => {
    const store = new Map([...entries, ['host key A', { version: 2 }]]);
    await expect(storeOfHost(store, { instance: name, fingerprint: 'A' })).rejects.toThrow(
      'format 2',
    );
  });
});
