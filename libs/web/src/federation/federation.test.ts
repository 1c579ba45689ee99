import { Client } from '@eludris/client';
import {
  describeWith,
  eventually,
  launchChromium,
  ok,
  onCleanUp,
  Site,
  Visitor,
} from '@eludris/testing';

const PICTURE = 'libs/testing/fixtures/media/plain.png';

// One story, in order. Ada visits the sphere that Ben has on his own instance.
describeWith(['chromium'], 'another instance in the web client', () => {
  let home, host, users, garden, own, ada, ben;
  const requested = [];
  const rail = (name) => ada.page.locator('.rail').getByRole('link', { name });

  beforeAll(async () => {
    let browser;
    [home, host, browser] = await Promise.all([
      Site.start(),
      Site.start({ path: '/our/chat', settings: { instance_name: 'Allotments' } }),
      launchChromium(),
    ]);
    users = { ada: await home.signUp('ada'), ben: await host.signUpAdmin() };
    garden = await users.ben.createSphere({ slug: 'garden', name: 'Garden', type: 'HYBRID' });
    own = await users.ada.createSphere({ name: 'Kitchen' });
    const prepare = (page) => page.on('request', (request) => requested.push(request.url()));
    [ada, ben] = await Promise.all([
      Visitor.open(browser, `${home.front.url}/app#/spheres`, users.ada, { prepare }),
      Visitor.open(browser, `${host.front.url}/app#/c/${garden.general}`, users.ben),
    ]);
  });
  afterEach(() => expect([...ada.faults, ...ben.faults]).toEqual([]));

  it('is joined by its invite link, and appears beside her own spheres', async () => {
    const { code } = await ok(users.ben.post('/spheres/garden/invites'));
    await ada.submit('Open invite', { 'Link or code': `${host.front.url}/app#/invite/${code}` });
    await ada.sees(`1 member on ${host.host}`);
    expect(await ada.audit('federation-join')).toEqual([]);
    await ada.press('Join');
    await rail(`Garden on ${host.host}`).waitFor();
    await rail('Kitchen').waitFor();
    await ada.go(`@${host.host}/c/${garden.general}`);
    await ada.composer.waitFor();
  });

  it('lets the two chat and share a picture, and never shows the host her browser', async () => {
    await ada.page.locator('input[type=file]').setInputFiles(PICTURE);
    await ada.say('Look at <b>this</b>');
    await ben.page.locator('input[type=file]').setInputFiles(PICTURE);
    await ben.say('And at this');
    for (const each of [ada, ben])
      for (const text of ['Look at <b>this</b>', 'And at this']) {
        const picture = each.message(text).locator('.media img');
        await eventually(async () =>
          expect(await picture.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0),
        );
      }
    expect(await ben.message('Look at').innerText()).toContain(home.host);
    expect(await ada.audit('federation-chat')).toEqual([]);
    expect(await ben.audit('federation-hosting')).toEqual([]);
    const { oprish, effis } = host.instance;
    const hosts = [host.front.url, oprish.url, effis.url].map((url) => new URL(url).host);
    expect(requested.filter((url) => hosts.includes(new URL(url).host))).toEqual([]);
  });

  it('counts a mention there while she is at home, also after a reload', async () => {
    await ada.go(`c/${own.general}`);
    await ada.say('At home');
    await ada.message('At home').waitFor();
    const { id } = await ok(host.for(users.ada).get('/users/@me'));
    await users.ben.say(garden.general, `Come back <@${id}>`);
    const counts = () => eventually(async () => expect(await ada.page.title()).toMatch(/^\(1\)/));
    await counts();
    await ada.page.reload();
    await counts();
    expect(await ada.texts()).toEqual(['At home']);
    await ada.go(`@${host.host}/c/${garden.general}`);
    await ada.message('Come back').waitFor();
  });

  it('leads from a search hit and from a link to the message there', async () => {
    const { id } = await users.ben.say(garden.general, 'The rhubarb is up');
    async function expectArrival() {
      await ada.page.locator('.aimed-at', { hasText: 'rhubarb' }).waitFor({ timeout: 10_000 });
      expect(new URL(ada.page.url()).hash).toBe(`#/@${host.host}/c/${garden.general}`);
    }
    await eventually(async () =>
      expect(await ok(users.ben.get(`/spheres/${garden.id}/search?query=rhubarb`))).toHaveLength(1),
    );
    await ada.press('Search');
    await ada.page.getByLabel('Words').fill('rhubarb');
    await ada.press('Jump');
    await expectArrival();

    // As "Copy link" gives it, and from the address bars of visitors from here and from elsewhere.
    const path = `c/${garden.general}/${id}`;
    for (const link of [
      `${host.front.url}/app#/${path}`,
      `${home.front.url}/app#/@${host.host}/${path}`,
      `https://third.example/app#/@${host.host}/${path}`,
    ]) {
      await users.ada.say(own.general, `See ${link}`);
      await ada.go(`c/${own.general}`);
      const anchor = ada.message(link).locator('.markdown a');
      expect(await anchor.getAttribute('href')).toBe(`#/@${host.host}/${path}`);
      await anchor.click();
      await expectArrival();
    }
  });

  it('says that the host is away, and sends what she wrote meanwhile once it is back', async () => {
    await host.stop();
    await ada.say('While you were out');
    await ada.sees(`${host.host} is away`);
    expect(await ada.audit('federation-away')).toEqual([]);
    await ada.go(`c/${own.general}`);
    await ada.page.reload();
    await rail(/Garden on .*away/).waitFor();
    await ada.say('Still at home');
    await ada.message('Still at home').waitFor();
    await host.start();
    await ben.message('While you were out').waitFor();
  });

  it('befriends and messages name@host', async () => {
    await ben.go('');
    await ben.submit('Send request', { 'Add a friend by username': users.ada.handle });
    await ada.go('');
    await ada.press('Accept');
    await ben.page.getByRole('heading', { name: 'Friends', level: 2 }).waitFor();
    expect(await ben.audit('federation-friends')).toEqual([]);
    await ben.press('Message');
    await ben.say('Between us');
    await ada.press('Message');
    await ada.message('Between us').waitFor();
  });

  it('is left, and joined again by sphere@host', async () => {
    await ada.go('spheres');
    await ada.press(`Leave ${host.host}`);
    await ada.confirm();
    await rail(/Garden/).waitFor({ state: 'detached' });
    await eventually(async () =>
      expect(await ok(users.ben.get('/spheres/garden/members'))).toHaveLength(1),
    );
    await ada.submit('Open invite', { 'Link or code': `garden@${host.host}` });
    await ada.press('Join');
    await rail(/Garden/).waitFor();
  });

  it("lets her into an encrypted sphere by an admin's link, pasted or in a message", async () => {
    const admin = new Client(host.instance.oprish.url, { token: users.ben.token });
    await admin.encryption.setUp();
    await admin.connect();
    onCleanUp(() => admin.disconnect());
    await ada.go('settings/encryption');
    await ada.press('Set up encryption');
    await ada.press('I have kept it');
    async function vault(name) {
      const { id: sphere, general } = await users.ben.createSphere({ name, private: true });
      await admin.encryption.enable(sphere);
      await admin.send(general, `Inside ${name}`);
      const { code } = await admin.api.createInvite({ sphere, body: {} });
      const secret = await admin.encryption.inviteSecret(sphere, code);
      return { code, link: `${host.front.url}/app#/invite/${code}/${secret}` };
    }

    await ada.go('spheres');
    await ada.submit('Open invite', { 'Link or code': (await vault('Shed')).link });
    await ada.press('Join');
    await ada.message('Inside Shed').waitFor();

    // Here she is a member already, who waits for the key.
    const { code, link } = await vault('Loft');
    await ok(host.for(users.ada).post(`/invites/${code}`));
    await rail(/Loft/).waitFor();
    await users.ada.say(own.general, `Come to ${link}.`);
    await ada.go(`c/${own.general}`);
    await ada.message('Come to').locator('.markdown a').click();
    await ada.press('Open');
    await ada.message('Inside Loft').waitFor();
    await ada.composer.fill('hush unsent');
  });

  it('is shown to its admin, who blocks the home', async () => {
    await ben.go('admin');
    await ben.press('Federation');
    await ben.sees('Its users here: 1');
    expect(await ben.audit('federation-admin')).toEqual([]);
    await ben.press(`Block ${home.host}`);
    await ben.press('Block now');
    await ben.sees('Blocked ·');
    await ada.go(`@${host.host}/c/${garden.general}`);
    await ada.page.reload();
    await ada.sees(/does not federate with|is away/);
  });

  it('leaves no draft for the host behind when she logs out', async () => {
    const stored = () => ada.page.evaluate('JSON.stringify(localStorage)');
    expect(await stored()).toContain('hush unsent');
    await ada.go('settings');
    await ada.press('Log out');
    await ada.press('I lost it. Make a new code', ada.page.locator('dialog[open]'));
    await ada.press('I have kept it');
    await ada.confirm();
    await ada.sees('You have been logged out');
    await eventually(async () => expect(await stored()).not.toContain('hush unsent'));
  });
});
