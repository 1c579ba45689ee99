import { fixture, invalidField, multipart, ok, startInstance } from '@eludris/testing';

const PNG = fixture('media/plain.png');

let instance, ada;
beforeAll(async () => {
  instance = await startInstance({ settings: { effis: { attachment_file_size: 100_000 } } });
  ada = await instance.signUp();
});

async function webhook(sphereFields) {
  const { general } = await ada.createSphere(sphereFields);
  const { id, url } = await ok(ada.post(`/channels/${general}/webhooks`, { name: 'CI' }));
  const messages = () => ok(ada.get(`/channels/${general}/messages`));
  return { id, general, path: url.replace(instance.api.url, ''), messages };
}

const asForm = (value) => new URLSearchParams({ payload: JSON.stringify(value) }).toString();

it("takes Discord's body", async () => {
  const { id, general, path } = await webhook();
  const gateway = await ada.connect();
  const embeds = [
    {
      title: '[main] Build',
      url: 'https://example.org/(1)',
      color: 0xe8d44f,
      timestamp: '2026-01-02T03:04:05.000Z',
      fields: [{ name: 'Time', value: '3 s', inline: true }],
    },
    { description: 'Odd details', color: 'red', timestamp: 5 },
  ];
  const body = {
    content: 'Passed',
    username: 'Runner',
    avatar_url: 'https://example.org/a.png',
    embeds,
    tts: false,
  };
  expect((await instance.api.post(path, body)).status).toBe(204);
  const message = await gateway.next('MESSAGE_CREATE');
  expect(message).toMatchObject({
    author: { id: 0 },
    content: 'Passed',
    _disguise: { name: 'Runner', avatar: 'https://example.org/a.png' },
  });
  expect(message.embeds).toEqual([
    {
      type: 'CUSTOM',
      content: '**[\\[main\\] Build](https://example.org/%281%29)**\n**Time**\n3 s\n<t:1767323045>',
      accent_colour: '#e8d44f',
    },
    { type: 'CUSTOM', content: 'Odd details' },
  ]);
  expect((await instance.api.post(`${path}?wait=true`, { content: 'x' })).body._disguise.name).toBe(
    'CI',
  );
  for (const suffix of ['', '/slack', '/github'])
    expect((await instance.api.post(`${path}x${suffix}`, { content: 'x' })).status).toBe(404);
  await ada.delete(`/channels/${general}/webhooks/${id}`);
  expect((await instance.api.post(path, { content: 'x' })).status).toBe(404);
});

