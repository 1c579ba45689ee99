import { readHost } from '@eludris/todel';
import { scaled } from './rate-limits';
import type { SettingsFile } from './schema';
import { parseSize } from './size';

/** An instance as an operator or a user names it: by its host, or by a URL where it is under a sub-path. */
export interface PeerAddress {
  host: string;
  url?: string;
}

/** Takes any link into an instance's web client or API too, such as an invite. */
export function readPeerAddress(typed: string): PeerAddress | undefined {
  const text = typed.trim();
  const bare = readHost(text.replace(/\/+$/, ''));
  if (bare) return { host: bare };
  const url = URL.parse(/^[a-z]+:\/\//i.test(text) ? text : `https://${text}`);
  const host = url && /^https?:$/.test(url.protocol) && !url.username && readHost(url.host);
  if (!host) return undefined;
  return {
    host,
    url: `${url.protocol}//${host}${url.pathname.replace(/(\/(app|v0\.4))?\/*$/, '')}`,
  };
}

export interface FederationSettings {
  mode: 'off' | 'allowlist' | 'open';
  /** Our own name. */
  host: string;
  allow: PeerAddress[];
  block: string[];
  /** For each peer. Requests and events are for ten seconds. */
  quotas: { requests: number; events: number; bytes: number; visitors: number };
  cacheSize: number;
}

/** Room for each event that the quota allows to be a long message. */
const BYTES_PER_EVENT = 2500;
const MIN_BYTES = 20_000_000;

export function resolveFederation(file: SettingsFile, oprishUrl: string): FederationSettings {
  const { mode = 'off', allow = [], block = [], quotas = {}, cache_size } = file.federation ?? {};
  const addresses = (list: string[]) => list.flatMap((each) => readPeerAddress(each) ?? []);
  const events = quotas.events ?? 20_000;
  return {
    mode,
    host: readPeerAddress(oprishUrl)?.host ?? '',
    allow: addresses(allow),
    block: addresses(block).map(({ host }) => host),
    quotas: {
      requests: scaled(file, quotas.requests ?? 3000),
      events: scaled(file, events),
      bytes: scaled(file, Math.max(MIN_BYTES, events * BYTES_PER_EVENT)),
      visitors: quotas.visitors ?? 5000,
    },
    cacheSize: parseSize(cache_size ?? '500MB'),
  };
}
