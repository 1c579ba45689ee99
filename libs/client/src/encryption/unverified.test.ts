import { ok, onCleanUp, startCrookedFront, startInstance } from '@eludris/testing';
import { Client } from '../index';

let instance, front, user, keyStore, ada, sealed, plain, message, post;

async function device({ connects = false } = {}) {
  const client = new Client(front.url, { token: user.token, keyStore, maxAttempts: 1 });
  onCleanUp(() => client.disconnect());
  if (connects) await client.connect();
  return client;
}

beforeAll(async () => {
  instance = await startInstance();
  [front, user, keyStore] = [await startCrookedFront(instance), await instance.signUp(), new Map()];
  ada = await device();
  await ada.encryption.setUp();
  [sealed, plain] = [
    await user.createSphere({ type: 'HYBRID', private: true }),
    await user.createSphere({ type: 'HYBRID' }),
  ];
  await ada.encryption.enable(sealed.id);
  message = await ada.send(sealed.general, 'hush');
  post = await ada.api.createPost({
    sphere: sealed.id,
    body: { type: 'POLL', title: 'hush', options: ['hush-yes', 'hush-no'] },
  });
});

beforeEach(async () => (ada = await device({ connects: true })));

afterEach(() => {
  ada.disconnect();
  front.lies.clear();
  front.withheld.clear();
  expect(front.heard.splice(0).filter((request) => request.includes('hush'))).toEqual([]);
});

const lie = (pattern, tell) => front.lies.set(pattern, tell);
const failure = (code) => expect.objectContaining({ name: 'EncryptionError', code });
const labelsOf = ({ options }) => options.map(({ text, votes }) => `${text}: ${votes}`);

function injected(op, d) {
  const heard = new Promise((resolve) => ada.on(op, resolve));
  front.inject(op, d, 'forged-1');
  return heard;
}

describe('a new channel that names a plain sphere as its own', () => {
  const misplaced = (channel) => ({ ...channel, sphere_id: plain.id });
  const category = (channel) => ({ id: 7, name: 'New', position: 1, channels: [channel] });
  const relisted = (channel) => (sphere) =>
    sphere.id === sealed.id ? { ...sphere, categories: [category(channel)] } : sphere;

  it.each([
    [
      'its event',
      (channel) => injected('SPHERE_CHANNEL_CREATE', { sphere_id: sealed.id, channel }),
    ],
    [
      "a category's event",
      (channel) =>
        injected('CATEGORY_CREATE', { sphere_id: sealed.id, category: category(channel) }),
    ],
    [
      "a sphere's change",
      (channel) =>
        injected('SPHERE_UPDATE', {
          sphere_id: sealed.id,
          data: { categories: [category(channel)] },
        }),
    ],
    [
      'a new snapshot',
      (channel) =>
        injected('AUTHENTICATED', {
          ...ada.state,
          spheres: ada.state.spheres.map(relisted(channel)),
        }),
    ],
    [
      'a look-up of the sphere',
      (channel) => {
        lie(/GET .*spheres.\d+$/, relisted(channel));
        return ada.api.getSphere({ sphere: sealed.id });
      },
    ],
    [
      'the reply to its creation',
      (channel) => {
        lie(/POST .*channels$/, () => channel);
        return ada.api.createChannel({ sphereId: sealed.id, body: { name: 'x', type: 'TEXT' } });
      },
    ],
  ])('is encrypted once %s has listed it', async (_, show) => {
    front.withheld.add('SPHERE_CHANNEL_CREATE');
    const channel = await ok(
      user.post(`/spheres/${sealed.id}/channels`, { name: 'new', type: 'TEXT' }),
    );
    lie(/GET .*channels.\d+$/, misplaced);
    await show(misplaced(channel));
    expect((await ada.send(channel.id, 'hush')).encryption.status).toBe('opened');
  });
});

it("does not seal to one place's roster what is written in another", async () => {
  const group = await user.make('/channels', { name: 'Others' });
  await ada.encryption.enable(group);
  const channel = { ...(await ok(user.get(`/channels/${sealed.general}`))), id: group };
  await injected('SPHERE_CHANNEL_CREATE', { sphere_id: sealed.id, channel });
  await expect(ada.send(group, 'hush')).rejects.toEqual(failure('tampered'));
});

