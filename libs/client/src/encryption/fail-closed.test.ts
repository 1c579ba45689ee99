import { eventually, ok, onCleanUp, startCrookedFront, startInstance } from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import { Client } from '../index';

// Ada reaches the instance directly. All that Ben's devices send is recorded, and must never hold "hush".
let instance, front, ada, ben, benKeys;
beforeAll(async () => {
  instance = await startInstance();
  front = await startCrookedFront(instance);
  const user = await instance.signUp();
  ada = Object.assign(new Client(instance.oprish.url, { token: user.token }), { user });
  [ben, benKeys] = [await instance.signUp(), new Map()];
  await ada.encryption.setUp();
  await new Client(instance.oprish.url, { token: ben.token, keyStore: benKeys }).encryption.setUp();
});

const devices = [];
afterEach(() => {
  front.lies.clear();
  front.withheld.clear();
  for (const client of devices.splice(0)) client.disconnect();
  expect(front.heard.splice(0).filter((request) => request.includes('hush'))).toEqual([]);
});

async function device({ hasKey = false, connects = false, token = ben.token, ...options } = {}) {
  const keyStore = hasKey ? new Map(benKeys) : undefined;
  const client = new Client(front.url, { token, keyStore, maxAttempts: 1, ...options });
  devices.push(client);
  onCleanUp(() => client.disconnect());
  if (connects) await client.connect();
  return client;
}

const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });
const outcomeOf = (call) =>
  call.then(
    (result) => result?.encryption?.status ?? 'done',
    (error) => error.code ?? error.message,
  );
const secretFile = () => new File(['hush-content'], 'hush-name.txt');
const newGroup = () => ada.user.make('/channels', { name: 'Us', members: [ben.id] });

async function privateSphere(...members) {
  const sphere = await ada.user.createSphere({ type: 'HYBRID' }, ben, ...members);
  await ok(ada.user.patch(`/spheres/${sphere.id}`, { private: true }));
  return sphere;
}

describe('in a place that is encrypted', () => {
  let sphere, dm, mine;
  beforeAll(async () => {
    [sphere, dm] = [await privateSphere(), await ada.user.make(`/users/${ben.id}/dm`)];
    for (const id of [sphere.id, dm]) await ada.encryption.enable(id);
    const author = await device({ hasKey: true });
    const post = await author.api.createPost({
      sphere: sphere.id,
      body: { type: 'TEXT', title: 'hush' },
    });
    const comment = await author.api.createComment({ postId: post.id, body: { content: 'hush' } });
    mine = {
      postId: post.id,
      commentId: comment.id,
      messageId: (await author.send(dm, 'hush')).id,
    };
  });

  const body = { content: 'hush' };
  const poll = { type: 'POLL', title: 'hush', options: ['hush-a', 'hush-b'] };
  const query = 'hush';
  // Each with what comes of it with a key, and without.
  const writes = {
    'a DM': [(client) => client.send(dm, 'hush'), 'opened', 'needs-key'],
    'a channel': [(client) => client.send(sphere.general, 'hush'), 'opened', 'needs-key'],
    'an edit': [
      ({ api }) => api.patchMessage({ channelId: dm, messageId: mine.messageId, body }),
      'opened',
      'refused',
    ],
    'a poll': [
      ({ api }) => api.createPost({ sphere: sphere.slug, body: poll }),
      'opened',
      'needs-key',
    ],
    "a post's edit": [
      ({ api }) => api.editPost({ postId: mine.postId, body: { title: 'hush', pinned: null } }),
      'opened',
      'refused',
    ],
    'a comment': [
      ({ api }) => api.createComment({ postId: mine.postId, body }),
      'opened',
      'needs-key',
    ],
    "a comment's edit": [
      ({ api }) => api.editComment({ commentId: mine.commentId, body }),
      'opened',
      'refused',
    ],
    'a file for a DM': [(client) => client.upload(secretFile(), { channelId: dm }), 'done', 'done'],
    'a file for a post': [
      (client) => client.upload(secretFile(), { channelId: sphere.id }),
      'done',
      'done',
    ],
    'a search of a DM': [({ api }) => api.searchMessages({ channelId: dm, query }), 'done', 'done'],
    'a search of a sphere': [
      ({ api }) => api.searchSphere({ sphereId: sphere.id, query }),
      'done',
      'done',
    ],
    'a search of posts': [
      ({ api }) => api.searchPosts({ sphere: sphere.slug, query }),
      'done',
      'done',
    ],
    'a command': [
      ({ api }) =>
        api.createInteraction({ channelId: dm, body: { type: 'COMMAND', name: 'hush' } }),
      'refused',
      'refused',
    ],
    'an answer': [
      ({ api }) => api.answerInteraction({ interactionId: 1, body: { type: 'PRIVATE', ...body } }),
      'refused',
      'refused',
    ],
  };

  it.each([
    { hasKey: false, connects: false },
    { hasKey: false, connects: true },
    { hasKey: true, connects: false },
    { hasKey: true, connects: true },
  ])("a new client's first write is never readable: %j", async (options) => {
    for (const [what, [write, withKey, without]] of Object.entries(writes)) {
      const client = await device(options);
      expect([what, await outcomeOf(write(client))]).toEqual([
        what,
        options.hasKey ? withKey : without,
      ]);
      client.disconnect();
    }
  });

  it.each([false, true])(
    'nothing is written while look-ups fail (with a key: %s)',
    async (hasKey) => {
      front.lies.set(/^GET .*(channels|spheres|chains|posts|comments)/, () =>
        Promise.reject(new Error('Cut')),
      );
      for (const [what, [write]] of Object.entries(writes))
        expect([what, await outcomeOf(write(await device({ hasKey })))]).toEqual([
          what,
          'The server cannot be reached',
        ]);
    },
  );

  it('a client without a token writes nothing either', async () => {
    const guest = new Client(front.url);
    await expect(guest.upload(secretFile(), { channelId: dm })).rejects.toMatchObject({
      name: 'EludrisError',
    });
    await expect(guest.send(dm, 'hush')).rejects.toMatchObject({ status: 401 });
  });

  it('a store that cannot be read stops writes, and no text is passed on unchecked', async () => {
    const keyStore = Object.assign(new Map(), { set: () => Promise.reject(new Error('Full')) });
    const client = await device({ keyStore, connects: true });
    await expect(client.send(dm, 'hush')).rejects.toThrow('Full');
    const [message] = await ok(ben.get(`/channels/${dm}/messages`));
    const heard = new Promise((resolve) => client.on('MESSAGE_CREATE', resolve));
    front.inject('MESSAGE_CREATE', {
      ...message,
      content: 'Forged',
      encryption: { status: 'opened' },
    });
    expect(await heard).toMatchObject({
      id: message.id,
      content: null,
      encryption: { status: 'locked' },
    });
  });
});

