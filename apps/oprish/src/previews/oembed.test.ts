import { createOutbound } from '@eludris/outbound';
import { startWebsite } from '@eludris/testing';
import { providerEmbed } from './oembed';

let outbound, provider;
beforeAll(async () => {
  const answer = {
    title: 'Song',
    author_name: 'Band',
    author_url: 'https://example.org/band',
    html: '<iframe></iframe>',
  };
  provider = await startWebsite((_request, response) => response.end(JSON.stringify(answer)));
  const local = createOutbound({ enabled: true, allow: ['127.0.0.1'] });
  // Our own server plays both providers.
  outbound = (url, use) => local(url.replace('https:/', provider.url), use);
});

it.each([
  ['https://youtu.be/abc-123?t=42', 42],
  ['https://www.youtube.com/watch?v=abc-123', null],
  ['https://m.youtube.com/shorts/abc-123', null],
])('finds the video in %s', async (url, timestamp) => {
  expect(await providerEmbed(outbound, url)).toEqual({
    type: 'YOU_TUBE_VIDEO',
    url,
    title: 'Song',
    video_id: 'abc-123',
    description: null,
    channel: 'Band',
    channel_url: 'https://example.org/band',
    timestamp,
  });
  expect(provider.requests.at(-1)).toBe(
    `/www.youtube.com/oembed?format=json&url=${encodeURIComponent(url)}`,
  );
});

it('knows Spotify, and no look-alikes', async () => {
  const url = 'https://spotify.link/x';
  expect(await providerEmbed(outbound, url)).toEqual({
    type: 'SPOTIFY',
    url,
    title: 'Song',
    iframe: '<iframe></iframe>',
  });
  expect(await providerEmbed(outbound, 'https://notyoutube.com/watch?v=x')).toBeUndefined();
});
