import {
  describeWith,
  launchChromium,
  ok,
  startInstance,
  TestUser,
  Visitor,
} from '@eludris/testing';

// One story, in order.
describeWith(['chromium'], "the admin's section of the web client", () => {
  let instance, admin, troll, general, slug;
  const scripts = [];
  beforeAll(async () => {
    instance = await startInstance();
    const browser = await launchChromium();
    admin = await Visitor.open(
      browser,
      `${instance.oprish.url}/app#/claim/${await instance.claimCode()}`,
    );
    const user = await instance.signUp('troll');
    ({ general, slug } = await user.createSphere());
    troll = await Visitor.open(browser, `${instance.oprish.url}/app#/c/${general}`);
    troll.page.on('request', (request) => scripts.push(request.url()));
    await troll.page.reload();
    await troll.logIn(user.username);
  });
  afterEach(() => expect([...admin.faults, ...troll.faults]).toEqual([]));

  it('opens for whoever signs up through the link, and is loaded for nobody else', async () => {
    await troll.page
      .locator('input[type=file]')
      .setInputFiles('libs/testing/fixtures/media/plain.png');
    await troll.say('<img src=x> Buy now');
    await troll.page.locator('.message .media img').waitFor();
    expect(scripts.filter((url) => /admin|security/.test(url))).toEqual([]);

    await admin.submit('Create account', {
      Username: 'boss',
      'E-mail': 'boss@example.org',
      Password: TestUser.password,
    });
    await admin.page.getByRole('img', { name: /^Users: from 0 .* to 2 today/ }).waitFor();
    expect(await admin.page.getByText('Healthy').count()).toBe(3);
    await admin.press('Files of troll-1');
    await admin.sees('plain.png');
    await admin.press('Close');
    expect(await admin.audit('admin-overview')).toEqual([]);
  });

  it('works through a report, which arrives while it is open', async () => {
    await admin.press('Reports');
    await admin.sees('There are no open reports');
    const reporter = await instance.signUp('reporter');
    await ok(reporter.get(`/spheres/${slug}/join`));
    const [{ id, attachments }] = await ok(reporter.get(`/channels/${general}/messages`));
    await reporter.make('/reports', { type: 'MESSAGE', id, reason: 'Spam' });
    await admin.sees('<img src=x> Buy now');
    await admin.press('Remove message');
    await admin.confirm();
    await admin.sees('which is gone');
    await troll.message('Buy now').waitFor({ state: 'detached' });
    expect((await instance.effis.get(`/v0.4/${attachments[0].file.id}/data`)).status).toBe(404);
    await admin.press('Show spoiler');
    await admin.page.waitForFunction(() => document.querySelector('.report img')?.naturalWidth > 0);
    expect(await admin.audit('admin-reports')).toEqual([]);
    await admin.press('Close report');
    await admin.sees('There are no open reports');
  });

  it('removes a sphere, disables its owner, revokes a code, and has logged it all', async () => {
    await admin.press('Remove');
    await admin.submit('Remove sphere', { "A sphere's slug or ID": slug });
    await admin.confirm();
    await troll.sees('Nothing here');
    await admin.press('Users');
    await admin.submit('Find', { 'Username, e-mail or ID': 'TROLL' });
    await admin.page.getByText('boss@example.org').waitFor({ state: 'detached' });
    await admin.press('Manage troll-1');
    await admin.press('Disable');
    await troll.sees('You have been logged out');
    await admin.press('Close');
    expect(await admin.audit('admin-users')).toEqual([]);

    await admin.press('Codes');
    await admin.submit('Create code');
    await admin.sees('1 left');
    expect(await admin.audit('admin-codes')).toEqual([]);
    await admin.press('Revoke');
    await admin.sees('No code works');
    await admin.press('Log');
    for (const deed of [
      'promoted boss',
      'removed message',
      'closed report',
      'removed sphere',
      'disabled troll-1',
      'revoked a sign-up code',
    ])
      await admin.sees(`boss ${deed}`);
    expect(await admin.audit('admin-log')).toEqual([]);
  });
});