describe('in a place that was plain a moment ago', () => {
  it.each([
    [{ hasKey: true }, 'opened'],
    [{ hasKey: false }, 'needs-key'],
    [{ hasKey: true, connects: true }, 'opened'],
  ])('nothing more is readable, though no event has said so: %j', async (options, outcome) => {
    const [group, sphere] = [await newGroup(), await privateSphere()];
    const client = await device(options);
    for (const op of ['CHANNEL_UPDATE', 'SPHERE_UPDATE']) front.withheld.add(op);
    for (const [placeId, channelId] of [
      [group, group],
      [sphere.id, sphere.general],
    ]) {
      expect((await client.send(channelId, 'Plain')).content).toBe('Plain');
      await ada.encryption.enable(placeId);
      const [sent] = await Promise.all([
        outcomeOf(client.send(channelId, 'hush')),
        client.upload(secretFile(), { channelId }),
      ]);
      expect(sent).toBe(outcome);
    }
  });

  it('a connection that has gone silent is not relied on', async () => {
    const group = await newGroup();
    const client = await device({ connects: true, token: await keylessIn(group) });
    front.withheld.add('CHANNEL_UPDATE');
    await ada.encryption.enable(group);
    await eventually(() =>
      expect(client.api.searchMessages({ channelId: group, query: 'x' })).resolves.toEqual([]),
    );
    await expect(client.send(group, 'hush')).rejects.toEqual(failure('needs-key'));
  });

  it('a message is not repeated in the clear after its answer is lost', async () => {
    const [group, client] = [await newGroup(), await device({ maxAttempts: 2 })];
    front.lies.set(/^POST .*messages$/, () =>
      ada.encryption.enable(group).then(() => Promise.reject(new Error('Cut'))),
    );
    await expect(client.send(group, 'Once')).rejects.toThrow('may have arrived before');
    expect(front.heard.filter((request) => request.includes('Once'))).toHaveLength(1);
  });

  it('a bot does not answer a command in the clear', async () => {
    const account = await ada.user.createBot();
    const sphere = await privateSphere(account);
    const bot = await device({ token: account.token });
    const answered = new Promise((resolve) =>
      bot.commands.add('tell', {}, async ({ whisper }) => {
        await whisper('Plain');
        const turned = new Promise((heard) => bot.on('SPHERE_UPDATE', heard));
        await Promise.all([turned, ada.encryption.enable(sphere.id)]);
        resolve(await outcomeOf(whisper('hush')));
      }),
    );
    await bot.connect();
    await ada.api.createInteraction({
      channelId: sphere.general,
      body: { type: 'COMMAND', name: 'tell', bot_id: account.id },
    });
    expect(await answered).toBe('refused');
  });

  async function keylessIn(group) {
    const user = await instance.signUp();
    await ok(ada.user.put(`/channels/${group}/members/${user.id}`));
    return user.token;
  }
});

