import { gzipSync } from 'node:zlib';
import {
  describeWith,
  launchChromium,
  ok,
  startInstance,
  TestUser,
  Visitor,
} from '@eludris/testing';

// One story, in order.
describeWith(
  ['chromium'],
  'a friend who is invited, on a phone, at the default rate limits',
  () => {
    let instance, host, general, visitor, page;
    const scripts = new Map();
    beforeAll(async () => {
      instance = await startInstance({
        settings: { rate_limit_multiplier: 1, registration: 'invite', members_invite: true },
      });
      const browser = await launchChromium();
      const invite = await instance.claimCode();
      await ok(
        instance.api.post('/users', {
          username: 'host',
          email: 'host@example.org',
          password: TestUser.password,
          invite,
        }),
      );
      host = await TestUser.logIn(instance, 'host');

      const desktop = await Visitor.open(browser, instance.oprish.url, host);
      await desktop.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      await desktop.press('Find or create a sphere');
      await desktop.submit('Create sphere', { Name: 'Game Night' });
      await desktop.press('Invite people', desktop.page.locator('.beginning'));
      await desktop.page.getByLabel('Uses').selectOption('One');
      await desktop.submit('Create link');
      await desktop.press('Copy');
      await desktop.sees('Copied');
      const link = await desktop.page.evaluate('navigator.clipboard.readText()');
      await desktop.page.close();

      const [sphere] = await ok(host.get('/spheres'));
      expect(sphere.private).toBe(true);
      general = sphere.categories[0].channels[0].id;
      await host.say(general, 'Bring snacks');
      visitor = await Visitor.open(browser, link, undefined, {
        isPhone: true,
        prepare: (fresh) =>
          fresh.on(
            'response',
            (reply) => reply.url().endsWith('.js') && scripts.set(reply.url(), reply.body()),
          ),
      });
      ({ page } = visitor);
    });
    afterEach(() => expect(visitor.faults).toEqual([]));

    const focused = () => page.evaluate('document.activeElement.tagName');
    const tap = (name) => page.getByRole('button', { name, exact: true }).tap();

    it('gets in with that one link, on less than 90 kB of script', async () => {
      await page.getByRole('heading', { name: 'Join Game Night' }).waitFor();
      expect(await visitor.audit('invited-guest')).toEqual([]);
      await visitor.submit('Create account', {
        Username: 'guest',
        'E-mail': 'guest@example.org',
        Password: TestUser.password,
      });
      await visitor.sees('Bring snacks');
      const sizes = (await Promise.all(scripts.values())).map((body) => gzipSync(body).length);
      const total = sizes.reduce((sum, size) => sum + size);
      expect(total).toBeGreaterThan(20_000);
      expect(total).toBeLessThan(90_000);
    });

    it('gets no keyboard by opening a channel, and keeps it after sending', async () => {
      expect(await focused()).toBe('BODY');
      await visitor.composer.tap();
      await page.keyboard.type('On my way');
      await tap('Send');
      await visitor.message('On my way').waitFor();
      expect(await focused()).toBe('TEXTAREA');
    });

    it("opens a message's actions with a long press, and sees one dialog at a time", async () => {
      const { x, y, height } = await visitor.message('Bring snacks').boundingBox();
      const tools = await page.context().newCDPSession(page);
      const touchPoints = [{ x: x + 250, y: y + height - 8 }];
      await tools.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
      await page.getByRole('dialog', { name: 'Message actions' }).waitFor();
      await tools.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
      expect(await visitor.audit('actions')).toEqual([]);

      await tap('Report');
      await page.getByRole('dialog', { name: 'Report' }).waitFor();
      expect(await page.getByRole('dialog').count()).toBe(1);
      await page.touchscreen.tap(5, 5);
      await page.getByRole('dialog').getByRole('button', { name: 'Reply' }).tap();
      await page.locator('textarea:focus').waitFor();
      await visitor.sees('Replying to host');
    });

    it('sees a DM on the menu button, and keeps the drawer open until a channel is chosen', async () => {
      await host.say(await host.make('/users/guest/dm'), 'Psst');
      await page.getByLabel('Menu').getByRole('img', { name: '1 for you' }).waitFor();
      await tap('Menu');
      await visitor.press('Home');
      await page.getByRole('link', { name: /host/ }).waitFor();
      await visitor.press('Game Night');
      await page.getByRole('link', { name: 'general' }).waitFor();
      expect(await visitor.audit('drawer')).toEqual([]);
      await visitor.press('general');
      await page.locator('.menu').waitFor({ state: 'hidden' });
      expect(await focused()).not.toBe('TEXTAREA');
    });

    it("has room for a conversation's name, and finds its other buttons behind one", async () => {
      await tap('Menu');
      await visitor.press('Home');
      await page.getByRole('link', { name: /host/ }).tap();
      await visitor.sees('beginning of your messages with host');
      expect((await page.locator('.top .topic').last().boundingBox()).width).toBeGreaterThan(80);
      await tap('More for this conversation');
      expect(await visitor.audit('conversation')).toEqual([]);
      await tap('Pins');
      await page.getByRole('dialog', { name: 'Pins' }).waitFor();
      await tap('Close');
    });

    it('keeps the open conversation as it is when another device joins a sphere', async () => {
      const shown = await visitor.message('Psst').elementHandle();
      const guest = await TestUser.logIn(instance, 'guest');
      await host.createSphere({ name: 'Quiz' }, guest);
      await host.say(await host.make('/users/guest/dm'), 'Welcome');
      await visitor.sees('Welcome');
      expect(await shown.evaluate((element) => element.isConnected)).toBe(true);
    });
  },
);
