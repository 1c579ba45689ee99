import { fixture, invalidField, isDeployed, startInstance } from '@eludris/testing';
import { DEFAULT_PERMISSIONS, PERMISSIONS } from '@eludris/todel';

const LIMIT = 200_000;

let instance, owner, member, other;
beforeAll(async () => {
  instance = await startInstance({ settings: { oprish: { message_limit: LIMIT } } });
  [owner, member, other] = await Promise.all(
    ['owner', 'member', 'other'].map((name) => instance.signUp(name)),
  );
});

async function room() {
  const sphere = await owner.createSphere({}, member, other);
  return { sphere, channel_id: sphere.general, M: `/channels/${sphere.general}/messages` };
}
const unicode = (emoji) => ({ type: 'UNICODE', emoji });

it('stores and delivers a message with all its parts, the same each way', async () => {
  const { sphere, channel_id, M } = await room();
  const default_permissions = DEFAULT_PERMISSIONS + PERMISSIONS.Masquerade;
  await owner.patch(`/spheres/${sphere.id}`, { default_permissions });
  const gateway = await other.connect();
  const file_id = await member.uploadImage('attachments');
  const first = await owner.say(channel_id, 'First');
  const message = await member.say(channel_id, " It's \\' 🎉 مرحبا \0 ", {
    attachments: [
      { file_id, description: '  ' },
      { file_id, description: ' A 🐈 ', spoiler: true },
    ],
    embeds: [{ content: 'Card', border_colour: 0, color: 7, junk: 1 }],
    reference: first.id,
    _disguise: { name: 'Bridge' },
  });
  const { key } = message.attachments[0].file;
  const file = (await instance.effis.get(`/v0.4/${file_id}/data?key=${key}`)).body;
  const attached = { file, content_type: 'image/png', size: fixture('media/plain.png').length };
  expect(message).toEqual({
    id: expect.any(Number),
    created_at: expect.any(Number),
    author: (await other.get(`/users/${member.id}`)).body,
    channel: (await other.get(`/channels/${channel_id}`)).body,
    content: "It's \\' 🎉 مرحبا \0",
    attachments: [
      { ...attached, description: null },
      { ...attached, description: 'A 🐈', spoiler: true },
    ],
    embeds: [{ type: 'CUSTOM', content: 'Card', color: 7 }],
    reactions: [],
    reference: first,
    _disguise: { name: 'Bridge', avatar: null },
  });
  expect(await gateway.take('MESSAGE_CREATE', 2)).toEqual([first, message]);
  expect([(await other.get(M)).body, (await other.get(`${M}/${message.id}`)).body]).toEqual([
    [first, message],
    message,
  ]);
});

it.each([
  [{ content: ' \n' }, 'body'],
  [{ content: 5 }, 'content'],
  [{ attachments: null }, 'attachments'],
  [{ attachments: Array(11).fill({ file_id: 1 }) }, 'attachments'],
  [{ attachments: [{ file_id: 1 }] }, 'attachments-0'],
  [{ attachments: [{ file_id: 1, description: 'x'.repeat(257) }] }, 'description'],
  [{ embeds: Array(11).fill({ content: 'x' }) }, 'embeds'],
  [{ embeds: [{ content: 'x' }, { content: 'x'.repeat(8193) }] }, 'embed-1.content'],
  [{ _disguise: { name: 'x' } }, 'disguise.name'],
  [{ _disguise: { avatar: 'x'.repeat(1025) } }, 'disguise.avatar'],
  [{ reference: 5 }, 'reference'],
])('refuses bad message %#', async (fields, name) => {
  const { M } = await room();
  expect(await member.post(M, { content: 'x', ...fields })).toMatchObject(invalidField(name));
});

it('enforces the advertised length, also when every character is sent escaped', async () => {
  const { M } = await room();
  const escaped = (count) => `{"content":"${'\\ud83c\\udf89'.repeat(count)}"}`;
  expect(await member.post(M, escaped(LIMIT + 1))).toMatchObject(invalidField('content'));
  expect((await member.post(M, escaped(LIMIT))).status).toBe(200);
  expect((await member.get(M)).body[0].content === '🎉'.repeat(LIMIT)).toBe(true);
});

