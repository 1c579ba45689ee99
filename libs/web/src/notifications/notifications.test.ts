import {
  describeWith,
  eventually,
  launchChromium,
  ok,
  startInstance,
  startPushService,
  Visitor,
} from '@eludris/testing';

/** Counts tones, lets the test take the focus away, and keeps Chromium from its maker's push service. */
function instrument(subscription) {
  const { OscillatorNode, PushManager } = globalThis;
  Object.assign(globalThis, { tones: 0, isFocused: true });
  const { start } = OscillatorNode.prototype;
  OscillatorNode.prototype.start = function (at) {
    globalThis.tones++;
    start.call(this, at);
  };
  document.hasFocus = () => globalThis.isFocused;
  PushManager.prototype.getSubscription = async () => null;
  PushManager.prototype.subscribe = async () => ({ ...subscription, toJSON: () => subscription });
}

describeWith(['chromium'], 'being told in the web client, at the default rate limits', () => {
  let instance, ada, bob, cy, general, dm, device, visitor, page, tools;
  const displayed = [];
  beforeAll(async () => {
    instance = await startInstance({
      settings: { rate_limit_multiplier: 1, outbound: { allow: ['127.0.0.1'] } },
    });
    [ada, bob, cy] = await Promise.all(['ada', 'bob', 'cy'].map((name) => instance.signUp(name)));
    ({ general } = await bob.createSphere({ name: 'Club' }, ada));
    dm = await bob.make(`/users/${ada.id}/dm`);
    device = (await startPushService()).device();
    visitor = await Visitor.open(await launchChromium(), `${instance.oprish.url}/app`, ada, {
      prepare: (fresh) => fresh.addInitScript(instrument, device.subscription),
    });
    ({ page } = visitor);
    tools = await page.context().newCDPSession(page);
    tools.on('BackgroundService.backgroundServiceEventReceived', ({ backgroundServiceEvent }) => {
      const { eventName, eventMetadata } = backgroundServiceEvent;
      const { Title, Body } = Object.fromEntries(
        eventMetadata.map(({ key, value }) => [key, value]),
      );
      if (eventName === 'Notification displayed') displayed.push(`${Title}: ${Body}`);
    });
    await tools.send('BackgroundService.startObserving', { service: 'notifications' });
    await tools.send('BackgroundService.setRecording', {
      service: 'notifications',
      shouldRecord: true,
    });
  });
  afterEach(() => expect(visitor.faults).toEqual([]));

  const hasTitle = (title) => page.waitForFunction((wanted) => document.title === wanted, title);
  /** From the browser's own record, as asking the page for its list would disturb what is being shown. */
  const shows = (text) => eventually(() => expect(displayed.at(-1)).toBe(text));
  const openCount = () =>
    page.evaluate(
      async () => (await (await navigator.serviceWorker.ready).getNotifications()).length,
    );
  async function look(isFocused) {
    await page.evaluate((value) => {
      globalThis.isFocused = value;
      globalThis.dispatchEvent(new Event(value ? 'focus' : 'blur'));
    }, isFocused);
    await eventually(async () =>
      expect(await instance.query('select looking from presences')).toEqual([
        { looking: Number(isFocused) },
      ]),
    );
  }

  it('counts in the title and on the icon, with a sound, and sorts DMs by activity', async () => {
    const icon = () => page.locator('link[rel=icon]').getAttribute('href');
    await bob.say(general, 'Nothing for you');
    await hasTitle('• Test');
    expect(await page.evaluate('tones')).toBe(0);

    await cy.say(await cy.make(`/users/${ada.id}/dm`), 'Hello');
    await hasTitle('(1) Test');
    await page.waitForFunction(() => globalThis.tones > 0);
    await bob.say(dm, 'Later');
    await bob.say(general, '@everyone');
    await ok(cy.put(`/users/${ada.id}/friend`));
    await hasTitle('(4) Test');
    expect(await icon()).toMatch(/^data:image\/png/);
    expect(await page.locator('.menu a[href^="#/c/"] bdi').allTextContents()).toEqual([
      bob.username,
      cy.username,
    ]);
    expect(await visitor.audit('counts')).toEqual([]);

    await visitor.press('Decline');
    await visitor.press('Mark everything as read');
    await hasTitle('Test');
    expect(await icon()).toMatch(/icon\.svg$/);
  });

  it('shows one notification while nobody looks, and takes it back once that is read', async () => {
    await page.context().grantPermissions(['notifications']);
    await visitor.go('settings/notifications');
    await page.reload();
    await visitor.sees('also while the app is closed');
    expect(await visitor.audit('notification-settings')).toEqual([]);
    await visitor.go(`c/${dm}`);
    await visitor.sees('Later');

    await look(false);
    await bob.say(dm, 'Are you **there**?');
    await shows(`${bob.username}: Are you there?`);
    await hasTitle('(1) Test');
    expect((await device.next()).body).toBe('Are you there?');
    expect(await openCount()).toBe(1);
    await look(true);
    await eventually(async () => expect(await openCount()).toBe(0));
    await hasTitle('Test');
  });

  it('keeps quiet about a channel that is muted', async () => {
    await visitor.go(`c/${general}`);
    await visitor.press('Notifications');
    const here = page.getByRole('region', { name: 'This channel' });
    await visitor.press('Nothing', here);
    await here.getByRole('button', { name: 'Nothing', pressed: true }).waitFor();
    expect(await visitor.audit('levels')).toEqual([]);
    await visitor.go('');
    await look(false);
    await bob.say(general, `<@${ada.id}>`);
    await bob.say(dm, 'But this');
    await shows(`${bob.username}: But this`);
    await hasTitle('(1) Test');
    expect((await device.next()).body).toBe('But this');
  });

  it('shows a push in its worker while the app is closed', async () => {
    await page.goto(`${instance.oprish.url}/health`);
    const registered = new Promise((resolve) =>
      tools.on(
        'ServiceWorker.workerRegistrationUpdated',
        ({ registrations: [first] }) => first && resolve(first),
      ),
    );
    await tools.send('ServiceWorker.enable');
    await bob.say(dm, 'While you were out');
    await tools.send('ServiceWorker.deliverPushMessage', {
      origin: instance.oprish.url,
      registrationId: (await registered).registrationId,
      data: JSON.stringify(await device.next()),
    });
    await shows(`${bob.username}: While you were out`);
    expect(displayed).toHaveLength(3);
  });
});
