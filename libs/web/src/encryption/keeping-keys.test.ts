import { Client } from '@eludris/client';
import {
  describeWith,
  eventually,
  launchChromium,
  ok,
  startInstance,
  TestUser,
  Visitor,
} from '@eludris/testing';

describeWith(['chromium'], "the user's key in the web client", () => {
  let instance, browser;
  const visitors = [];
  beforeAll(async () => {
    [instance, browser] = await Promise.all([startInstance(), launchChromium()]);
  });
  afterEach(async () => {
    const done = visitors.splice(0);
    for (const { page } of done) await page.context().close();
    expect(done.flatMap(({ faults }) => faults)).toEqual([]);
  });

  async function open(route, user, prepare) {
    const url = `${instance.oprish.url}/app#/${route}`;
    visitors.push(await Visitor.open(browser, url, user, { prepare }));
    return visitors.at(-1);
  }
  const clientOf = ({ token }) => new Client(instance.oprish.url, { token });
  const codeOn = ({ page }) => page.locator('code[aria-label="Recovery code"]').innerText();
  const storedIn = ({ page }) =>
    page.evaluate(async () => {
      const done = (request) =>
        new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const store = (await done(indexedDB.open('eludris-keys-1')))
        .transaction('keys')
        .objectStore('keys');
      const [names, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
      return Object.fromEntries(
        names.map((name, at) => [name.split(' ').slice(2).join(' '), values[at]]),
      );
    });
  const secretsIn = async (visitor) =>
    Object.keys(await storedIn(visitor)).filter((name) => name.startsWith('secret '));
  const sessionsOf = async (user) => (await ok(user.get('/keys'))).sessions;

  async function withKey(prepare) {
    const user = await instance.signUp();
    const visitor = await open('settings/encryption', user, prepare);
    await visitor.press('Set up encryption');
    const code = await codeOn(visitor);
    await visitor.press('I have kept it');
    await visitor.sees('This device has your key');
    return { user, visitor, code };
  }

  it('outlives a session that is ended elsewhere, locked against everyone else', async () => {
    const { user, visitor } = await withKey((page) =>
      page.addInitScript(() => {
        navigator.storage.persist = async () => Boolean(sessionStorage.setItem('asked', 'yes'));
      }),
    );
    await visitor.sees('has not promised to keep your key');
    expect(await visitor.audit('not-persistent')).toEqual([]);
    await visitor.go('');
    await visitor.page.evaluate('sessionStorage.clear()');
    await visitor.page.reload();
    await visitor.page.waitForFunction(() => sessionStorage.getItem('asked'));
    const { seed } = (await storedIn(visitor))['secret own key'];

    await ok(
      user.patch('/users', { password: TestUser.password, new_password: TestUser.password }),
    );
    await visitor.sees('keeps your encryption key for your next log-in');
    await eventually(async () =>
      expect(await secretsIn(visitor)).toEqual(['secret locked own key']),
    );
    expect(JSON.stringify(await storedIn(visitor))).not.toContain(seed);

    const other = await instance.signUp();
    await visitor.logIn(other.username);
    await visitor.go('settings/encryption');
    await visitor.sees('With a key of your own');
    await visitor.go('settings');
    await visitor.press('Log out');
    await visitor.logIn(user.username);
    await visitor.go('settings/encryption');
    await visitor.sees('This device has your key');
    expect((await storedIn(visitor))['secret own key'].seed).toBe(seed);
    expect(await secretsIn(visitor)).toEqual(['secret own key']);
  });

  it('leaves with its last device only for a code that works, or a new one', async () => {
    const { user, visitor, code } = await withKey();
    await visitor.go('settings');
    await visitor.press('Log out');
    await visitor.sees('The only copy of your key');
    await visitor.submit('Log out', { 'Recovery code': '0'.repeat(32) });
    await visitor.sees('That is not the recovery code');
    expect(await visitor.audit('last-copy')).toEqual([]);
    await visitor.press('Cancel');
    expect(await sessionsOf(user)).toHaveLength(2);

    await visitor.press('Log out');
    await visitor.sees('The only copy of your key');
    await visitor.press('I lost it. Make a new code');
    const newCode = await codeOn(visitor);
    expect(await visitor.audit('last-copy-new-code')).toEqual([]);
    await visitor.press('I have kept it');
    await visitor.confirm();
    await visitor.sees(/^You have been logged out.$/);
    await eventually(async () => expect(await secretsIn(visitor)).toEqual([]));

    await visitor.logIn(user.username);
    await visitor.go('settings/encryption');
    await visitor.submit('Recover', { 'Recovery code': code });
    await visitor.sees('That is not the recovery code');
    await visitor.submit('Recover', { 'Recovery code': newCode });
    await visitor.sees('This device has your key');

    await clientOf(user).encryption.recover(newCode);
    await visitor.go('settings');
    await visitor.press('Log out');
    await visitor.sees('You have 1 other session with it');
    expect(await visitor.audit('not-last-copy')).toEqual([]);
  });

  it('is fetched before the last device that has it is logged out from here', async () => {
    const user = await instance.signUp();
    const code = await clientOf(user).encryption.setUp();
    const visitor = await open('settings/security', user);
    const unlock = visitor.page.getByRole('button', { name: 'Unlock', exact: true });
    await visitor.sees('Two-factor log-in');
    if (await unlock.isVisible())
      await visitor.submit('Unlock', { 'Current password': TestUser.password });
    for (const step of [
      () => visitor.press('End session'),
      () => visitor.press('Set up two-factor log-in'),
      () => visitor.submit('Save account', { 'New password': 'another password' }),
    ]) {
      await step();
      await visitor.sees('This logs out the last device that has your encryption key');
      await visitor.press('Cancel');
    }
    await visitor.sees('Nothing was saved');
    expect(await sessionsOf(user)).toHaveLength(2);

    await visitor.press('Save account');
    await visitor.sees('This logs out the last device');
    expect(await visitor.audit('ending-last-holder')).toEqual([]);
    await visitor.submit('Change the password', { 'Recovery code': code });
    await visitor.sees(/^Saved$/);
    expect((await user.get('/keys')).status).toBe(401);
    expect(await secretsIn(visitor)).toEqual(['secret own key']);
  });

  it('shows a new code until it is kept, also if the tab closed before the answer came', async () => {
    const { user, visitor } = await withKey();
    const sent = new Promise((resolve) => {
      void visitor.page.route('**/v0.4/keys', (route) =>
        route.request().method() === 'PUT' ? resolve(route.fetch()) : route.continue(),
      );
    });
    await visitor.press('I lost a device');
    await visitor.submit('Make a new key');
    expect((await sent).status()).toBe(204);
    await visitor.page.goto('about:blank');
    await visitor.go('');
    await visitor.sees('You have a new recovery code');
    expect(await visitor.audit('unkept-code')).toEqual([]);
    await visitor.press('Show it and keep it');
    await clientOf(user).encryption.recover(await codeOn(visitor));
    await visitor.press('I have kept it');
    await visitor.page.waitForURL(/#\/$/);
    expect(await secretsIn(visitor)).toEqual(['secret own key']);
  });

  it('stops asking in a second tab once the code is kept in the first', async () => {
    const { visitor } = await withKey();
    await visitor.press('I lost my recovery code');
    await visitor.confirm();
    await codeOn(visitor);
    const tab = await visitor.page.context().newPage();
    await tab.goto(`${instance.oprish.url}/app#/`);
    const banner = tab.getByText('You have a new recovery code');
    await banner.waitFor();
    await visitor.press('I have kept it');
    await banner.waitFor({ state: 'detached' });
  });

  it("ends a lost device's session along with its key", async () => {
    const { user, visitor } = await withKey();
    await visitor.sees(/Since .*, from 127\.0\.0\.1/);
    await visitor.press('I lost a device');
    await visitor.page.getByRole('checkbox', { name: /Since .*, from 127\.0\.0\.1/ }).check();
    expect(await visitor.audit('lost-device')).toEqual([]);
    await visitor.submit('Make a new key', { Password: 'not the one' });
    await visitor.sees('That password is wrong');
    expect((await ok(user.get('/keys'))).generations).toHaveLength(1);
    await visitor.submit('Make a new key', { Password: TestUser.password });
    await codeOn(visitor);
    expect((await user.get('/keys')).status).toBe(401);
    expect((await storedIn(visitor))['secret own key'].generations).toHaveLength(2);
  });

  it('leads back to the conversation once it is recovered', async () => {
    const user = await instance.signUp();
    const client = clientOf(user);
    const code = await client.encryption.setUp();
    const { id, general } = await user.createSphere({ private: true });
    await client.encryption.enable(id);
    await client.send(general, 'hush');
    const visitor = await open(`c/${general}`, user);
    await visitor.press('Get your key');
    await visitor.submit('Recover', { 'Recovery code': code });
    await visitor.message('hush').waitFor();
  });

  it("lets the user dismiss the news that a verified friend's number has changed", async () => {
    const [{ user, visitor }, friend] = [await withKey(), await instance.signUp()];
    const theirs = clientOf(friend);
    await theirs.encryption.setUp();
    const id = await friend.make('/channels', { name: 'Us', members: [user.id] });
    await theirs.encryption.enable(id);
    await visitor.go(`c/${id}`);
    await visitor.press('Encrypted');
    await visitor.sees('Can read (2)');
    await visitor.press(`Safety number with ${friend.username}`);
    await visitor.press('It is the same');
    await visitor.sees(/^verified$/);
    for (let left = 2; left > 0; left--) await visitor.press('Close');
    await theirs.encryption.renew();
    await visitor.press('Dismiss');
    await visitor.page.getByText('Your safety number with').waitFor({ state: 'detached' });
    expect((await storedIn(visitor))[`user ${friend.id}`]).toMatchObject({
      verified: false,
      wasVerified: false,
    });
  });

  it('is not published by a browser that cannot store it', async () => {
    const user = await instance.signUp();
    const visitor = await open('settings/encryption', user, (page) =>
      page.addInitScript(() => {
        IDBObjectStore.prototype.put = () => {
          throw new DOMException('Full', 'QuotaExceededError');
        };
      }),
    );
    await visitor.press('Set up encryption');
    await visitor.sees('This browser cannot store a new key');
    expect((await ok(user.get('/keys'))).generations).toEqual([]);
  });

  it("offers someone's other key apart from their safety number", async () => {
    const [user, friend] = [await instance.signUp(), await instance.signUp()];
    const [own, theirs] = [clientOf(user), clientOf(friend)];
    const code = await own.encryption.setUp();
    await theirs.encryption.setUp();
    const id = await user.make('/channels', { name: 'Us', members: [friend.id] });
    await own.encryption.enable(id);
    await theirs.send(id, 'Long ago');
    await theirs.encryption.startOver(TestUser.password);
    await own.encryption.accept(friend.id);
    await own.encryption.letIn(id, [friend.id]);

    const visitor = await open('settings/encryption', user);
    await visitor.submit('Recover', { 'Recovery code': code });
    await visitor.sees('This device has your key');
    await visitor.go(`c/${id}`);
    await visitor.message('Long ago').getByText('signed with an earlier key').waitFor();
    await visitor.press('Encrypted');
    await visitor.sees('Can read (2)');
    await visitor.press(`Safety number with ${friend.username}`);
    await visitor.press('It is the same');
    await visitor.sees('1 other key');
    await visitor.message('Long ago').waitFor({ state: 'detached' });
    expect(await visitor.audit('other-keys')).toEqual([]);
    await visitor.press('Show those messages');
    await visitor.confirm();
    await visitor.message('Long ago').getByText('signed with an earlier key').waitFor();
  });

  it("hides what the user's own earlier key has signed until they claim it", async () => {
    const [user, friend] = [await instance.signUp(), await instance.signUp()];
    const [own, theirs] = [clientOf(user), clientOf(friend)];
    for (const each of [own, theirs]) await each.encryption.setUp();
    const id = await friend.make('/channels', { name: 'Us', members: [user.id] });
    await theirs.encryption.enable(id);
    await own.send(id, 'Long ago');
    const code = await own.encryption.startOver(TestUser.password);
    await theirs.encryption.accept(user.id);
    await theirs.encryption.letIn(id, [user.id]);

    const visitor = await open('settings/encryption', user);
    await visitor.submit('Recover', { 'Recovery code': code });
    await visitor.sees('This device has your key');
    await visitor.go(`c/${id}`);
    await visitor.sees('a key that you have not accepted');
    await visitor.press('Check that key');
    await visitor.sees('someone is posing as you');
    expect(await visitor.audit('own-other-keys')).toEqual([]);
    await visitor.press('Keep them hidden');
    await visitor.page.getByText('Check that key').waitFor({ state: 'detached' });
    await visitor.press('Encrypted');
    await visitor.sees('Can read (2)');
    await visitor.press('Other keys');
    await visitor.sees('1 other key');
    await visitor.press('Show those messages');
    await visitor.confirm();
    await visitor.message('Long ago').getByText('signed with an earlier key').waitFor();
  });

  it.each([
    [
      'Ed25519',
      /This browser is too old for encryption/,
      () => {
        const { importKey } = SubtleCrypto.prototype;
        SubtleCrypto.prototype.importKey = function (...given) {
          return given[2] === 'Ed25519'
            ? Promise.reject(new DOMException('Unrecognized name', 'NotSupportedError'))
            : importKey.apply(this, given);
        };
      },
    ],
    [
      'a secure context',
      /only over HTTPS/,
      () => {
        delete Crypto.prototype.subtle;
        delete Navigator.prototype.storage;
      },
    ],
  ])('says so in a browser without %s', async (name, words, cripple) => {
    const user = await instance.signUp();
    const client = clientOf(user);
    await client.encryption.setUp();
    const { id, general } = await user.createSphere({ private: true });
    await client.encryption.enable(id);
    await client.send(general, 'hush');
    const visitor = await open(`c/${general}`, user, (page) => page.addInitScript(cripple));
    for (const part of ['.message .unopened.muted', '.obstacle'])
      await visitor.page.locator(part, { hasText: words }).waitFor();
    await visitor.composer.waitFor({ state: 'hidden' });
    if (name === 'Ed25519') expect(await visitor.audit('too-old')).toEqual([]);
    await visitor.go('settings/encryption');
    await visitor.page.getByRole('alert').filter({ hasText: words }).waitFor();
  });
});