it('gives unique, growing IDs in a burst, and pages through them as the official client does', async () => {
  const { M } = await room();
  const gateway = await other.connect();
  const second = isDeployed
    ? (await instance.addReplica('oprish')).under('/v0.4').with({ authorization: member.token })
    : member;
  await Promise.all(
    Array.from({ length: 300 }, (_, n) =>
      (n % 2 ? second : member).post(M, { content: `${n}` }, { 'content-type': 'text/plain' }),
    ),
  );
  const ids = (await gateway.take('MESSAGE_CREATE', 300)).map(({ id }) => id);
  expect(ids).toEqual([...new Set(ids)].sort((a, b) => a - b));

  const page = async (query) => (await member.get(`/${M}${query}`)).body.map(({ id }) => id);
  expect(await page('?before=null')).toEqual(ids.slice(-50));
  expect(await page(`?before=${ids[250]}&limit=200`)).toEqual(ids.slice(50, 250));
  expect(await page(`?after=${ids[9]}&before=${ids[20]}&limit=3`)).toEqual(ids.slice(17, 20));
  for (const limit of [0, 201])
    expect(await member.get(`${M}?limit=${limit}`)).toMatchObject(invalidField('limit'));
});

it('lets only the author edit, judges the result, and announces it normalised', async () => {
  const { channel_id, M } = await room();
  const { id: message_id } = await member.say(channel_id, 'Old');
  const gateway = await other.connect();
  const path = `${M}/${message_id}`;
  const file_id = await member.uploadImage('attachments');
  for (const user of [other, owner])
    expect((await user.patch(path, { content: 'Theirs' })).status).toBe(403);
  for (const edit of [{}, { content: null }])
    expect(await member.patch(path, edit)).toMatchObject(invalidField('body'));
  expect(
    await member.patch(path, { attachments: [{ file_id, description: 'x'.repeat(257) }] }),
  ).toMatchObject(invalidField('description'));

  const { body } = await member.patch(path, {
    content: ' ',
    attachments: [{ file_id }],
    embeds: [{ content: 'Card' }],
  });
  expect(body).toMatchObject({
    content: null,
    attachments: [{ file: { id: file_id } }],
    embeds: [{ type: 'CUSTOM' }],
  });
  const update = await gateway.next('MESSAGE_UPDATE');
  expect([update.channel_id, update.message_id, update.data]).toEqual([
    channel_id,
    message_id,
    {
      content: null,
      attachments: [{ file_id, key: expect.any(String), description: null, spoiler: false }],
      embeds: [{ content: 'Card' }],
    },
  ]);
  expect((await member.patch(path, { embeds: [] })).body.attachments).toHaveLength(1);
});

it('lets the author or the owner delete, and nests replies one level', async () => {
  const { channel_id, M } = await room();
  const gateway = await other.connect();
  const a = await member.say(channel_id, 'a');
  const b = await member.say(channel_id, 'b', { reference: a.id });
  const c = await member.say(channel_id, 'c', { reference: b.id });
  expect([c.reference.id, c.reference.reference]).toEqual([b.id, undefined]);

  const remove = async (user, { id }) => (await user.delete(`${M}/${id}`)).status;
  expect([
    await remove(other, c),
    await remove(member, a),
    await remove(owner, b),
    await remove(owner, b),
  ]).toEqual([403, 204, 204, 404]);
  expect(await gateway.next('MESSAGE_DELETE')).toEqual({ channel_id, message_id: a.id });
  expect((await other.get(M)).body).toEqual([{ ...c, reference: undefined }]);
});

it('ties a message to its channel', async () => {
  const { M } = await room();
  const { id } = await owner.say((await owner.createSphere()).general, 'Secret');
  for (const [method, suffix] of [
    ['GET', ''],
    ['PATCH', ''],
    ['DELETE', ''],
    ['POST', '/reactions'],
  ]) {
    expect(
      (
        await member.send(
          method,
          `${M}/${id}${suffix}`,
          method === 'GET' ? undefined : { content: 'x', ...unicode('👍') },
        )
      ).status,
    ).toBe(404);
  }
  expect(await member.post(M, { content: 'x', reference: id })).toMatchObject(
    invalidField('reference'),
  );
});

