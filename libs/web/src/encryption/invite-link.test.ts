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

describeWith(['chromium'], "an admin's invite link in the web client", () => {
  let instance, browser, ada, admin, recoveryCode, sphere, general;
  const open = (route, user) => Visitor.open(browser, `${instance.oprish.url}/app#/${route}`, user);
  async function invite(body = {}) {
    const { code } = await admin.api.createInvite({ sphere, body });
    const secret = await admin.encryption.inviteSecret(sphere, code);
    return { code, secret, link: `invite/${code}/${secret}` };
  }

  beforeAll(async () => {
    [instance, browser] = await Promise.all([startInstance(), launchChromium()]);
    ada = await instance.signUp('ada');
    admin = new Client(instance.oprish.url, { token: ada.token });
    recoveryCode = await admin.encryption.setUp();
    ({ id: sphere, general } = await ada.createSphere({ private: true }));
    await admin.encryption.enable(sphere);
    await admin.connect();
    await admin.send(general, 'Welcome in');
  });
  afterAll(() => admin.disconnect());

  it('lets in a member who waits, even if they took its last use', async () => {
    const [ben, { code, link }] = [await instance.signUp('ben'), await invite({ max_uses: 1 })];
    await ok(ben.post(`/invites/${code}`));

    const visitor = await open('settings/encryption', ben);
    await visitor.press('Set up encryption');
    await visitor.press('I have kept it');
    await visitor.go(`c/${general}`);
    await visitor.sees('Nobody has let you into the roster yet');
    await visitor.go(link);
    await visitor.message('Welcome in').waitFor();
    await visitor.say('Thank you');
    await visitor.message('Thank you').waitFor();
    await visitor.page.close();
  });

  it('asks someone who signs up by it to set up a key, and leads them back', async () => {
    const visitor = await open((await invite({ max_uses: 1 })).link);
    await visitor.submit('Create account', {
      Username: 'cat',
      'E-mail': 'cat@example.org',
      Password: TestUser.password,
    });
    await visitor.sees('Set up a key to read and write here');
    expect(await visitor.page.locator('main').innerText()).not.toContain('your key');
    expect(await visitor.audit('no-key-yet')).toEqual([]);
    await visitor.press('Set up a key');
    await visitor.press('Set up encryption');
    await visitor.press('I have kept it');
    await visitor.message('Welcome in').waitFor();
    expect(visitor.faults).toEqual([]);
    await visitor.page.close();
  });

  it('is revoked with a kick or a ban, unless the admin declines', async () => {
    const [used, other] = [await invite(), await invite()];
    const [dan, eve, fay] = await Promise.all(
      ['dan', 'eve', 'fay'].map((name) => instance.signUp(name)),
    );
    for (const user of [dan, eve, fay]) await ok(user.post(`/invites/${used.code}`));
    const { encryption } = new Client(instance.oprish.url, { token: dan.token });
    await encryption.setUp();
    await encryption.join(sphere, used.secret);
    const codes = async () => (await admin.api.getInvites({ sphere })).map(({ code }) => code);
    const isOut = (user) =>
      eventually(async () => expect((await user.get(`/spheres/${sphere}`)).status).not.toBe(200));

    const visitor = await open('settings/encryption', ada);
    await visitor.submit('Recover', { 'Recovery code': recoveryCode });
    await visitor.sees('This device has your key');
    await visitor.go(`c/${general}`);
    // The link that he came by ends with his leaving.
    await visitor.openProfile(dan.username);
    await visitor.page.getByText('Kick', { exact: true }).click();
    await visitor.page.getByRole('checkbox', { name: 'Revoke 1 invite link' }).uncheck();
    await visitor.submit('Kick');
    await eventually(async () =>
      expect((await admin.encryption.place(sphere)).invites).toHaveLength(1),
    );
    await isOut(dan);
    expect(await codes()).toContain(other.code);

    await visitor.page.reload();
    await visitor.openProfile(eve.username);
    await visitor.page.getByText('Kick', { exact: true }).click();
    await visitor.sees('straight back in');
    expect(await visitor.audit('kick-with-links')).toEqual([]);
    await visitor.submit('Kick');
    await isOut(eve);
    expect(await codes()).toEqual([used.code]);

    await invite();
    await visitor.page.reload();
    await visitor.openProfile(fay.username);
    await visitor.press(`Ban ${fay.username}`);
    await visitor.sees('Revoke 1 invite link');
    expect(await visitor.audit('ban-with-links')).toEqual([]);
    await visitor.submit('Ban them');
    await isOut(fay);
    expect(await codes()).toEqual([used.code]);
    expect((await admin.encryption.place(sphere)).invites).toEqual([]);
    expect(visitor.faults).toEqual([]);
  });
});
