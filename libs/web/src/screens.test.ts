import {
  describeWith,
  launchChromium,
  startInstance,
  startSmtp,
  TestUser,
  Visitor,
} from '@eludris/testing';
import sharp from 'sharp';

/** Two red squares, and a blue one to their right. */
const twoColours = () =>
  sharp({ create: { width: 200, height: 100, channels: 3, background: 'red' } })
    .extend({ right: 100, background: 'blue' })
    .png()
    .toBuffer();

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
      settings: { registration: 'invite', email: smtp.email, oprish: { lobby: true } },
    });
    const browser = await launchChromium();
    [ada, bob] = await Promise.all(
      [1, 2].map(() => Visitor.open(browser, `${instance.oprish.url}/app`)),
    );
  });

  afterEach(() => expect([...findings.splice(0), ...ada.faults, ...bob.faults]).toEqual([]));

  it('talk in the lobby as guests, also with a 0.3 client', async () => {
    await ada.sees('At least 8 characters');
    await ada.press('Log in');
    await audit(ada, 'log-in');
    const old = await instance.connect();
    await ada.press('Visit the lobby');
    await ada.sees('Anyone can write here');
    await ada.submit('Send', { Name: 'Ada', Message: 'Anyone *here*?' });
    expect(await old.next('MESSAGE_CREATE')).toEqual({ author: 'Ada', content: 'Anyone *here*?' });
    await ada.sees('Anyone here?');
    await audit(ada, 'lobby');
    await ada.press('Log in');
    await ada.sees('Visit the lobby');
  });

  it('sign up with an invite code, and confirm their address', async () => {
    for (const [name, visitor] of Object.entries({ ada, bob })) {
      const [Password, domain] = [TestUser.password, visitor === ada ? 'org' : 'net'];
      const fields = { Username: name, 'E-mail': `${name}@example.${domain}`, Password };
      await visitor.submit('Create account', { ...fields, 'Invite code': 'wrong' });
      expect(await visitor.page.getByRole('alert').textContent()).toMatch(/invite/i);
      if (visitor === ada) await audit(ada, 'sign-up');

      const { output } = await instance.cli(['invites', 'create']);
      await visitor.submit('Create account', { 'Invite code': output.trim() });
      await visitor.sees('Confirm your e-mail');
      expect(await visitor.page.locator('.navigation').count()).toBe(0);
      if (visitor === ada) await audit(ada, 'confirm-address');
      else {
        await bob.page.reload();
        await bob.press('Correct the address');
        await audit(bob, 'correct-address');
        await bob.submit('Send a code there', { 'E-mail': 'bob@example.org', Password });
        await bob.sees('bob@example.org');
      }
      await visitor.submit('Confirm', { Code: codeIn(await smtp.next(`${name}@example.org`)) });
      await visitor.page.locator('.navigation').waitFor();
      if (visitor === ada) await audit(ada, 'home');
    }
  });

  it('set a profile with a cropped avatar, and stay logged in through a reload', async () => {
    await ada.page.getByRole('link', { name: 'Your settings' }).click();
    await ada.page
      .getByLabel('Avatar')
      .setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: await twoColours() });
    await ada.page.getByLabel('Left to right').fill('1');
    await audit(ada, 'crop');
    await ada.submit('Save profile', { 'Display name': 'Ada L' });
    await ada.sees('Saved');
    await ada.page.reload();
    await ada.page.locator('.me img').waitFor();
    expect(await ada.page.locator('.me').textContent()).toContain('Ada L');
    const avatar = await fetch(await ada.page.locator('.me img').getAttribute('src'));
    const { channels } = await sharp(await avatar.arrayBuffer()).stats();
    expect(channels.slice(0, 3).map(({ mean }) => Math.round(mean / 255))).toEqual([0, 0, 1]);
    await audit(ada, 'settings');
  });

  it('create a sphere, and find and join it', async () => {
    await ada.press('Find or create a sphere');
    await ada.page.getByLabel('Public').check();
    await ada.submit('Create sphere', { Name: 'Garden' });
    await ada.sees('Only you are here so far');
    await audit(ada, 'empty-sphere');
    await ada.say('Welcome to the **garden**');
    await bob.press('Find or create a sphere');
    await bob.submit('Search', { 'Name or topic': 'gard' });
    await bob.sees('1 member');
    await audit(bob, 'discover');
    await bob.press('Join');
    await bob.sees('Welcome to the garden');
    await ada.page.locator('.people li', { hasText: 'bob' }).getByLabel('online').waitFor();
    await audit(ada, 'channel');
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

    await ada.press('Make private', ada.page.locator('.page li', { hasText: 'staff' }));
    await staff.waitFor({ state: 'detached' });
    await ada.page.getByRole('link', { name: 'Private staff' }).waitFor();

    await ada.press('Roles');
    await ada.submit('Add role', { 'New role': 'Gardener' });
    await ada.sees('Gardener');
    await audit(ada, 'sphere-roles');
    await ada.press('Edit Gardener');
    await audit(ada, 'role');
    await ada.page.mouse.click(5, 5);
    await ada.page.locator('dialog').waitFor({ state: 'detached' });
    await ada.press('Channels');
    await ada.press('Permissions in staff');
    await ada.press('Gardener');
    await ada.page.getByRole('radiogroup', { name: 'See channels' }).getByLabel('Allow').check();
    await audit(ada, 'permissions');
    await ada.submit('Save permissions');
    await ada.sees('Saved');
    await ada.press('Close');
    await ada.press('Garden');
    await ada.openProfile('bob');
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
    await ada.submit('Ban them', { Reason: 'Sold gnomes' });
    await bob.sees('Nothing here');
    await ada.message('Buy gnomes').waitFor({ state: 'detached' });
    await ada.press('Sphere settings', ada.page.locator('.menu'));
    await ada.press('Bans');
    await ada.sees('Sold gnomes');
    await audit(ada, 'sphere-bans');
    await ada.press('Lift ban');
    await ada.sees('Nobody is banned');
    await ada.press('Log');
    await ada.sees('Ada L lifted the ban on bob');
    await audit(ada, 'audit-log');

    await ada.press('Invite people');
    await ada.submit('Create link');
    await bob.page.goto(await ada.page.getByLabel('Invite link').inputValue());
    await audit(ada, 'invites');
    await ada.press('Close');
    await bob.sees('Join Garden');
    await audit(bob, 'invited');
    await bob.press('Join');
    await bob.sees('Welcome to the garden');
  });

  it('add a webhook and a hidden channel, and slow a channel down', async () => {
    await ada.press('Channels');
    await ada.page.getByLabel('Seen by').selectOption('Only Gardener');
    await ada.submit('Add channel', { 'New channel': 'shed' });
    await ada.press('Webhooks');
    await ada.submit('Add webhook', { Name: 'Weather' });
    await ada.sees('Made by Ada L');
    await audit(ada, 'webhooks');
    await ada.press('Channels');
    await ada.press('Edit general');
    await ada.submit('Save channel', { 'Slow mode': '600' });
    await bob.sees('Slow mode: one message every 600 s');
    expect(await bob.page.getByRole('link', { name: 'shed' }).count()).toBe(0);
    await bob.say('One');
    await bob.say('Two');
    await bob.sees(/in slow mode, .* Try again in \d+ s/);
    await audit(bob, 'refused');
    await bob.press('Edit', bob.page.locator('.pending'));
    expect(await bob.composer.inputValue()).toBe('Two');
  });

  it('add an emoji and a bot', async () => {
    await ada.press('Emojis');
    await ada.page.getByLabel('Picture').setInputFiles('libs/testing/fixtures/media/plain.png');
    await ada.submit('Add emoji', { Name: 'sweet pea' });
    await ada.sees(':sweet_pea:');
    await audit(ada, 'emojis');
    await ada.press('Delete');
    await audit(ada, 'confirmation');
    await ada.press('Cancel');

    await ada.go('settings/bots');
    await ada.submit('Create bot', { 'Username of a new bot': 'scarecrow' });
    await ada.press('Add the bot');
    await bob.page.locator('.people', { hasText: 'scarecrow' }).waitFor();
    await audit(ada, 'bots');
    const authorization = await ada.page.getByLabel('Bot token').inputValue();
    const { body } = await instance.api.with({ authorization }).get('/spheres');
    expect(body).toMatchObject([{ emojis: [{ name: 'sweet_pea' }] }]);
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
    await bob.press('Garden');
    expect(await bob.composer.inputValue()).toBe('');
  });
});
