import { gzipSync } from 'node:zlib';
import { fixture, invalidField, startInstance, startWebsite } from '@eludris/testing';

const html = (head, type = 'text/html') => [type, `<html><head>${head}</head>`];
const PAGES = {
  '/plain': html('<title> Plain &amp;\n simple </title><meta name="description" content="About">'),
  '/rich': html(
    `<title>x</title><meta name="twitter:title" content="Second"><meta property="og:title" content="First">
     <meta property="og:site_name" content="Site"><meta name="theme-color" content="#fa0"><meta property="og:image" content="/a.png">
     <meta property="og:image:width" content="64"><meta property="og:description" content="${'🎉'.repeat(5000)}">`,
  ),
  '/hostile': html(
    '<title>t</title><meta property="og:image" content="javascript:alert(1)"><meta name="theme-color" content="red;}">',
  ),
  '/latin1': ['text/html', Buffer.from('<meta charset="iso-8859-1"><title>Café</title>', 'latin1')],
  '/untitled': html(''),
  '/gzip': ['text/html', gzipSync('<title>Packed</title>'), 'gzip'],
  '/bomb': [
    'text/html',
    gzipSync(`<title>Early</title>${' '.repeat(2e6)}<meta property="og:title" content="Late">`),
    'gzip',
  ],
  '/a.png': ['image/png', fixture('media/plain.png')],
  '/a.mov': ['video/quicktime', fixture('media/portrait.mov')],
  '/a.svg': ['image/svg+xml', fixture('media/script.svg')],
  '/big.png': ['image/png', Buffer.alloc(100_001)],
};

let instance, site, guarded, user, channel_id, gateway;
beforeAll(async () => {
  // Only the first of our two servers is in the range that the operator allows.
  guarded = await startWebsite(
    (_request, response) => response.end('<title>Private</title>'),
    '127.0.0.2',
  );
  site = await startWebsite(({ url }, response) => {
    const path = url.split('?')[0];
    if (path === '/redirect') return response.writeHead(302, { location: guarded.url }).end();
    const [type, body, coding = 'identity'] = PAGES[path];
    response.writeHead(200, { 'content-type': type, 'content-encoding': coding }).end(body);
  });
  instance = await startInstance({
    settings: { outbound: { allow: ['127.0.0.1'] }, effis: { proxy_file_size: 100_000 } },
  });
  user = await instance.signUp();
  channel_id = (await user.createSphere()).general;
  gateway = await user.connect();
});

async function previewsOf(content) {
  const { id } = await user.say(channel_id, content.replaceAll('@', site.url));
  const event = await gateway.next('MESSAGE_EMBED_POPULATE');
  expect(event).toEqual({
    channel_id,
    message_id: id,
    embeds: (await user.get(`/channels/${channel_id}/messages/${id}`)).body.embeds,
  });
  return event.embeds;
}

it('previews pages, images and videos', async () => {
  expect(await previewsOf('See @/plain, [this](@/rich) and (@/a.png). @/a.mov @/untitled')).toEqual(
    [
      {
        type: 'WEBSITE',
        url: `${site.url}/plain`,
        name: null,
        title: 'Plain & simple',
        description: 'About',
        colour: null,
        image: null,
        image_width: null,
        image_height: null,
      },
      {
        type: 'WEBSITE',
        url: `${site.url}/rich`,
        name: 'Site',
        title: 'First',
        description: `${'🎉'.repeat(4093)}...`,
        colour: '#fa0',
        image: `${site.url}/a.png`,
        image_width: 64,
        image_height: null,
      },
      { type: 'IMAGE', url: `${site.url}/a.png`, width: 64, height: 48 },
      { type: 'VIDEO', url: `${site.url}/a.mov`, width: 48, height: 64 },
    ],
  );
  expect(await previewsOf('@/latin1 @/hostile')).toMatchObject([
    { title: 'Café' },
    { image: null, colour: null },
  ]);
});

it('replaces previews on an edit, from its cache, and tells only the channel', async () => {
  const stranger = await instance.signUp();
  const eavesdropper = await stranger.connect();
  const { id } = await user.say(channel_id, `${site.url}/plain?again`, {
    embeds: [{ content: 'Mine' }],
  });
  await gateway.next('MESSAGE_EMBED_POPULATE');
  const path = `/channels/${channel_id}/messages/${id}`;
  await user.patch(path, { content: `${site.url}/plain?again ${site.url}/a.png` });
  await gateway.next('MESSAGE_EMBED_POPULATE');
  expect((await user.get(path)).body.embeds.map(({ type }) => type)).toEqual([
    'CUSTOM',
    'WEBSITE',
    'IMAGE',
  ]);
  expect(site.requests.filter((url) => url === '/plain?again')).toHaveLength(1);

  await stranger.createSphere();
  await eavesdropper.next('SPHERE_JOIN');
  expect(eavesdropper.ops).not.toContain('MESSAGE_EMBED_POPULATE');
});

it('fetches five URLs of a message at most, and none that is private', async () => {
  const many = Array.from({ length: 9 }, (_, n) => `@/plain?n=${n}`).join(' ');
  expect(await previewsOf(`${guarded.url} @/redirect ${many}`)).toHaveLength(3);
  expect([site.requests.filter((url) => url.includes('?n=')).length, guarded.requests]).toEqual([
    3,
    [],
  ]);
});

it('relays only passive media within the limit, from permitted addresses', async () => {
  const proxy = (url) => instance.effis.get(`/v0.4/proxy?url=${encodeURIComponent(url)}`);
  expect(await proxy(`${site.url}/a.png`)).toMatchObject({
    bytes: PAGES['/a.png'][1],
    headers: { 'content-type': 'image/png', 'x-content-type-options': 'nosniff' },
  });
  for (const path of ['/a.svg', '/plain', '/big.png'])
    expect(await proxy(site.url + path)).toMatchObject(invalidField('data'));
  for (const url of [guarded.url, `${site.url}/redirect`, 'ftp://127.0.0.2/', 'junk'])
    expect(await proxy(url)).toMatchObject(invalidField('url'));
  expect(guarded.requests).toEqual([]);
});

it('previews packed pages by their first megabyte, and nothing that is meant to stay quiet', async () => {
  const embeds = await previewsOf(
    '`@/plain?a` <@/plain?b> ||@/plain?c|| 请看@/gzip。[@/bomb](@/bomb)',
  );
  expect(embeds.map(({ title }) => title)).toEqual(['Packed', 'Early']);
  expect(site.requests.filter((path) => /^\/plain\?[abc]$/.test(path))).toEqual([]);
});
