import { readFileSync } from 'node:fs';
import {
  describeWith,
  freePort,
  launchChromium,
  prepareInstance,
  startProvider,
  TestUser,
  totpCode,
  Visitor,
} from '@eludris/testing';

// One story, in order.
describeWith(['chromium'], 'signing in through the web client', () => {
  let instance, browser, app, zoe, secret, recovery;
  beforeAll(async () => {
    instance = await prepareInstance();
    app = `${instance.oprish.url}/app`;
    const school = await startProvider(app);
    const providers = {
      school: { ...school.settings, name: 'School', create_accounts: true },
      down: { issuer: `http://127.0.0.1:${await freePort()}`, client_id: 'x', name: 'Old school' },
    };
    instance.configure({ registration: 'invite', sign_in: { providers } });
    await instance.start();
    browser = await launchChromium();
    zoe = await Visitor.open(browser, `${app}#/spheres`);
  });
  afterEach(() => expect(zoe.faults).toEqual([]));

  async function atProvider(visitor, button, login) {
    await visitor.press(button);
    await visitor.page.getByLabel('Who are you?').waitFor();
    await visitor.submit('Sign in', { 'Who are you?': login });
  }

  it('says that a provider is down, and stays on the page', async () => {
    await zoe.press('Continue with Old school');
    await zoe.sees(/Signing in with Old school does not work at the moment/);
    expect(await zoe.audit('providers')).toEqual([]);
  });

  it('makes an account, and comes back to where it was', async () => {
    await atProvider(zoe, 'Continue with School', 'zoe');
    expect(await zoe.page.getByLabel('Username', { exact: true }).inputValue()).toBe('zoe');
    await zoe.submit('Create account', { Username: 'zoe-m' });
    await zoe.sees('Start your own');
    expect(zoe.page.url()).toBe(`${app}#/spheres`);
  });

  it('refuses an answer that it did not ask for, one with a wrong state, and a replayed code', async () => {
    const other = await Visitor.open(browser, app);
    let answer;
    other.page.on(
      'request',
      (request) => request.url().startsWith(`${app}?`) && (answer ??= request.url()),
    );
    await other.press('Continue with School');
    await other.page.getByLabel('Who are you?').waitFor();
    await other.page.goto(`${app}?code=x&state=wrong`);
    await other.sees('This answer is not for the sign-in that was started here');

    answer = undefined;
    const started = other.page.waitForRequest('**/oidc/finish');
    await atProvider(other, 'Continue with School', 'kim');
    const { attempt } = (await started).postDataJSON();
    await other.sees('Create account');
    await other.page.goto(answer);
    await other.sees('This sign-in was not started here');
    await other.page.evaluate(
      (departure) => sessionStorage.setItem('eludris-sign-in', departure),
      JSON.stringify({ attempt, purpose: 'log in', hash: '' }),
    );
    await other.page.goto(answer);
    await other.sees('This sign-in has been used or has expired');
    await other.page.close();
  });

  it('unlocks the security page by signing in afresh, and sets up a second factor', async () => {
    await zoe.go('settings/security');
    await zoe.sees('show that it is you');
    expect(
      await zoe.page.getByRole('button', { name: 'Set up two-factor log-in' }).isDisabled(),
    ).toBe(true);
    expect(await zoe.audit('security-locked')).toEqual([]);
    await atProvider(zoe, 'Unlock with School', 'zoe');
    await zoe.press('Set up two-factor log-in');
    secret = await zoe.page.getByLabel('Secret').inputValue();
    expect(await zoe.audit('two-factor')).toEqual([]);
    await zoe.submit('Turn on', { 'Two-factor code': totpCode(secret) });
    await zoe.sees('10 recovery codes left');
    recovery = await zoe.page
      .getByLabel('Recovery codes', { exact: true })
      .locator('li')
      .allTextContents();
    await zoe.submit('Save account', { 'New password': TestUser.password });
    await zoe.sees('Saved');
    expect(await zoe.audit('security')).toEqual([]);
  });

  it('asks for the code on other devices, whose sessions can be ended', async () => {
    const [phone, laptop] = [await Visitor.open(browser, app), await Visitor.open(browser, app)];
    await phone.submit('Log in', { 'Username or e-mail': 'zoe-m', Password: TestUser.password });
    await phone.submit('Log in', { 'Two-factor code': totpCode(secret, 1) });
    await atProvider(laptop, 'Continue with School', 'zoe');
    await laptop.submit('Log in', { 'Two-factor code': recovery[0] });
    for (const device of [phone, laptop]) await device.sees('Add a friend');

    await zoe.page.reload();
    await zoe.sees('9 recovery codes left');
    await zoe.sees('eludris-web on chrome, linux');
    await zoe.press('End session');
    await laptop.sees('You have been logged out');
  });

  it("downloads the user's data", async () => {
    await zoe.press('Data');
    const download = zoe.page.waitForEvent('download');
    await zoe.press('Download your data');
    expect(JSON.parse(readFileSync(await (await download).path()))).toMatchObject({
      user: { username: 'zoe-m' },
      identities: [{ subject: 'zoe' }],
    });
    expect(await zoe.audit('data')).toEqual([]);
  });
});
