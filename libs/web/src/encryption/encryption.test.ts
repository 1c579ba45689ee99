import { readFileSync } from 'node:fs';
import {
  describeWith,
  fixture,
  launchChromium,
  ok,
  startInstance,
  TestUser,
  Visitor,
} from '@eludris/testing';

// One story, in order, at the default rate limits.
describeWith(['chromium'], 'encryption in the web client', () => {
  let instance, browser, users, dm, ada, ben, phone, recoveryCode;
  const scripts = [];
  const open = (route, user, options) =>
    Visitor.open(browser, `${instance.oprish.url}/app#/${route}`, user, options);
  const textOf = (visitor, label) =>
    visitor.page.locator(`code[aria-label="${label}"]`).innerText();
  const secretsIn = ({ page }) =>
    page.evaluate(async () => {
      const done = (request) =>
        new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const db = await done(indexedDB.open('eludris-keys-1'));
      return (await done(db.transaction('keys').objectStore('keys').getAllKeys())).filter((key) =>
        key.includes(' secret '),
      );
    });

  beforeAll(async () => {
    instance = await startInstance({ settings: { rate_limit_multiplier: 1 } });
    users = [await instance.signUp('ada'), await instance.signUp('ben')];
    for (const [at, user] of users.entries())
      await ok(user.put(`/users/${users[1 - at].id}/friend`));
    dm = await users[0].make(`/users/${users[1].id}/dm`);
    await users[0].say(dm, 'Before');
    browser = await launchChromium();
    const prepare = (page) => page.on('request', (request) => scripts.push(request.url()));
    [ada, ben] = await Promise.all([
      open(`c/${dm}`, users[0], { prepare }),
      open(`c/${dm}`, users[1]),
    ]);
  });
  afterEach(() =>
    expect([ada, ben, phone].flatMap((visitor) => visitor?.faults ?? [])).toEqual([]),
  );

  async function setUp(visitor) {
    await visitor.go('settings/encryption');
    await visitor.press('Set up encryption');
    const code = await textOf(visitor, 'Recovery code');
    if (visitor === ada) expect(await ada.audit('recovery-code')).toEqual([]);
    await visitor.press('I have kept it');
    await visitor.go(`c/${dm}`);
    return code;
  }

  it('loads nothing until it is set up, and then offers itself to friends', async () => {
    await ada.message('Before').waitFor();
    const hasEngine = () => scripts.some((url) => url.includes('/engine-'));
    expect(hasEngine()).toBe(false);
    recoveryCode = await setUp(ada);
    expect(hasEngine()).toBe(true);
    await setUp(ben);
    await ada.sees('this DM can be encrypted');
    expect(await ada.audit('encryption-offer')).toEqual([]);
    await ada.press('Turn on encryption');
    await ada.confirm();
    for (const visitor of [ada, ben])
      await visitor.page.getByRole('button', { name: 'Encrypted', exact: true }).waitFor();
    for (const visitor of [ada, ben])
      await visitor.message('Before').getByText('not encrypted').waitFor();
  });

  it('sends, edits, replies, reacts, shows pictures and searches', async () => {
    const files = [
      { name: 'hush.jpg', mimeType: 'image/jpeg', buffer: fixture('media/portrait-gps.jpg') },
      { name: 'hush.svg', mimeType: 'image/svg+xml', buffer: fixture('media/script.svg') },
    ];
    await ada.page.locator('.composer input[type=file]').setInputFiles(files);
    await ada.say('hush frist');
    const picture = ben.message('hush frist').locator('img[src^="blob:"]');
    await picture.waitFor();
    expect(
      await picture.evaluate((image) => image.decode().then(() => image.naturalWidth)),
    ).toBeGreaterThan(0);
    const [download] = await Promise.all([
      ben.page.waitForEvent('download'),
      ben.press('hush.svg'),
    ]);
    expect(readFileSync(await download.path())).toEqual(files[1].buffer);

    await ada.useTool('hush frist', 'Edit');
    await ada.page.getByLabel('Edit message').fill('hush first');
    await ada.page.keyboard.press('Enter');
    await ben.useMenu('hush first', '👍');
    await ben.useTool('hush first', 'Reply');
    await ben.say('hush reply');
    await ada.message('hush reply').locator('.quote', { hasText: 'hush first' }).waitFor();
    await ada.page.reload();
    await ada.message('Before').getByText('not encrypted').waitFor();
    await ada.message('hush first').getByText('👍').waitFor();
    expect(await ada.audit('encrypted-dm')).toEqual([]);
    await ada.press('Search');
    await ada.page.getByLabel('Words').fill('reply');
    await ada.sees('1 found');
    await ada.sees('only what this page has loaded');
    await ada.press('Close');
    expect(
      JSON.stringify([
        await instance.query('select * from messages'),
        await instance.query('select * from files'),
      ]),
    ).not.toContain('hush');
  });

  it('shows several pictures in a grid', async () => {
    const buffer = fixture('media/plain.png');
    const files = ['a.png', 'b.png'].map((name) => ({ name, mimeType: 'image/png', buffer }));
    await ada.page.locator('.composer input[type=file]').setInputFiles(files);
    await ada.say('hush album');
    await ben.message('hush album').locator('.photos img[src^="blob:"]').nth(1).waitFor();
    expect(await ben.audit('encrypted-grid')).toEqual([]);
    await ada.useTool('hush album', 'Delete');
    await ada.confirm();
    await ben.message('hush album').waitFor({ state: 'detached' });
  });

  it('shows both the same safety number', async () => {
    const numbers = [];
    for (const [at, visitor] of [ada, ben].entries()) {
      await visitor.press('Encrypted');
      await visitor.sees('Can read (2)');
      if (visitor === ada) expect(await ada.audit('roster')).toEqual([]);
      await visitor.press(`Safety number with ${users[1 - at].username}`);
      numbers.push(await textOf(visitor, 'Safety number'));
      await visitor.sees('1 untrusted session');
      if (visitor === ada) expect(await ada.audit('safety-number')).toEqual([]);
      await visitor.press('It is the same');
      await visitor.sees(/^verified$/);
      for (let left = 2; left > 0; left--) await visitor.press('Close');
    }
    expect(numbers).toEqual([expect.stringMatching(/^(\d{5} ?){12}$/), numbers[0]]);
  });

  it('says what is not encrypted', async () => {
    await ada.press('Encrypted');
    const text = await ada.page.getByText('Only the people below').innerText();
    await ada.press('Close');
    expect(text).toContain('poll votes');
  });

  it('pairs a second device, which reads the whole history until it logs out', async () => {
    phone = await open(`c/${dm}`, users[0]);
    await phone.sees('This is encrypted. This device has no key to read it with.');
    await phone.composer.waitFor({ state: 'hidden' });
    expect(await phone.audit('needs-key')).toEqual([]);
    await phone.press('Get your key');
    await phone.press('Ask another device');
    await ada.press('Review');
    await ada.press('Pair this device');
    const code = await textOf(ada, 'Pairing code');
    expect([...(await ada.audit('pairing')), ...(await phone.audit('untrusted'))]).toEqual([]);
    await phone.submit('Pair', { 'Pairing code': code });
    for (const visitor of [phone, ada]) await visitor.message('hush reply').waitFor();
    expect(await phone.texts()).toEqual(['Before', 'hush first', 'hush reply']);

    expect(await secretsIn(phone)).not.toEqual([]);
    await phone.go('settings');
    await phone.press('Log out');
    await phone.confirm();
    await phone.sees('You have been logged out');
    while ((await secretsIn(phone)).length > 0);
    await phone.logIn(users[0].username);
    await phone.go('settings/encryption');
    await phone.submit('Recover', { 'Recovery code': recoveryCode });
    await phone.sees('This device has your key');
  });

  it('shuts a lost device out, and tells whoever had verified the old key', async () => {
    await ada.go('settings/encryption');
    await ada.press('I lost a device');
    await ada.submit('Make a new key');
    await textOf(ada, 'Recovery code');
    await ada.press('I have kept it');
    expect(await ada.audit('devices')).toEqual([]);
    await ben.say('hush later');
    await phone.go(`c/${dm}`);
    await phone.sees('You do not have the key for it');

    await ben.sees(/Your safety number with ada.* has changed/);
    await ben.page.reload();
    await ben.sees(/Your safety number with ada.* has changed/);
    expect(await ben.audit('verify-again')).toEqual([]);
    await ben.press('Verify again');
    await ben.press('It is the same');
    await ben.page.getByText('Your safety number with').waitFor({ state: 'detached' });
  });

  it('warns of a key that has changed, and lists its owner once', async () => {
    await phone.press('Get your key');
    await phone.press('Start over');
    await phone.submit('Make a new key', { Password: TestUser.password });
    await textOf(phone, 'Recovery code');
    await phone.press('I have kept it');
    await phone.sees('Nobody has let you into the roster yet');
    await ben.sees(/The key of ada.* has changed/);
    await ben.composer.waitFor({ state: 'hidden' });
    await ben.press('Encrypted');
    await ben.sees('Waiting to be let in (1)');
    const readers = await ben.page.getByRole('region', { name: 'Can read' }).innerText();
    expect(await ben.audit('roster-changed-key')).toEqual([]);
    await ben.press('Close');
    await ben.page.getByText('Check the new key').click();
    await ben.sees('may be posing as them');
    expect(await ben.audit('changed-key')).toEqual([]);
    await ben.press('Accept without comparing');
    await phone.message('hush later').waitFor();
    await phone.say('hush back');
    await ben.message('hush back').waitFor();
    expect(readers).toMatch(/Can read \(1\)/i);
    expect(readers).not.toMatch(/ada|verified/);
  });

  it('encrypts a sphere, and lets someone in by a link, who waits until a member is online', async () => {
    await ada.page.close();
    const { id, general } = await users[1].createSphere({
      name: 'Cellar',
      type: 'HYBRID',
      private: true,
    });
    await ben.go(`c/${general}`);
    await ben.press('Not encrypted');
    await ben.sees('Who would read (1)');
    await ben.press('Turn on encryption');
    await ben.confirm();
    await ben.sees('Can read (1)');
    await ben.press('Close');
    await ben.press('Invite people');
    await ben.press('Create link');
    const link = await ben.page.getByLabel('Invite link').inputValue();
    await ben.press('Close');
    await ben.go(`c/${id}`);
    await ben.press('New post');
    await ben.submit('Post', { Title: 'hush title' });
    await ben.page.locator('h2.title', { hasText: 'hush title' }).waitFor();
    await ben.page.goto('about:blank');

    await phone.page.goto(link);
    await phone.press('Join');
    await phone.sees('Waiting for a member to come online');
    await phone.go(`c/${id}`);
    await phone.sees('An encrypted post');
    expect(await phone.audit('waiting-for-keys')).toEqual([]);
    await ben.go(`c/${dm}`);
    await phone.sees('hush title');
  });
});