it('seals a message that was waiting out a rate limit when encryption was turned on', async () => {
  const rate_limits = { message_create: { limit: 1, reset_after: 3 } };
  const strict = await startInstance({
    settings: { rate_limit_multiplier: 1, oprish: { rate_limits } },
  });
  const [{ url, heard }, user] = [await startCrookedFront(strict), await strict.signUp()];
  const [sender, other] = [url, strict.oprish.url].map(
    (each) => new Client(each, { token: user.token }),
  );
  await other.encryption.recover(await sender.encryption.setUp());
  const group = await user.make('/channels', { name: 'Me' });
  await user.say(group, 'First');
  const sent = sender.send(group, 'Second');
  await eventually(() => expect(heard.some((request) => request.includes('Second'))).toBe(true));
  await other.encryption.enable(group);
  expect(await sent).toMatchObject({ content: 'Second', encryption: { status: 'opened' } });
  expect(heard.filter((request) => request.includes('Second'))).toHaveLength(1);
});

describe('in a plain place', () => {
  const requests = () =>
    front.heard.splice(0).map((request) =>
      request
        .split(/[ ?]/, 2)
        .join(' ')
        .replace(/\d{3,}/g, 'N'),
    );

  it('a connected bot answers with one request, and loads no encryption', async () => {
    const account = await ada.user.createBot();
    const { general } = await privateSphere(account);
    const bot = await device({ token: account.token, connects: true });
    requests();
    const answer = new Promise((resolve) =>
      bot.on(
        'MESSAGE_CREATE',
        ({ channel, content }) => content === '!ping' && resolve(bot.send(channel.id, 'Pong!')),
      ),
    );
    await ada.user.say(general, '!ping');
    expect((await answer).content).toBe('Pong!');
    expect([requests(), bot.encryption.isInUse]).toEqual([
      ['POST /v0.4/channels/N/messages'],
      false,
    ]);
  });

  it('sends that come together share their look-up', async () => {
    const [{ general }, client] = [await privateSphere(), await device()];
    await Promise.all(['a', 'b', 'c'].map((text) => client.send(general, text)));
    expect(
      requests().filter((request) => request.includes('/channels/N') && request.startsWith('GET')),
    ).toHaveLength(1);
    await Promise.all(['a', 'b', 'c'].map((text) => client.send(general, text)));
    expect(requests().filter((request) => request.startsWith('GET'))).toEqual([
      'GET /v0.4/chains/N',
    ]);
    expect(client.encryption.isInUse).toBe(false);
  });

  it('a member who sees one channel alone can write', async () => {
    const { id, general } = await ada.user.createSphere({ type: 'HYBRID' }, ben);
    await ok(
      ada.user.put(`/channels/${general}/permissions/default`, {
        allow: PERMISSIONS.ViewChannel | PERMISSIONS.SendMessage,
        deny: 0,
      }),
    );
    await ok(ada.user.patch(`/spheres/${id}`, { default_permissions: 0 }));
    expect((await (await device()).send(general, 'Plain')).content).toBe('Plain');
  });

  it("a message for a channel that is gone or hidden gets the route's own error", async () => {
    const { id, general } = await privateSphere();
    const stranger = await device({ token: (await instance.signUp()).token });
    await expect(stranger.send(general, 'hush')).rejects.toMatchObject({ status: 401 });
    await ok(ada.user.delete(`/spheres/${id}/channels/${general}`));
    await expect((await device()).send(general, 'hush')).rejects.toThrow('has been deleted');

    const [group, client] = [await newGroup(), await device({ maxAttempts: 2 })];
    front.lies.set(/^POST .*messages$/, async () => {
      await ok(ada.user.delete(`/channels/${group}/members/${ben.id}`));
      throw new Error('Cut');
    });
    await expect(client.send(group, 'Last words')).rejects.toMatchObject({ status: 401 });
  });
});
