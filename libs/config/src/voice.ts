import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import type { Environment } from './environment';
import type { SettingsFile } from './schema';
import { isUrl } from './value-rules';

export interface MediaAddress {
  /** An address, or a name to look up. */
  host: string;
  port?: number;
}

/** What the `VOICE_` variables say. */
export interface VoiceHosting {
  host: string;
  /** Whether VOICE_ADDRESS chose `host`. */
  hasOwnHost: boolean;
  port: number;
  turnPort: number | undefined;
  secret: string | undefined;
  /** For Oprish: LVSP URLs. */
  servers: string[];
  url: string | undefined;
  publicAddresses: MediaAddress[];
}

/** `[voice]`, with bitrates in bits a second. */
export interface VoiceSettings {
  enabled: boolean;
  maxPeople: number;
  videoSenders: number;
  audioBitrate: number;
  videoBitrate: number;
  turn: NonNullable<SettingsFile['voice']>['turn'];
}

const SCHEMES = ['ws', 'wss', 'http', 'https'];

export const asSocketUrl = (url: string): string => new URL(url).href.replace(/^http/, 'ws');

function lvspUrlOf(text: string): string {
  const url = new URL(asSocketUrl(text));
  url.pathname = url.pathname.replace(/(\/lvsp)?\/*$/, '/lvsp');
  return url.href;
}

function readMediaAddress(text: string): MediaAddress | undefined {
  if (isIP(text)) return { host: text };
  const [, bracketed, name = '', digits] = /^(?:\[(.+)\]|([^:/]+))(?::(\d+))?$/.exec(text) ?? [];
  const host = bracketed === undefined ? domainToASCII(name) : isIP(bracketed) === 6 && bracketed;
  const port = digits === undefined ? undefined : Number(digits);
  return host && port !== 0 && (port ?? 0) <= 65_535 ? { host, port } : undefined;
}

export function readVoiceHosting(
  env: Environment,
  listen: Pick<VoiceHosting, 'host' | 'port' | 'turnPort'>,
): VoiceHosting {
  const listIn = (name: string) =>
    env
      .get(name)
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  const [servers, secret, url] = [
    listIn('VOICE_SERVERS'),
    env.get('VOICE_SECRET'),
    env.get('VOICE_URL'),
  ];
  if (!servers.every((each) => isUrl(each, SCHEMES) && each.length <= 200))
    throw env.fault('VOICE_SERVERS', 'must be a list of URLs, such as ws://10.0.0.5:7162/lvsp');
  if (servers.length > 0 && secret === undefined)
    throw env.fault('VOICE_SERVERS', 'needs VOICE_SECRET as well');
  if (url !== undefined && !isUrl(url, SCHEMES))
    throw env.fault('VOICE_URL', 'must be a URL such as wss://chat.example.org/voice');
  const publicAddresses = listIn('VOICE_PUBLIC_ADDRESS').map((text) => {
    const address = readMediaAddress(text);
    if (address) return address;
    throw env.fault(
      'VOICE_PUBLIC_ADDRESS',
      'must be a list of addresses or host names, such as 203.0.113.7 or chat.example.org:7162',
    );
  });
  return {
    host: listen.host === 'localhost' ? '127.0.0.1' : listen.host,
    hasOwnHost: env.get('VOICE_ADDRESS') !== undefined,
    port: listen.port,
    turnPort: listen.turnPort,
    secret,
    servers: [...new Set(servers.map(lvspUrlOf))],
    url: url && asSocketUrl(url),
    publicAddresses,
  };
}

export const resolveVoice = ({ voice = {} }: SettingsFile): VoiceSettings => ({
  enabled: voice.enabled ?? true,
  maxPeople: voice.max_people ?? 100,
  videoSenders: voice.video_senders ?? 8,
  audioBitrate: (voice.audio_bitrate ?? 48) * 1000,
  videoBitrate: (voice.video_bitrate ?? 2000) * 1000,
  turn: voice.turn,
});

/** Where browsers reach the voice server that `eludris start` runs. By default Oprish passes them on. */
export const embeddedVoiceUrl = (oprishUrl: string, { url }: VoiceHosting): string =>
  url ?? asSocketUrl(`${oprishUrl.replace(/\/+$/, '')}/voice`);
