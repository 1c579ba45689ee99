import {
  describeWith,
  eventually,
  fixture,
  launchChromium,
  ok,
  startInstance,
  startWebsite,
  Visitor,
} from '@eludris/testing';

describeWith(['chromium'], 'two people in the web client', () => {
  let instance, browser, site, ada, bob, sphere, left, right;

  beforeAll(async () => {
    site = await startWebsite(({ url }, response) =>
      url === '/picture'
        ? response.writeHead(200, { 'content-type': 'image/png' }).end(fixture('media/plain.png'))
        : response
            .writeHead(200, { 'content-type': 'text/html' })
            .end(
              '<title>x</title><meta property="og:title" content="A &lt;b&gt; page"><meta property="og:image" content="/picture">',
            ),
    );
    [instance, browser] = await Promise.all([
      startInstance({ settings: { outbound: { allow: ['127.0.0.1'] } } }),
      launchChromium(),
    ]);
    [ada, bob] = [await instance.signUp('ada'), await instance.signUp('bob')];
    [left, right] = await Promise.all(
      [ada, bob].map((user) => Visitor.open(browser, `${instance.oprish.url}/app`, user)),
    );
  });

  async function enter(channelId) {
    for (const visitor of [left, right]) {
      await visitor.go(`c/${channelId}`);
      await visitor.page.locator(`a[aria-current][href="#/c/${channelId}"]`).waitFor();
    }
  }

  beforeEach(async () => {
    sphere = await ada.createSphere({}, bob);
    await enter(sphere.general);
  });

  afterEach(() => expect([...left.faults, ...right.faults]).toEqual([]));

  const attach = (name) =>
    left.page.locator('input[type=file]').setInputFiles(`libs/testing/fixtures/media/${name}`);
  const hasLoaded = (image) =>
    eventually(async () =>
      expect(await image.evaluate((each) => each.naturalWidth)).toBeGreaterThan(0),
    );

  it('type, mention, reply, react, edit and delete', async () => {
    await left.composer.fill('Hello @bo');
    await right.sees(`${ada.username} is typing`);
    await left.composer.press('Tab');
    await left.composer.press('Enter');
    expect(await right.page.locator('.mentions-me .mention').textContent()).toBe(
      `@${bob.username}`,
    );

    await right.useTool('Hello', 'Reply');
    await right.say('Good **morning**');
    expect(await left.message('Good').locator('strong').textContent()).toBe('morning');
    expect(await left.message('Good').locator('.quote').textContent()).toContain(
      `Hello @${bob.username}`,
    );

    await left.useMenu('Good', '🎉');
    await right.press(`🎉 1: ${ada.username}`);
    await left.useMenu('Good', 'Who reacted');
    await left.sees(`${ada.username}, ${bob.username}`);
    await left.press('Close');
    await left.page.keyboard.press('Escape');

    await right.useTool('Good', 'Edit');
    await right.page.getByLabel('Edit message').fill('Good evening');
    await right.press('Save');
    await left.sees('edited');

    await right.useTool('Good evening', 'Delete');
    await right.confirm();
    await left.message('Good').waitFor({ state: 'detached' });
    expect(await left.texts()).toEqual([`Hello @${bob.username}`]);
  });

  it('search the whole sphere by the start of a word, and go to what they find', async () => {
    const orchard = await ada.make(`/spheres/${sphere.id}/channels`, {
      name: 'orchard',
      type: 'TEXT',
    });
    await bob.say(orchard, 'A pinecone');
    await Promise.all(Array.from({ length: 50 }, () => ada.say(orchard, 'A pineapple')));
    await left.press('Search');
    await eventually(async () =>
      expect(await ok(ada.get(`/channels/${orchard}/search?query=pineapple`))).toHaveLength(50),
    );
    await left.page.getByLabel('Words').pressSequentially('pine');
    await left.sees('50+ found');
    await left.press('Show older');
    await left.sees('51 found');
    await left.page.getByLabel('This channel only').check();
    await left.sees(/^0 found/);
    await left.page.getByLabel('This channel only').uncheck();
    await left.page.getByLabel('From').fill(bob.username);
    await left.sees(/^1 found/);
    expect(await left.audit('search')).toEqual([]);

    await left.press('Jump');
    await left.page.locator('.aimed-at', { hasText: 'A pinecone' }).waitFor();
    await left.page.getByRole('textbox', { name: /^Message .*orchard/ }).waitFor();
  });

  it('see markup and script as text', async () => {
    const literal = [
      '<script>alert(1)</script>',
      '<img src=x onerror=alert(1)>',
      'a <svg onload=alert(1)> <b>b</b> &amp;',
      '<style>*{display:none}</style>',
    ];
    const links = [
      '[one](javascript:alert(1))',
      '[two](data:text/html,x)',
      '![three](java&#9;script:alert(1))',
      `${'>'.repeat(900)} deep`,
    ];
    for (const text of [...literal, ...links]) await ada.say(sphere.general, text);
    await ok(ada.patch(`/spheres/${sphere.id}`, { name: '<img src=x onerror=alert(1)>' }));
    await right.sees('deep');

    expect((await right.texts()).slice(0, 7)).toEqual([...literal, ...links.slice(0, 3)]);
    expect(await right.page.locator('.markdown :is(script, img, svg, b, style, a)').count()).toBe(
      0,
    );
    await right.page.getByRole('heading', { name: '<img src=x' }).waitFor();
  });

  it('read a message as the server does', async () => {
    const { page } = right;
    const literal = ['2024. what a year', '¯\\_(ツ)_/¯'];
    for (const text of literal) await left.say(text);
    await left.say('> quoted\nmy answer');
    await left.say(`\`@${bob.username}\` <${site.url}/quiet> <t:0:D>`);
    await left.say('مرحبا بكم\nEnglish line!');
    await right.sees('English line!');

    expect((await right.texts()).slice(0, 2)).toEqual(literal);
    expect(await page.locator('blockquote').textContent()).toBe('quoted');
    expect(await page.locator('.markdown code').textContent()).toBe(`@${bob.username}`);
    expect(await page.locator('.markdown a').getAttribute('href')).toBe(`${site.url}/quiet`);
    expect(await page.locator('.markdown time').getAttribute('datetime')).toBe(
      '1970-01-01T00:00:00.000Z',
    );
    expect(await page.locator('.mentions-me').count()).toBe(0);

    const sides = await page.getByText('English line!').evaluate((paragraph) => {
      const lines = document.createRange();
      lines.selectNodeContents(paragraph);
      const boxes = [...lines.getClientRects()];
      const { left: start, right: end } = paragraph.getBoundingClientRect();
      const firstLineEnd = Math.max(
        ...boxes.filter(({ top }) => top < boxes.at(-1).top).map(({ right }) => right),
      );
      return [Math.round(end - firstLineEnd), Math.round(boxes.at(-1).left - start)];
    });
    expect(sides).toEqual([0, 0]);
  });

  it('see a spoiler only once they click it, also where a reply quotes it', async () => {
    const { id } = await ada.say(sphere.general, `It was ||the butler${', really'.repeat(40)}||`);
    await ada.say(sphere.general, 'No way', {
      reference: id,
      embeds: [{ content: 'x', accent_colour: '#d63232' }],
    });
    await right.sees('No way');
    expect(await right.page.content()).not.toContain('butler');
    expect(await right.audit('spoiler')).toEqual([]);
    expect(
      await right.page.locator('.embed').evaluate((box) => getComputedStyle(box).borderLeftColor),
    ).toBe('rgb(214, 50, 50)');

    await right.press('Spoiler', right.page.locator('.quote'));
    expect(await right.page.locator('.revealed').count()).toBe(1);
    await right.press('Spoiler');
    await right.message('the butler').waitFor();
  });

  it('get a link preview whose picture comes through the instance', async () => {
    await left.say(`Look: ${site.url}/page`);
    await right.sees('A <b> page');
    const picture = right.page.locator('.embed img');
    expect(await picture.getAttribute('src')).toContain(`${instance.effis.url}/v0.4/proxy`);
    await hasLoaded(picture);
  });

  it('miss nothing and see nothing twice when the instance is killed and started again', async () => {
    await left.say('before');
    await right.sees('before');
    await instance.stop('SIGKILL');
    await right.sees('Reconnecting');
    await left.say('during 1');
    await left.say('during 2');
    await left.sees('Not sent');
    // The right browser stays away until those are stored, so that they can only reach it by resuming.
    await right.page.context().setOffline(true);
    await instance.start();
    await left.message('during 2').waitFor();
    await right.page.context().setOffline(false);
    await right.page.getByText('Reconnecting').waitFor({ state: 'detached' });
    await right.say('after');

    for (const visitor of [left, right]) {
      await visitor.message('after').waitFor();
      expect(await visitor.texts()).toEqual(['before', 'during 1', 'during 2', 'after']);
    }
  });

  it('see unread marks until they have read', async () => {
    await right.go('');
    await right.sees('Add a friend');
    await left.say(`@${bob.username} look`);
    const mark = right.page.locator(`a[href="#/s/${sphere.id}"] .badge`);
    await eventually(async () => expect(await mark.getAttribute('aria-label')).toBe('1 for you'));
    await mark.click();
    await right.page.locator('.divider').waitFor();
    await mark.waitFor({ state: 'detached' });
    await eventually(async () =>
      expect((await bob.connect()).snapshot.unreads).toContainEqual(
        expect.objectContaining({ channel_id: sphere.general, mention_count: 0 }),
      ),
    );
    expect(await right.texts()).toEqual([`@${bob.username} look`]);
  });

  it("see a person's own name ahead of their disguise, also in a reply", async () => {
    const _disguise = { name: bob.username, avatar: `${site.url}/picture` };
    const { id } = await ada.say(sphere.general, 'Trust me', { _disguise });
    await bob.say(sphere.general, 'Who is that?', { reference: id });
    const byline = right.message('Trust me').locator('.byline');
    await byline.waitFor();
    expect([
      await byline.locator('.author bdi').textContent(),
      await byline.locator('.tag').textContent(),
      await byline.locator('img').count(),
      await right.message('Who is that?').locator('.quote > a').textContent(),
    ]).toEqual([ada.username, `as ${bob.username}`, 0, `${ada.username} (as ${bob.username})`]);
  });

  it("see who is behind a display name, and a file's whole name", async () => {
    await ok(ada.patch('/users/profile', { display_name: bob.username }));
    const { id: file_id } = await ok(
      instance.effis.upload('Pay me', 'membership dues.txt', '/v0.4'),
    );
    await bob.say(sphere.general, 'The real one');
    await ada.say(sphere.general, 'The other one', { attachments: [{ file_id }] });
    await right.message('The other one').locator('.byline', { hasText: bob.username }).waitFor();
    const usernamesOn = (text) => right.message(text).locator('.username').allTextContents();
    expect([await usernamesOn('The real one'), await usernamesOn('The other one')]).toEqual([
      [],
      [`@${ada.username}`],
    ]);
    const name = right.message('The other one').locator('.file a');
    expect(await name.evaluate((link) => link.scrollWidth - link.clientWidth)).toBe(0);
    await ok(ada.patch('/users/profile', { display_name: null }));
  });

  it('see a placeholder in the room of an image that is still loading', async () => {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await right.page.route(/attachments/, (route) => released.then(() => route.continue()), {
      times: 1,
    });
    await attach('plain.png');
    await left.page.locator('progress[value="1"]').waitFor();
    await left.press('Send');

    const holder = right.page.locator('a.media');
    expect(await holder.evaluate(({ style }) => style.backgroundImage)).toContain('data:image/png');
    const { width, height } = await holder.boundingBox();
    release();
    await hasLoaded(holder.locator('img'));
    expect(width).toBe(64);
    expect(await holder.boundingBox()).toMatchObject({ width, height });
  });

  it('open a spoiler, and play a video', async () => {
    await attach('plain.png');
    await left.page.getByLabel('Spoiler').check();
    await attach('clip.webm');
    await left.press('Send');

    await right.page
      .locator('video')
      .evaluate((video) => Object.assign(video, { muted: true }).play());
    expect(await right.page.locator('.message img').count()).toBe(0);
    await right.press('Show spoiler');
    await hasLoaded(right.page.locator('.media img'));
  });

  it.each(['paste', 'drop'])('upload by %s', async (type) => {
    await left.composer.evaluate((box, name) => {
      const data = new globalThis.DataTransfer();
      data.items.add(new File(['text'], `${name}.txt`));
      const init = { bubbles: true, clipboardData: data, dataTransfer: data };
      box.dispatchEvent(
        name === 'paste'
          ? new globalThis.ClipboardEvent(name, init)
          : new globalThis.DragEvent(name, init),
      );
    }, type);
    await left.press('Send');
    const url = await right.page.getByRole('link', { name: `${type}.txt` }).getAttribute('href');
    expect(await (await fetch(url)).text()).toBe('text');
  });

  it.each([
    ['a DM', () => ada.make(`/users/${bob.id}/dm`)],
    [
      'a private sphere',
      () => ok(ada.patch(`/spheres/${sphere.id}`, { private: true })).then(() => sphere.general),
    ],
  ])('upload privately in %s', async (_, makePlace) => {
    await enter(await makePlace());
    await left.say('here it comes');
    await right.sees('here it comes');
    await attach('plain.png');
    await left.press('Send');
    await hasLoaded(right.page.locator('.media img'));
    const url = await right.page.locator('a.media').getAttribute('href');
    expect([(await fetch(url)).status, (await fetch(url.split('?')[0])).status]).toEqual([
      200, 404,
    ]);
  });

  it('reach a message and its tools by keyboard', async () => {
    await left.say('first');
    await left.say('second');
    await right.sees('second');
    await right.page.getByRole('log').focus();
    for (const key of ['ArrowUp', 'ArrowUp', 'Tab', 'Tab', 'Enter'])
      await right.page.keyboard.press(key);
    await right.page.locator('textarea:focus').waitFor();
    await right.page.keyboard.type('answer\n');
    expect(await left.message('answer').locator('.quote').textContent()).toContain('first');
  });

  it('scroll back through 10,000 messages, with few of them in the page at a time', async () => {
    await Promise.all([left.go(''), right.go('')]);
    const crowded = await instance.signUp();
    const { general } = await crowded.createSphere();
    await crowded.say(general, 'the very first');
    await Promise.all(
      Array.from({ length: 50 }, async () => {
        for (let count = 0; count < 200; count++) await crowded.say(general, `*number* ${count}`);
      }),
    );
    await ok(crowded.post('/ack'));
    const reader = await Visitor.open(browser, `${instance.oprish.url}/app#/c/${general}`, crowded);
    await reader.sees('number');

    const seen = await reader.page.getByRole('log').evaluate(async (list) => {
      const ids = new Set();
      let most = 0;
      for (let isAtStart = false; !isAtStart;) {
        isAtStart = !!list.querySelector('.beginning');
        const rows = list.querySelectorAll('[data-id]');
        for (const row of rows) ids.add(row.dataset.id);
        most = Math.max(most, rows.length);
        list.scrollTop = 0;
        await new Promise(globalThis.requestAnimationFrame);
      }
      return { count: ids.size, most };
    });
    expect(seen).toEqual({ count: 10_001, most: 120 });
    await reader.press('Jump to the latest');
    await reader.say('the very last');
    await reader.sees('the very last');
  }, 120_000);
});