describe('a multipart form', () => {
  const alert = (imageUrl) => [
    'payload_json',
    JSON.stringify({
      username: 'Grafana',
      content: '**Firing**',
      embeds: [{ title: 'Disk', type: 'rich', color: 0xd63232, image: { url: imageUrl } }],
    }),
  ];

  it('from Grafana has its images in parts without a name, or has none', async () => {
    const { path, messages } = await webhook();
    const parts = [
      alert('attachment://disk.png'),
      ['', PNG, 'disk.png'],
      ['', 'Grüße', 'SPOILER_é.txt'],
    ];
    expect((await instance.api.postForm(path, ...parts)).status).toBe(204);
    expect((await instance.api.postForm(path, alert('https://example.org/disk.png'))).status).toBe(
      204,
    );

    const [withFiles, withUrl] = await messages();
    const embed = { type: 'CUSTOM', content: '**Disk**', accent_colour: '#d63232' };
    expect([withFiles.embeds, withUrl.embeds]).toEqual([
      [embed],
      [{ ...embed, thumbnail: 'https://example.org/disk.png' }],
    ]);
    expect(withFiles.attachments).toMatchObject([
      { file: { name: 'disk.png', metadata: { type: 'IMAGE' } } },
      { file: { name: 'SPOILER_é.txt' }, spoiler: true },
    ]);
    expect((await instance.effis.get(`/${withFiles.attachments[0].file.id}`)).bytes).toEqual(PNG);
  });

  it.each([
    ['plain fields', ['content', 'Hello'], ['file', PNG, 'a.png']],
    [
      'its JSON as a file, and last',
      ['files[0]', PNG, 'a.png'],
      ['payload_json', '{"content":"Hello"}', 'blob'],
    ],
  ])('may have %s', async (_case, ...parts) => {
    const { path } = await webhook();
    expect(await ok(instance.api.postForm(`${path}?wait=true`, ...parts))).toMatchObject({
      content: 'Hello',
      attachments: [{ file: { name: 'a.png' } }],
    });
  });

  it('keeps its files from outsiders where they cannot read the channel', async () => {
    const { path } = await webhook({ private: true });
    const { attachments } = await ok(
      instance.api.postForm(`${path}?wait=true`, ['file', PNG, 'a.png']),
    );
    const [{ id, key }] = attachments.map(({ file }) => file);
    const statusOf = async (query) => (await instance.effis.get(`/${id}${query}`)).status;
    expect([await statusOf(''), await statusOf(`?key=${key}`)]).toEqual([404, 200]);
  });

  it('leaves nothing behind when it is refused', async () => {
    const { path, messages } = await webhook();
    const stored = async () => [
      instance.filesOnDisk(),
      await instance.query('select id from files'),
    ];
    const before = await stored();
    const file = (size) => ['file', Buffer.alloc(size, 'refused'), 'a.txt'];
    const send = (...parts) => instance.api.postForm(path, ...parts);

    expect(await send(file(9), ['content', 'x'.repeat(3000)])).toMatchObject(
      invalidField('content'),
    );
    expect(await send(file(60_000), file(60_000))).toMatchObject(invalidField('file'));
    expect(await send(...Array(11).fill(file(9)))).toMatchObject(invalidField('body'));
    expect(await send(...Array(40).fill(['content', 'x']))).toMatchObject(invalidField('body'));
    expect((await send(file(9), ['payload_json', '{'])).status).toBe(400);
    const { bytes, headers } = multipart(file(5000));
    expect((await instance.api.post(path, bytes.subarray(0, 4000), headers)).status).toBe(400);
    expect(
      (await instance.api.post(path, bytes, { 'content-type': 'multipart/form-data' })).status,
    ).toBe(400);
    expect([await stored(), await messages()]).toEqual([before, []]);
  });
});

it("takes Slack's body, as JSON or as a form, and answers as Slack does", async () => {
  const { path, messages } = await webhook();
  const attachment = {
    title: '[FIRING:1] Disk',
    text: '*90%* full',
    color: 'danger',
    fallback: 'x',
    footer: '',
  };
  const reply = await instance.api.post(`${path}/slack`, {
    username: 'Alertmanager',
    attachments: [attachment],
  });
  expect([reply.status, reply.bytes.toString()]).toEqual([200, 'ok']);
  await ok(instance.api.post(`${path}/slack`, asForm({ text: 'A &amp; <https://example.org|B>' })));
  await ok(instance.api.post(`${path}/slack`, { text: 'x'.repeat(3000) }));

  expect(await messages()).toMatchObject([
    {
      _disguise: { name: 'Alertmanager' },
      embeds: [{ content: '**\\[FIRING:1\\] Disk**\n**90%** full', accent_colour: '#a30200' }],
    },
    { content: 'A & [B](https://example.org)' },
    { content: null, embeds: [{ content: 'x'.repeat(3000) }] },
  ]);
  expect(await instance.api.post(`${path}/slack`, {})).toMatchObject(invalidField('body'));
});

it("takes GitHub's events in both of its content types, and passes over the rest", async () => {
  const { path, messages } = await webhook();
  const deliver = (name, body) =>
    instance.api.post(`${path}/github`, body, name && { 'x-github-event': name });
  const event = {
    action: 'opened',
    sender: { login: 'octocat' },
    repository: { full_name: 'a/b' },
    issue: {
      number: 1,
      title: 'It *breaks*',
      body: `<!-- template -->Hi <@${ada.id}>`,
      html_url: 'https://example.org/1',
    },
  };
  const replies = [
    await deliver('issues', event),
    await deliver('issues', asForm(event)),
    await deliver('issues', { ...event, action: 'labeled' }),
    await deliver('something_new', { sender: 5 }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([204, 204, 204, 204]);
  const content = `**[\\[a/b\\] octocat opened issue #1: It \\*breaks\\*](https://example.org/1)**\nHi \\<@${ada.id}>`;
  expect(await messages()).toMatchObject(Array(2).fill({ embeds: [{ content }] }));
  expect(await deliver(undefined, event)).toMatchObject(invalidField('X-GitHub-Event'));
});
