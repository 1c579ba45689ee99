import { Client } from '@eludris/client';
import {
  describeWith,
  launchChromium,
  ok,
  onCleanUp,
  startInstance,
  Visitor,
} from '@eludris/testing';

// One story, in order.
describeWith(['chromium'], 'posts and bots in the web client', () => {
  let instance, owner, member, sphere, ada, ben;
  beforeAll(async () => {
    instance = await startInstance();
    [owner, member] = [await instance.signUp('ada'), await instance.signUp('ben')];
    await ok(owner.post('/admin/claim', { code: await instance.claimCode() }));
    sphere = await owner.createSphere({ type: 'HYBRID', name: 'Garden' }, member);
    const [browser, url] = [await launchChromium(), `${instance.oprish.url}/app#/s/${sphere.id}`];
    [ada, ben] = await Promise.all([owner, member].map((user) => Visitor.open(browser, url, user)));
  });
  afterEach(() => expect([...ada.faults, ...ben.faults]).toEqual([]));

  const box = (visitor, kind, hasText) => visitor.page.locator(kind, { hasText });
  const scores = (within, score) =>
    within.locator('.score', { hasText: new RegExp(`^${score}$`) }).waitFor();
  async function write(visitor, label, text) {
    await visitor.page.getByLabel(label, { exact: true }).fill(text);
    await visitor.page.keyboard.press('Enter');
  }

  it('shows one person the posts, comments and votes of another as they are made', async () => {
    await ada.go(`s/${sphere.id}/tags`);
    await ada.submit('Add tag', { 'A new tag for posts': 'Question' });
    for (const visitor of [ada, ben]) await visitor.press('Posts');
    await ben.sees('No posts yet');
    await ada.press('New post');
    await ada.page.getByLabel('Title').fill('<b>Shade</b> plants?');
    await ada.page.getByRole('textbox', { name: 'Text' }).fill('What grows **there**?');
    await ada.page.reload();
    await ada.press('New post');
    await ada.page.getByRole('checkbox', { name: 'Question' }).check();
    expect(await ada.audit('new-post')).toEqual([]);
    await ada.press('Post');

    await ben.press('Vote up', box(ben, '.post', 'What grows there?'));
    await scores(box(ada, '.post', 'Question'), 1);
    expect(await ben.audit('posts')).toEqual([]);
    await ben.press('<b>Shade</b> plants?');
    await write(ben, 'Your comment', 'Ferns do');
    await ada.press('Vote down', box(ada, '.comment', 'Ferns do'));
    await scores(box(ben, '.comment', 'Ferns do'), -1);
    await ada.press('Reply');
    await write(ada, 'Your reply', 'Too dry');
    await box(ben, '.replies', 'Too dry').waitFor();
    await ben.sees('2 comments');
    expect(await ben.audit('post')).toEqual([]);

    await ben.press('More for this comment', box(ben, '.comment', 'Ferns do'));
    await ben.press('Delete');
    await ben.confirm();
    await ada.sees('This comment was deleted');
    await ada.press('More for this comment');
    await ada.press('Edit');
    await write(ada, 'Edit text', 'Too wet');
    await ben.sees('Too wet');
    await ada.press('More for this post');
    await ada.press('Lock');
    await ben.sees('This post is locked');
    expect(await ben.page.getByLabel('Your comment').count()).toBe(0);
  });

  it('leads from a mention to a poll, which counts live, and loads a long thread in parts', async () => {
    await ben.press('All posts');
    const poll = {
      type: 'POLL',
      title: 'Next?',
      options: ['Moss', 'Ivy'],
      content: `<@${member.id}>`,
    };
    const id = await owner.make(`/spheres/${sphere.id}/posts`, poll);
    const parent_id = await owner.make(`/posts/${id}/comments`, { content: 'Top' });
    for (let at = 1; at <= 21; at++)
      await owner.make(`/posts/${id}/comments`, { content: `No. ${at}` });
    for (const content of 'abcde')
      await owner.make(`/posts/${id}/comments`, { content, parent_id });
    await ben.page.locator('.inbox .hit').click();
    await ada.go(`p/${sphere.id}/${id}`);
    await ada.sees('0 votes');
    await ben.press('Ivy 0');
    await ada.sees('1 vote');
    await ben.press('2 more replies');
    await ben.press('More comments');
    await ben.page.locator('.comment').nth(26).waitFor();
    expect(await ben.page.locator('.comment').count()).toBe(27);
    await ben.page.waitForFunction('document.title === "Test"');
  });

  it('counts a comment once that is made while its post loads', async () => {
    const id = await owner.make(`/spheres/${sphere.id}/posts`, { type: 'TEXT', title: 'Slugs' });
    const comment = (content) => owner.make(`/posts/${id}/comments`, { content });
    await ben.page.route(
      `**/posts/${id}`,
      async (route) => {
        await comment('Beer');
        await route.continue();
      },
      { times: 1 },
    );
    await ben.go(`p/${sphere.id}/${id}`);
    await ben.sees('Beer');
    await ok(owner.delete(`/comments/${await comment('Salt')}`));
    await comment('Copper');
    await ben.sees('Copper');
    await ben.sees('2 comments');
  });

  it('follows, awards and verifies', async () => {
    await ben.page.locator('.post .by').click();
    await ben.press('Follow');
    await ben.sees('1 follower');
    await ben.go('feed');
    await box(ben, '.post', 'Next?').getByText('in Garden').waitFor();

    await ben.go('settings/credit');
    await ada.go('admin/awards');
    await ada.submit('Award', {
      "Username, or the sphere's slug or ID": member.username,
      Reason: 'Weeding',
    });
    await ben.sees('+10 Award: Weeding');
    await ben.sees('Social credit: 10');
    expect(await ben.audit('credit')).toEqual([]);

    await ada.go(`s/${sphere.id}/verification`);
    await ada.submit('Apply', { Namespace: 'garden' });
    await ada.sees('not decided yet');
    await ada.go('admin/verification');
    await ada.press('Verify');
    await ben.go(`c/${sphere.general}`);
    await ben.page.getByRole('img', { name: 'Verified sphere' }).waitFor();
  });

  it("uses a bot's command, button, menu and form, and says when it is away", async () => {
    const account = await owner.createBot();
    await ok(account.get(`/spheres/${sphere.id}/join`));
    const bot = new Client(instance.oprish.url, { token: account.token });
    onCleanUp(() => bot.disconnect());
    const options = {
      plant: {
        type: 'STRING',
        required: true,
        complete: (typed) => [{ label: 'Fern', value: `${typed}rn` }],
      },
      litres: { type: 'INTEGER', max: 9 },
    };
    const components = [
      { type: 'BUTTON', custom_id: 'note', label: 'Add a note', style: 'PRIMARY' },
      {
        type: 'SELECT',
        custom_id: 'when',
        label: 'When',
        options: [{ label: 'Now', value: 'now' }],
      },
    ];
    bot.commands.add('water', { description: 'Water a plant', options }, (call) =>
      call.reply({
        content: `${call.options.litres + 1} l for the ${call.options.plant}`,
        components,
      }),
    );
    bot.commands.onComponent('when', (call) => call.whisper(`You chose ${call.values}`));
    bot.commands.onComponent('note', (call) =>
      call.ask('A note', { text: { type: 'STRING', required: true } }, (sent) =>
        sent.update(`Noted: ${sent.options.text}`),
      ),
    );
    await bot.connect();
    await ada.go(`c/${sphere.general}`);

    await ben.composer.pressSequentially('/wa');
    await ben.sees('Water a plant');
    await ben.composer.press('Enter');
    await ben.page.getByLabel('plant').fill('fe');
    await ben.page.getByRole('option', { name: 'Fern' }).click();
    await ben.submit('Run', { 'litres (optional)': '10' });
    await ben.sees('Litres must be at most 9');
    expect(await ben.audit('command')).toEqual([]);
    await ben.submit('Run', { 'litres (optional)': '2' });
    await ada.sees('3 l for the fern');
    await ada.sees('used /water');

    await ada.page.getByLabel('When').selectOption('Now');
    await ada.sees('You chose now');
    expect(await ada.audit('components')).toEqual([]);
    await ada.press('Add a note');
    await ada.submit('Send to the bot', { text: 'Dry' });
    await ben.sees('Noted: Dry');
    expect(await ben.page.getByText('You chose').count()).toBe(0);

    await ben.say('/water the rest');
    await ada.sees('/water the rest');
    bot.disconnect();
    await ben.press('Add a note');
    await ben.sees(/is offline|did not answer/);
  });
});
