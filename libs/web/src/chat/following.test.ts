import { describeWith, launchChromium, ok, startInstance, Visitor } from '@eludris/testing';

// No scroll event comes in any of these, as the list does not move.
describeWith(['chromium'], 'a reader who sees the end of a conversation', () => {
  let ada, bob, sphere, visitor;
  beforeAll(async () => {
    const instance = await startInstance();
    [ada, bob] = [await instance.signUp('ada'), await instance.signUp('bob')];
    sphere = await bob.createSphere({}, ada);
    const url = `${instance.oprish.url}/app#/c/${sphere.general}`;
    visitor = await Visitor.open(await launchChromium(), url, ada);
  });
  afterEach(() => expect(visitor.faults).toEqual([]));

  const jump = () => visitor.page.getByRole('button', { name: 'Jump to the latest' });

  /** Opens a new channel with so many messages, all of them read. */
  async function openChannel(name, count) {
    const id = await bob.make(`/spheres/${sphere.id}/channels`, { name, type: 'TEXT' });
    const ids = [];
    while (ids.length < count) ids.push((await bob.say(id, `line ${ids.length}.`)).id);
    await ok(ada.put(`/channels/${id}/ack/${ids.at(-1)}`));
    await visitor.page.getByRole('link', { name, exact: true }).click();
    await visitor.message(`line ${count - 1}.`).waitFor();
    return { id, ids };
  }

  async function writeWhileAway(id, name, ...texts) {
    await visitor.go(`c/${sphere.general}`);
    await visitor.sees('beginning of general');
    for (const text of texts.slice(0, -1)) await bob.say(id, text);
    await bob.say(id, `${texts.at(-1)} <@${ada.id}>`);
    await visitor.page.getByRole('link', { name: new RegExp(`^${name}.*1`) }).click();
  }

  async function expectToFollow(id) {
    for (const text of ['the next', 'the one after']) {
      await bob.say(id, text);
      await visitor.message(text).waitFor({ timeout: 10_000 });
    }
    expect(await jump().count()).toBe(0);
  }

  it.each([
    ['short', 1],
    ['long', 60],
  ])('gets new messages after returning to a %s one with an unread', async (name, count) => {
    const { id } = await openChannel(name, count);
    await writeWhileAway(id, name, 'missed');
    await visitor.message('missed').waitFor();
    await expectToFollow(id);
  });

  it('gets them after following a link within a short one', async () => {
    const { id, ids } = await openChannel('linked', 2);
    await visitor.go(`c/${id}/${ids[0]}`);
    await visitor.page.locator('.aimed-at').waitFor();
    await expectToFollow(id);
  });

  it('gets them once the window has grown to fit it', async () => {
    const { id } = await openChannel('grown', 40);
    const size = visitor.page.viewportSize();
    await visitor.page.getByRole('log').evaluate((list) => (list.scrollTop = 0));
    await jump().waitFor();
    await visitor.page.setViewportSize({ ...size, height: 2000 });
    await expectToFollow(id);
    await visitor.page.setViewportSize(size);
  });

  it('is not one who returns to more unread messages than the page holds', async () => {
    const { id } = await openChannel('busy', 1);
    await writeWhileAway(id, 'busy', ...Array.from({ length: 200 }, (_, at) => `missed ${at}.`));
    await jump().waitFor();
    const isFirstInView = () => {
      const { top } = document.querySelector('.divider + li')?.getBoundingClientRect() ?? {};
      return top > 0 && top < 300;
    };
    await visitor.page.waitForFunction(isFirstInView, undefined, { timeout: 10_000 });
    expect(await visitor.page.locator('.divider + li').textContent()).toContain('missed 0.');
  });
});
