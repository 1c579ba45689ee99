import {
  describeWith,
  eventually,
  launchChromium,
  ok,
  startInstance,
  Visitor,
} from '@eludris/testing';

const PICTURE = 'libs/testing/fixtures/media/plain.png';

describeWith(['chromium'], 'writing in the web client, at the default rate limits', () => {
  let instance, ada, bob, sphere, games, crew, visitor, page, heard;
  beforeAll(async () => {
    instance = await startInstance({ settings: { rate_limit_multiplier: 1 } });
    [ada, bob] = [await instance.signUp('ada'), await instance.signUp('bob')];
    await ok(bob.patch('/users/profile', { display_name: 'Róbert Tables' }));
    sphere = await ada.createSphere({}, bob);
    const S = `/spheres/${sphere.id}`;
    games = await ada.make(`${S}/channels`, { name: 'board games', type: 'TEXT' });
    crew = await ada.make(`${S}/roles`, { name: 'Night crew' });
    await ada.make(`${S}/emojis`, {
      name: 'parrot_party',
      file_id: await ada.uploadImage('emojis'),
    });
    heard = await bob.connect();
    const url = `${instance.oprish.url}/app#/c/${sphere.general}`;
    visitor = await Visitor.open(await launchChromium(), url, ada);
    ({ page } = visitor);
    await visitor.sees('Róbert Tables');
  });
  afterEach(() => expect(visitor.faults).toEqual([]));

  const type = (text) => page.keyboard.type(text);
  const sent = async () => (await heard.next('MESSAGE_CREATE')).content;
  async function complete(typed, option) {
    await type(typed);
    await page.getByRole('option', { name: option, selected: true }).waitFor();
    await page.keyboard.press('Enter');
  }

  it('completes people, roles, channels and emojis, also in the middle of a text', async () => {
    await type('hi  bye');
    for (let steps = 0; steps < 4; steps++) await page.keyboard.press('ArrowLeft');
    await complete('@robert t', 'Róbert Tables');
    await complete('@nig', 'Night crew');
    await complete('#gam', 'board games');
    await type(':parr');
    await page.getByRole('option', { name: ':parrot:' }).waitFor();
    expect(await visitor.audit('completion')).toEqual([]);
    await complete('ot_p', 'parrot_party');
    await type(':tada: ');
    expect(await visitor.composer.inputValue()).toBe(
      `hi @${bob.username} @Night crew #board games :parrot_party: 🎉 bye`,
    );
    await type('\n');
    expect(await sent()).toBe(`hi <@${bob.id}> <@&${crew}> <#${games}> :parrot_party: 🎉 bye`);
    await visitor.message('bye').getByRole('img', { name: ':parrot_party:' }).waitFor();
  });

  it('edits the last message in place, with names for its mentions', async () => {
    const editor = page.locator('.editor textarea:focus');
    await page.keyboard.press('ArrowUp');
    expect(await editor.inputValue()).toContain(`hi @${bob.username} @Night crew #board games`);
    expect(await visitor.audit('editor')).toEqual([]);
    await type(' never');
    await page.keyboard.press('Escape');
    await page.locator('.composer textarea:focus').waitFor();
    await page.keyboard.press('ArrowUp');
    await editor.waitFor();
    await type(' now\n');
    expect((await heard.next('MESSAGE_UPDATE')).data.content).toBe(
      `hi <@${bob.id}> <@&${crew}> <#${games}> :parrot_party: 🎉 bye now`,
    );
  });

  it('finds an emoji in a skin tone, in a picker beside its button', async () => {
    await visitor.press('Add an emoji');
    await page.getByRole('button', { name: ':parrot_party:', exact: true }).waitFor();
    const button = await page.getByRole('button', { name: 'Add an emoji' }).boundingBox();
    const picker = await page.getByRole('dialog').boundingBox();
    expect(picker.x + picker.width).toBeCloseTo(button.x + button.width, 0);
    expect(button.y - picker.y - picker.height).toBeCloseTo(8, 0);
    await page.getByLabel('Skin tone').selectOption('3');
    await page.getByLabel('Find an emoji').fill('thumb');
    expect(await visitor.audit('picker')).toEqual([]);
    await visitor.press('thumbs up');
    await page.locator('.composer textarea:focus').waitFor();
    await type('!\n');
    expect(await sent()).toBe('👍🏽!');

    await visitor.useTool('bye', 'React');
    await page.getByLabel('Find an emoji').fill('parrot_');
    await page.keyboard.press('Enter');
    expect((await heard.next('MESSAGE_REACT')).emoji.emoji.name).toBe('parrot_party');
  });

  it("does not send on an input method's Enter, nor what is too long, and pastes cells as text", async () => {
    await visitor.composer.fill('にほん');
    for (const init of [{ isComposing: true }, { keyCode: 229 }])
      await visitor.composer.dispatchEvent('keydown', { key: 'Enter', ...init });
    expect(await visitor.composer.inputValue()).toBe('にほん');

    await visitor.say('𝄞'.repeat(2049));
    await visitor.sees('2049 / 2048: too long');
    await visitor.composer.fill('');

    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.evaluate(async () => {
      const canvas = new globalThis.OffscreenCanvas(8, 8);
      canvas.getContext('2d');
      const cells = { 'text/plain': 'a\tb', 'image/png': await canvas.convertToBlob() };
      await navigator.clipboard.write([new globalThis.ClipboardItem(cells)]);
    });
    await visitor.composer.press('Control+V');
    await visitor.composer.press('Enter');
    expect(await heard.next('MESSAGE_CREATE')).toMatchObject({ content: 'a\tb', attachments: [] });
  });

  it('keeps a draft and what is pending through a reload, and stores each message once', async () => {
    // The first is stored and its answer lost, and the page hears nothing of it.
    await page.routeWebSocket(/./, (socket) =>
      socket.connectToServer().onMessage((frame) => {
        if (!frame.includes('MESSAGE_CREATE')) socket.send(frame);
      }),
    );
    await page.reload();
    await page.route(/messages$/, (route) => route.fetch().then(() => route.abort()));
    await page.route(/attachments$/, (route) => route.abort());
    await visitor.say('first');
    await page.locator('.pending[aria-busy=true]', { hasText: 'first' }).waitFor();
    await page.locator('input[type=file]').setInputFiles(PICTURE);
    await visitor.say('second');
    await page.locator('input[type=file]').setInputFiles(PICTURE);
    await visitor.composer.fill('a draft');
    await visitor.sees('Not sent');
    expect(await visitor.audit('pending')).toEqual([]);

    await page.unrouteAll({ behavior: 'ignoreErrors' });
    await page.reload();
    await visitor.message('second').locator('.media img').waitFor();
    expect((await visitor.texts()).slice(-3)).toEqual(['a\tb', 'first', 'second']);
    expect(await visitor.composer.inputValue()).toBe('a draft');
    await page.locator('.upload', { hasText: 'plain.png' }).locator('img').waitFor();
    await visitor.press('Send');
    expect([await sent(), await sent()]).toEqual(['first', 'second']);
    expect((await heard.next('MESSAGE_CREATE')).attachments).toHaveLength(1);
    await page.locator('.pending').waitFor({ state: 'detached' });
  });

  it('gets back an upload and a picture that failed in an outage', async () => {
    await page.route(/attachments/, (route) => route.abort());
    await bob.say(games, 'Look', {
      attachments: [{ file_id: await bob.uploadImage('attachments') }],
    });
    await visitor.go(`c/${games}`);
    await page.locator('.media .tag').waitFor();
    await page.locator('input[type=file]').setInputFiles(PICTURE);
    await page.locator('.upload .problem').waitFor();

    await page.unrouteAll();
    for (const isOffline of [true, false]) await page.context().setOffline(isOffline);
    await page.locator('progress[value="1"]').waitFor();
    await eventually(async () =>
      expect(await page.locator('.media img').evaluate((image) => image.naturalWidth)).toBe(64),
    );
  });

  it('comes back by itself, with its draft, from a reload while the server is away', async () => {
    await visitor.composer.fill('still here');
    await instance.stop();
    await page.reload();
    await visitor.sees('What you wrote is safe');
    await instance.start();
    expect(await visitor.composer.inputValue()).toBe('still here');
  });
});
