import {
  describeWith,
  eventually,
  launchChromium,
  ok,
  startInstance,
  Visitor,
} from '@eludris/testing';

const manifest = (id, entrypoint) => ({
  format: 1,
  version: '1.0.0',
  namespace: 'me',
  id,
  entrypoint,
});

const TOOLS = manifest(
  'tools',
  `(state) => {
    window.log = [...(window.log ?? []), 'loaded as ' + state.client.state.user.username];
    state.addCommand({ name: 'shout', description: 'Louder', run: ({ text }) => text.toUpperCase() });
    state.addCommand({ name: 'fail', run: async () => { throw new Error('<b>Out of order</b>'); } });
    state.addMessageAction({
      label: 'Echo',
      run: ({ message, client }) => client.send(message.channel.id, 'Echo: ' + message.content),
    });
    state.addStyle('.composer { outline: 3px solid rgb(1, 2, 3) }');
    state.client.on('MESSAGE_CREATE', ({ content }) => log.push(content));
    return { onUnload: () => log.push('unloaded') };
  }`,
);

describeWith(['chromium'], 'plugins in the web client', () => {
  // One story, in order.
  let browser, instance, user, general, visitor, page;
  const policyOf = async ({ oprish }) =>
    (await oprish.get('/app')).headers['content-security-policy'];
  const log = () => page.evaluate('window.log');
  const isStyled = () =>
    page.evaluate(
      `getComputedStyle(document.querySelector('.composer')).outlineColor === 'rgb(1, 2, 3)'`,
    );
  const call = (method, ...given) =>
    page.evaluate(`state.plugins.${method}(...${JSON.stringify(given)})`);

  beforeAll(async () => {
    [instance, browser] = await Promise.all([
      startInstance({ settings: { oprish: { web_plugins: true } } }),
      launchChromium(),
    ]);
    user = await instance.signUp('ada');
    ({ general } = await user.createSphere());
    visitor = await Visitor.open(browser, `${instance.oprish.url}/app#/settings/plugins`, user);
    ({ page } = visitor);
  });
  afterEach(() => expect(visitor.faults).toEqual([]));

  it('are off, with a strict policy, unless the operator turns them on', async () => {
    const plain = await startInstance();
    const other = await Visitor.open(
      browser,
      `${plain.oprish.url}/app#/settings/plugins`,
      await plain.signUp(),
    );
    await other.sees('Display name');
    expect(await other.page.getByText('Plugins').count()).toBe(0);
    expect(await other.page.evaluate('typeof state')).toBe('undefined');
    expect(await policyOf(plain)).not.toContain('unsafe');
    expect(await policyOf(instance)).toContain("script-src 'self' 'unsafe-eval';");
  });

  it('are added after a warning, and get a command, an action, styles and the client', async () => {
    await visitor.submit('Add plugin', { Manifest: '{ format: 1, id: "x" }' });
    await visitor.confirm();
    await visitor.sees("A plugin's namespace must be a text");
    await visitor.submit('Add plugin', { Manifest: JSON.stringify(TOOLS) });
    await visitor.sees(/take your account. Run this one/);
    expect(await log()).toBeUndefined();
    await visitor.confirm();
    await visitor.sees('1.0.0 · Running');
    expect(await visitor.audit('plugins')).toEqual([]);

    await visitor.go(`c/${general}`);
    await visitor.composer.fill('/sh');
    await visitor.sees('Louder');
    await visitor.say('/shout hello');
    await visitor.useMenu('HELLO', 'Echo');
    await eventually(async () =>
      expect(await log()).toEqual([`loaded as ${user.username}`, 'HELLO', 'Echo: HELLO']),
    );
    expect(await isStyled()).toBe(true);
  });

  it('stay in this browser alone, through a reload', async () => {
    await page.reload();
    await eventually(async () => expect(await isStyled()).toBe(true));
    expect(await ok(user.get('/users/@me/settings'))).toEqual({});
    const elsewhere = await Visitor.open(
      browser,
      `${instance.oprish.url}/app#/settings/plugins`,
      user,
    );
    await elsewhere.sees('Plugins stay in this browser');
    expect(await elsewhere.page.getByText('me/tools').count()).toBe(0);
  });

  it('take all their hooks along when they are unloaded, and stay so', async () => {
    await call('unload', 'me', 'tools');
    await visitor.say('/shout plain');
    await visitor.message('/shout plain').waitFor();
    expect([(await log()).slice(1), await isStyled()]).toEqual([['unloaded'], false]);
    await page.reload();
    await page.waitForFunction('window.state');
    expect(await log()).toBeUndefined();
    await call('load', 'me', 'tools');
    await visitor.composer.waitFor();
    expect(await isStyled()).toBe(true);
  });

  it('are unloaded and named when they throw, at the start, in a hook or later', async () => {
    await visitor.say('/fail with this');
    await visitor.sees(
      'The plugin me/tools has thrown an error, and was unloaded: <b>Out of order</b>',
    );
    expect([await visitor.composer.inputValue(), await isStyled()]).toEqual([
      '/fail with this',
      false,
    ]);
    await call('load', manifest('early', '() => missing()'));
    await visitor.sees(/me\/early .*missing is not defined/);
    await call(
      'add',
      manifest('late', '() => { setTimeout(() => { throw new Error("Too late") }); return {}; }'),
    );
    await visitor.sees(/me\/late .*Too late/);
    await call('add', { ...manifest('dormant', '() => missing()'), enabled: false });
    expect(await page.getByRole('alert').count()).toBe(3);
    expect(await visitor.audit('plugins-failed')).toEqual([]);
  });

  it('can be left out at the start, and removed', async () => {
    await call(
      'add',
      manifest('blank', `(state) => void state.addStyle('body { display: none !important }')`),
    );
    await page.goto(`${instance.oprish.url}/app?plugins=off#/settings/plugins`);
    await visitor.sees('The app was started without them');
    expect(await log()).toBeUndefined();
    await visitor.press('Remove me/blank');
    await visitor.confirm();
    await page.getByText('me/blank').waitFor({ state: 'detached' });
    await call('reset');
    await page.locator('.entry').first().waitFor({ state: 'detached' });
  });

  it('do not outlive a log-out, or run for the next user', async () => {
    await page.goto(`${instance.oprish.url}/app#/settings`);
    await page.waitForFunction('window.state');
    await call('add', TOOLS);
    const drafts = () =>
      page.evaluate(`Object.keys(localStorage).filter((key) => key.includes('draft'))`);
    expect(await drafts()).toHaveLength(1);
    await Promise.all([page.waitForEvent('load'), visitor.press('Log out')]);
    expect(await drafts()).toEqual([]);
    await visitor.logIn((await instance.signUp()).username);
    await page.waitForFunction('window.state');
    expect(await log()).toBeUndefined();
  });
});
