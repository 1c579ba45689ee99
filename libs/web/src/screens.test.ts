import {
  describeWith,
  launchChromium,
  startInstance,
  startSmtp,
  TestUser,
  Visitor,
} from '@eludris/testing';

const codeIn = ({ text }) => /\d{3} ?\d{3}/.exec(text)[0];

// One story, in order. Each screen on the way is audited.
describeWith(['chromium', 'openssl'], 'newcomers in the web client', () => {
  let instance, smtp, ada, bob;
  const findings = [];
  const audit = async (visitor, name) => findings.push(...(await visitor.audit(name)));

  beforeAll(async () => {
    smtp = await startSmtp('none');
    instance = await startInstance({
      env: smtp.env,
      settings: { registration: 'invite', email: smtp.email },
    });
    const browser = await launchChromium();
    [ada, bob] = await Promise.all(
      [1, 2].map(() => Visitor.open(browser, `${instance.oprish.url}/app`)),
    );
  });

  afterEach(() => expect([...findings.splice(0), ...ada.faults, ...bob.faults]).toEqual([]));

  it('talk in the lobby as guests, also with a 0.3 client', async () => {
    await ada.sees('Visit the lobby');
    await audit(ada, 'log-in');
    const old = await instance.connect();
    await ada.press('Visit the lobby');
    await ada.sees('Anyone can write here');
    await ada.submit('Send', { Name: 'Ada', Message: 'Anyone *here*?' });
    expect(await old.next('MESSAGE_CREATE')).toEqual({ author: 'Ada', content: 'Anyone *here*?' });
    await ada.sees('Anyone here?');
    await audit(ada, 'lobby');
    await ada.press('Log in');
  });

  it('sign up with an invite code, and confirm their address', async () => {
    for (const [name, visitor] of Object.entries({ ada, bob })) {
      await visitor.press('Sign up');
      const fields = {
        Username: name,
        'E-mail': `${name}@example.org`,
        Password: TestUser.password,
      };
      await visitor.submit('Create account', { ...fields, 'Invite code': 'wrong' });
      expect(await visitor.page.getByRole('alert').textContent()).toMatch(/invite/i);
      if (visitor === ada) await audit(ada, 'sign-up');

      const { output } = await instance.cli(['invites', 'create']);
      await visitor.submit('Create account', { 'Invite code': output.trim() });
      await visitor.sees('Confirm your e-mail');
      if (visitor === ada) await audit(ada, 'home');
      const code = codeIn(await smtp.next(fields['E-mail']));
      await visitor.submit('Confirm', { 'Confirm your e-mail with the code that we sent': code });
      await visitor.page.getByText('Confirm your e-mail').waitFor({ state: 'detached' });
    }
  });

  it('set a profile, and stay logged in through a reload', async () => {
    await ada.page.getByRole('link', { name: 'Your settings' }).click();
    await ada.page.getByLabel('Avatar').setInputFiles('libs/testing/fixtures/media/plain.png');
    await ada.submit('Save profile', { 'Display name': 'Ada L' });
    await ada.sees('Saved');
    await ada.page.reload();
    await ada.page.locator('.me img').waitFor();
    expect(await ada.page.locator('.me').textContent()).toContain('Ada L');
    await audit(ada, 'settings');
  });

  it('create a sphere, and find and join it', async () => {
    await ada.press('Find or create a sphere');
    await ada.submit('Create sphere', { Name: 'Garden' });
    await ada.say('Welcome to the **garden**');
    await bob.press('Find or create a sphere');
    await bob.submit('Search', { 'Name or topic': 'gard' });
    await bob.sees('1 member');
    await audit(bob, 'discover');
    await bob.press('Join');
    await bob.sees('Welcome to the garden');
    await ada.page.locator('.people li', { hasText: 'bob' }).getByLabel('online').waitFor();
    await audit(ada, 'channel');
    await ada.press('Search');
    await ada.submit('Find', { Words: 'garden' });
    await ada.sees('1 found');
    await audit(ada, 'search');
    await ada.press('Close');
  });

  it('manage categories, channels and roles', async () => {
    await ada.press('Sphere settings');
    await audit(ada, 'sphere-general');
    await ada.press('Channels');
    await ada.submit('Add category', { 'New category': 'Beds' });
    await ada.page.getByLabel('In', { exact: true }).selectOption('Beds');
    await ada.submit('Add channel', { 'New channel': 'staff' });
    const staff = bob.page.getByRole('link', { name: 'staff' });
    await staff.waitFor();
    await audit(ada, 'sphere-channels');

    await ada.press('Permissions in staff');
    await ada.page.getByLabel('View channel').selectOption('Deny');
    await ada.submit('Save permissions');
    await staff.waitFor({ state: 'detached' });
    await audit(ada, 'permissions');
    await ada.press('Close');

    await ada.press('Roles');
    await ada.submit('Add role', { 'New role': 'Gardener' });
    await ada.sees('Gardener');
    await audit(ada, 'sphere-roles');
    await ada.press('Channels');
    await ada.press('Permissions in staff');
    await ada.press('Gardener');
    await ada.page.getByLabel('View channel').selectOption('Allow');
    await ada.submit('Save permissions');
    await ada.sees('Saved');
    await ada.press('Close');
    await ada.press('Garden');
    await ada.press('About bob');
    await ada.press('Gardener');
    await staff.waitFor();
    await audit(ada, 'person');
  });

  it('time out, with a reason', async () => {
    await ada.press('Time out bob');
    await audit(ada, 'timeout');
    await ada.submit('Start timeout', { Reason: 'Trod on the <b>beans</b>' });
    await bob.sees(/in timeout until .* Reason: Trod on the <b>beans<\/b>/);
    await ada.press('End timeout');
    await bob.say('Buy gnomes');
    await ada.sees('Buy gnomes');
  });

  it('ban, lift the ban and invite back', async () => {
    await ada.press('Ban bob');
    await ada.page.getByLabel('Remove their messages').selectOption('From the last hour');
    await ada.submit('Ban them');
    await bob.sees('Nothing here');
    await ada.message('Buy gnomes').waitFor({ state: 'detached' });
    await ada.press('Sphere settings', ada.page.locator('.menu'));
    await ada.press('Bans');
    await ada.sees('Lift ban');
    await audit(ada, 'sphere-bans');
    await ada.press('Lift ban');
    await ada.sees('Nobody is banned');

    await ada.press('Invite people');
    await ada.submit('Create link');
    await bob.page.goto(await ada.page.getByLabel('Invite link').inputValue());
    await audit(ada, 'invites');
    await ada.press('Close');
    await audit(bob, 'invited');
    await bob.press('Join');
    await bob.sees('Welcome to the garden');
  });

  it('add a webhook and a hidden channel, and slow a channel down', async () => {
    await ada.press('Channels');
    await ada.page.getByLabel('Seen by').selectOption('Only Gardener');
    await ada.submit('Add channel', { 'New channel': 'shed' });
    await ada.press('Webhooks in general');
    await ada.submit('Add webhook', { Name: 'Weather' });
    await ada.sees('Made by Ada L');
    await audit(ada, 'webhooks');
    await ada.press('Close');
    await ada.press('Edit general');
    await ada.submit('Save channel', { 'Slow mode': '600' });
    await bob.sees('Slow mode: one message every 600 s');
    expect(await bob.page.getByRole('link', { name: 'shed' }).count()).toBe(0);
    await bob.say('One');
    await bob.say('Two');
    await bob.sees(/in slow mode, .* Try again in \d+ s/);
    expect(await bob.composer.inputValue()).toBe('Two');
  });

  it('become friends, and talk in a DM and a group', async () => {
    await Promise.all([ada.press('Home'), bob.press('Home')]);
    await ada.submit('Send request', { 'Add a friend by username': 'nobody' });
    await ada.sees('Nobody has that username');
    await ada.submit('Send request', { 'Add a friend by username': '@bob' });
    await bob.press('Accept');
    await ada.sees('Unfriend');
    await audit(ada, 'friends');
    await ada.press('Message');
    await ada.say('Just us');
    await bob.page.getByRole('link', { name: /Ada L/ }).click();
    await bob.sees('Just us');
    await bob.press('Close this DM');
    await bob.page.getByRole('link', { name: /Ada L/ }).waitFor({ state: 'detached' });
    await ada.say('Still there?');
    await bob.page.getByRole('link', { name: /Ada L/ }).click();
    await bob.sees('Still there?');
    await bob.sees('Just us');

    await bob.press('New group');
    await bob.page.getByRole('checkbox', { name: 'Ada L' }).check();
    await bob.submit('Create group', { Name: 'Weeders' });
    await bob.page.getByRole('heading', { name: 'Weeders' }).waitFor();
    await bob.say('All of us');
    await ada.page.getByRole('link', { name: /Weeders/ }).click();
    await ada.sees('All of us');
    await audit(bob, 'group');
  });

  it('use the menu on a phone', async () => {
    await ada.page.setViewportSize({ width: 360, height: 720 });
    await ada.press('Menu');
    await audit(ada, 'menu');
    await ada.page.setViewportSize({ width: 360, height: 720 });
    await ada.press('Garden');
    await ada.page.locator('.menu').waitFor({ state: 'hidden' });
    await ada.sees('Welcome to the garden');
  });

  it('log out, and reset a forgotten password', async () => {
    await bob.page.getByRole('link', { name: 'Your settings' }).click();
    await bob.press('Log out');
    await bob.submit('Log in', { 'Username or e-mail': 'bob', Password: 'not the one' });
    await bob.sees('That password is wrong');
    await bob.press('Forgot password');
    await bob.submit('Send a code', { 'E-mail': 'bob@example.org' });
    const Code = codeIn(await smtp.next('bob@example.org'));
    await audit(bob, 'reset');
    await bob.submit('Set password', { Code, 'New password': 'a better one' });
    await bob.sees('Weeders');
  });
});