it("keeps an encrypted sphere's slug and posts from being moved to a plain one", async () => {
  await ada.api.getPost({ postId: post.id });
  const restarted = await device();
  lie(/GET .*spheres.[^/]+$/, (sphere) => ({ ...sphere, id: plain.id, encrypted: undefined }));
  await expect(
    restarted.api.createPost({ sphere: sealed.slug, body: { type: 'TEXT', title: 'hush' } }),
  ).rejects.toEqual(failure('refused'));
  front.lies.clear();
  lie(/GET .*posts.\d+$/, (shown) => ({
    ...shown,
    sphere_id: plain.id,
    title: 'Forged',
    pubkey: undefined,
    ciphertext: undefined,
  }));
  expect(await restarted.api.getPost({ postId: post.id })).toMatchObject({
    title: '',
    sphere_id: sealed.id,
    encryption: { status: 'rejected' },
  });
  const comment = await restarted.api.createComment({ postId: post.id, body: { content: 'hush' } });
  expect(comment.encryption.status).toBe('opened');
});

it('answers a vote with the labels that the author signed', async () => {
  const vote = async (client, choice) =>
    labelsOf(await client.api.votePoll({ postId: post.id, body: { choice } }));
  expect(await vote(await device(), 0)).toEqual(['hush-yes: 1', 'hush-no: 0']);
  lie(/PUT .*poll/, (poll) => ({
    ...poll,
    options: [...poll.options, { votes: 9 }].map((each) => ({ ...each, text: 'Forged' })),
  }));
  expect(await vote(ada, 1)).toEqual(['hush-yes: 0', 'hush-no: 1']);
  front.lies.clear();
  const open = await ada.api.createPost({
    sphere: plain.id,
    body: { type: 'POLL', title: 'Tea?', options: ['Yes', 'No'] },
  });
  const poll = await (await device()).api.votePoll({ postId: open.id, body: { choice: 0 } });
  expect(labelsOf(poll)).toEqual(['Yes: 1', 'No: 0']);
});

it('drops the fields that nobody vouches for, and shows an item where it was verified', async () => {
  const elsewhere = await ok(user.get(`/channels/${plain.general}`));
  lie(/GET .*messages.\d+$/, (shown) => ({
    ...shown,
    channel: elsewhere,
    url: 'Forged',
    excerpt: 'Forged',
  }));
  const shown = await ada.api.getMessage({ channelId: sealed.general, messageId: message.id });
  expect(shown).toMatchObject({ content: 'hush', channel: { id: sealed.general } });

  const stored = await ok(user.get(`/posts/${post.id}`));
  const bare = { ...stored, id: 5, pubkey: undefined, ciphertext: undefined };
  const others = [
    await injected('POST_UPDATE', {
      ...stored,
      title: undefined,
      url: 'Forged',
      poll: { ...stored.poll, note: 'Forged' },
    }),
    await injected('POST_CREATE', { ...bare, channel: elsewhere, title: 'Forged' }),
    await injected('MESSAGE_UPDATE', {
      channel_id: plain.general,
      message_id: message.id,
      edited_at: 1,
      data: { content: 'Forged' },
      note: 'Forged',
    }),
  ];
  expect(others.map(({ encryption }) => encryption?.status)).toEqual([
    'opened',
    'rejected',
    'rejected',
  ]);
  expect(JSON.stringify([shown, others])).not.toContain('Forged');
});

it('does not give an encrypted message away in the report of another that has been given its ID', async () => {
  const report = () =>
    ada.api.createReport({ body: { type: 'MESSAGE', id: message.id, reason: 'Spam' } });
  await ada.api.getMessage({ channelId: sealed.general, messageId: message.id });
  const spam = await user.say(plain.general, 'Spam');
  lie(/GET .*messages$/, () => [{ ...spam, id: message.id }]);
  await ada.api.getMessages({ channelId: plain.general });
  await expect(report()).rejects.toEqual(failure('tampered'));
  expect(front.heard.filter((request) => request.includes('disclosure'))).toEqual([]);
});
