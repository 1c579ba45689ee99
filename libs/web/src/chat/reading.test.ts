import {
  describeWith,
  eventually,
  launchChromium,
  ok,
  startInstance,
  Visitor,
} from '@eludris/testing';

/** A second of silence. */
function wave() {
  const head =
    '5249464664' + '1f000057415645666d74201000000001000100401f0000401f00000100080064617461401f0000';
  return Buffer.concat([Buffer.from(head, 'hex'), Buffer.alloc(8000, 128)]);
}

describeWith(['chromium'], 'reading in the web client, at the default rate limits', () => {
  let instance, ada, bob, cy, general, gallery, visitor, page, app;
  const ids = [];
  beforeAll(async () => {
    instance = await startInstance();
    [ada, bob, cy] = await Promise.all(['ada', 'bob', 'cy'].map((name) => instance.signUp(name)));
    const sphere = await bob.createSphere({ name: 'Club' }, ada, cy);
    ({ general } = sphere);
    gallery = await bob.make(`/spheres/${sphere.id}/channels`, { name: 'gallery', type: 'TEXT' });
    while (ids.length < 500) ids.push((await bob.say(general, `line ${ids.length}.`)).id);
    await instance.query(`update messages set created_at = 1000000000000 where id <= ${ids[199]}`);
    await ok(ada.put(`/channels/${general}/ack/${ids[199]}`));
    await ok(bob.put(`/channels/${general}/pins/${ids[3]}`));
    await instance.stop();
    instance.configure({ rate_limit_multiplier: 1 });
    await instance.start();
    app = `${instance.oprish.url}/app`;
    visitor = await Visitor.open(await launchChromium(), `${app}#/c/${general}`, ada);
    ({ page } = visitor);
  }, 120_000);
  afterEach(() => expect(visitor.faults).toEqual([]));

  const isInView = (text) =>
    eventually(async () => {
      const [row, list] = [
        await visitor.message(text).boundingBox(),
        await page.getByRole('log').boundingBox(),
      ];
      expect([row.y >= list.y, row.y + row.height <= list.y + list.height]).toEqual([true, true]);
    });

  it('opens at the first unread message, and marks only what was on screen', async () => {
    await isInView('line 200.');
    expect(await page.locator('.divider + li').textContent()).toContain('line 200.');
    expect(await page.locator('.day:has(+ .divider)').textContent()).toBe('Today');
    await eventually(async () => {
      const [{ message_id }] = await instance.query('select message_id from read_markers');
      expect([message_id > ids[200], message_id < ids[250]]).toEqual([true, true]);
    });
    expect(await visitor.audit('first-unread')).toEqual([]);
  });

  it('scrolls on to the newest without a gap, also past what comes meanwhile', async () => {
    ids.push((await bob.say(general, 'meanwhile')).id);
    const seen = await page.getByRole('log').evaluate(async (list) => {
      const found = new Set();
      for (let isAtEnd = false; !isAtEnd;) {
        isAtEnd = !document.querySelector('.floating button');
        for (const row of list.querySelectorAll('[data-id]')) found.add(Number(row.dataset.id));
        list.scrollTop = list.scrollHeight;
        await new Promise(globalThis.requestAnimationFrame);
      }
      return [...found];
    });
    expect(seen.slice(seen.indexOf(ids[200]))).toEqual(ids.slice(200));
  });

  it('jumps to a pin, a quote and a link however old, and back by sending', async () => {
    await visitor.press('Pins');
    await visitor.sees('line 3.');
    expect(await visitor.audit('pins')).toEqual([]);
    await visitor.press('Jump');
    await page.locator('.aimed-at', { hasText: 'line 3.' }).waitFor();
    await isInView('line 3.');
    await visitor.say('back again');
    await isInView('back again');

    await bob.say(general, `see ${app}#/c/${general}/${ids[350]}`, { reference: ids[120] });
    await visitor.message('see').locator('.quote').click();
    await isInView('line 120.');
    await visitor.press('Jump to the latest');
    await visitor.message('see').locator('.markdown a').click();
    await isInView('line 350.');
  });

  it('switches channel by keyboard, and returns to the last one of a sphere', async () => {
    await page.keyboard.press('Control+k');
    await page.getByLabel('Name of a channel').fill('gal');
    expect(await visitor.audit('switcher')).toEqual([]);
    await page.keyboard.press('Enter');
    await visitor.sees('beginning of gallery');
    await visitor.press('Home');
    await visitor.press('Club');
    await visitor.sees('beginning of gallery');
  });

  it('shows coloured code, photos in a grid and a lightbox, and sound in a player', async () => {
    const photos = [];
    while (photos.length < 3) photos.push({ file_id: await bob.uploadImage('attachments') });
    const { id: file_id } = await ok(instance.effis.upload(wave(), 'hush.wav', '/v0.4'));
    await bob.say(gallery, '```TypeScript\nconst tag = "<b>"; // hm\n```', {
      attachments: [...photos, { file_id }],
    });
    expect(await page.locator('.code-str').textContent()).toBe('"<b>"');
    await visitor.sees(/^8(\.\d+)? ?kB/i);
    await page.waitForFunction(() => document.querySelector('audio').duration === 1);
    expect(await visitor.audit('gallery')).toEqual([]);

    await page.locator('.photos a').nth(1).click();
    await page.keyboard.press('ArrowRight');
    await visitor.sees('3 of 3');
    expect(await page.locator('.lightbox img').getAttribute('src')).toContain(
      `${photos[2].file_id}`,
    );
    expect(await visitor.audit('lightbox')).toEqual([]);
    await page.keyboard.press('Escape');
  });

  it('opens a profile from a name, and collapses the messages of whom it blocks there', async () => {
    await cy.say(gallery, 'Buy gnomes');
    await visitor.message('Buy gnomes').locator('.author bdi').click();
    await visitor.press('Block', page.getByRole('dialog', { name: `About ${cy.username}` }));
    await visitor.confirm();
    await visitor.sees('someone you blocked');
    expect(await page.content()).not.toContain('gnomes');
    await visitor.press('Show');
    await visitor.sees('Buy gnomes');
  });
});