it('stores messages of a voice channel, and announces none', async () => {
  const { sphere, channel_id } = await room();
  const voice = await owner.make(`/spheres/${sphere.id}/channels`, { name: 'v', type: 'VOICE' });
  const gateway = await other.connect();
  await member.say(voice, 'Quiet');
  await member.say(channel_id, 'Loud');
  expect((await gateway.next('MESSAGE_CREATE')).content).toBe('Loud');
  expect((await other.get(`/channels/${voice}/messages`)).body).toHaveLength(1);
});

it('stores and delivers a retried message once', async () => {
  const { channel_id, M } = await room();
  const gateway = await other.connect();
  const send = (user, content) => user.post(M, { content }, { 'idempotency-key': 'k-1' });
  const replies = await Promise.all([1, 2, 3, 4].map(() => send(member, 'Once')));
  expect(new Set(replies.map(({ body }) => body.id)).size).toBe(1);
  expect(await send(member, 'Another')).toMatchObject(invalidField('Idempotency-Key'));
  await send(owner, 'Their key is their own');
  await member.say(channel_id, 'Last');
  expect((await gateway.take('MESSAGE_CREATE', 3)).map(({ content }) => content)).toEqual([
    'Once',
    'Their key is their own',
    'Last',
  ]);
});

describe('reactions', () => {
  async function reactable() {
    const { sphere, channel_id, M } = await room();
    const { id: message_id } = await member.say(channel_id, 'x');
    const reactions = async () => (await member.get(M)).body[0].reactions;
    return {
      sphere,
      ids: { channel_id, message_id },
      R: `${M}/${message_id}/reactions`,
      reactions,
    };
  }

  it('tells emoji apart, and counts each user once however they race', async () => {
    const { R, ids, reactions } = await reactable();
    const gateway = await owner.connect();
    const replies = await Promise.all([1, 2, 3, 4].map(() => other.post(R, unicode('👍'))));
    expect(replies.map(({ body }) => body.value_name ?? 'ok').sort()).toEqual([
      'ok',
      'user',
      'user',
      'user',
    ]);
    const more = ['🎉', '👍🏽', '👨‍👩‍👧', '🇳🇿', '❤️', '1️⃣'];
    for (const emoji of ['👍', ...more]) await member.post(R, unicode(emoji));
    expect(await reactions()).toEqual([
      { emoji: unicode('👍'), user_ids: [other.id, member.id] },
      ...more.map((emoji) => ({ emoji: unicode(emoji), user_ids: [member.id] })),
    ]);

    expect((await other.delete(R, unicode('👍'))).body.reactions[0].user_ids).toEqual([member.id]);
    expect(await other.delete(R, unicode('👍'))).toMatchObject(invalidField('user'));
    const change = { ...ids, user_id: other.id, emoji: unicode('👍') };
    expect([
      await gateway.next('MESSAGE_REACT'),
      await gateway.next('MESSAGE_REACTION_DELETE'),
    ]).toEqual([change, change]);
  });

  it.each(['', 'a', '7', '👍👍', '<b>', 7])('refuses %j as an emoji', async (emoji) => {
    expect(await member.post((await reactable()).R, unicode(emoji))).toMatchObject(
      invalidField('emoji'),
    );
  });

  it('drops the reactions of a deleted emoji, and lets only author or owner clear', async () => {
    const { sphere, R, ids, reactions } = await reactable();
    const gateway = await owner.connect();
    const emoji = await owner.make(`/spheres/${sphere.id}/emojis`, {
      name: 'ok',
      file_id: await owner.uploadImage('emojis'),
    });
    expect((await other.post(R, { type: 'CUSTOM', emoji: 5 })).status).toBe(404);
    expect((await other.post(R, { type: 'CUSTOM', emoji })).body.reactions[0].emoji).toEqual({
      type: 'CUSTOM',
      emoji: (await other.get(`/emojis/${emoji}`)).body,
    });
    await owner.delete(`/emojis/${emoji}`);
    expect(await reactions()).toEqual([]);

    expect(await member.delete(`${R}/clear`)).toMatchObject(invalidField('reactions'));
    await other.post(R, unicode('👍'));
    expect([
      (await other.delete(`${R}/clear`)).status,
      (await member.delete(`${R}/clear`)).body.reactions,
    ]).toEqual([403, []]);
    expect(await gateway.next('MESSAGE_REACTION_CLEAR')).toEqual(ids);
  });
});
