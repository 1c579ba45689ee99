import { json } from 'node:stream/consumers';
import type { Outbound } from '@eludris/outbound';
import { truncate, type Embed } from '@eludris/todel';

const MAX_BYTES = 64 * 1024;

async function ask(
  outbound: Outbound,
  endpoint: string,
  url: string,
): Promise<(key: string) => string> {
  const answer = await outbound(`${endpoint}url=${encodeURIComponent(url)}`, (fetched) =>
    json(fetched.read(MAX_BYTES)),
  );
  return (key) => {
    const value = (answer as Record<string, unknown> | null)?.[key];
    return typeof value === 'string' ? truncate(value, 2048) : '';
  };
}

function youTubeVideoId({ hostname, pathname, searchParams }: URL): string | undefined {
  if (hostname === 'youtu.be') return pathname.split('/')[1];
  if (!/(^|\.)youtube\.com$/.test(hostname)) return undefined;
  return searchParams.get('v') ?? /^\/(?:shorts|live|embed)\/([^/]+)/.exec(pathname)?.[1];
}

/** A preview from a site's own oEmbed service, for the two sites that the protocol singles out. */
export async function providerEmbed(outbound: Outbound, url: string): Promise<Embed | undefined> {
  const parsed = new URL(url);
  const video_id = youTubeVideoId(parsed);
  if (video_id && /^[\w-]{1,64}$/.test(video_id)) {
    const field = await ask(outbound, 'https://www.youtube.com/oembed?format=json&', url);
    const seconds = /^(\d{1,9})s?$/.exec(parsed.searchParams.get('t') ?? '')?.[1];
    return {
      type: 'YOU_TUBE_VIDEO',
      url,
      title: field('title'),
      video_id,
      description: null,
      channel: field('author_name'),
      channel_url: field('author_url'),
      timestamp: seconds === undefined ? null : Number(seconds),
    };
  }
  if (!['open.spotify.com', 'spotify.link'].includes(parsed.hostname)) return undefined;
  const field = await ask(outbound, 'https://open.spotify.com/oembed?', url);
  return { type: 'SPOTIFY', url, title: field('title'), iframe: field('html') };
}
