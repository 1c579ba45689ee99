import { embeddedVoiceUrl, type Config, type VoiceHosting } from '@eludris/config';

/** Media passes through no proxy, so behind one it must still listen where clients can reach it. */
export function embeddedHosting({ voiceHosting, urls }: Config): VoiceHosting {
  const isLoopback = (host: string) => /^(localhost$|127\.|\[?::1\]?$)/.test(host);
  const url = embeddedVoiceUrl(urls.oprish, voiceHosting);
  const { host, hasOwnHost } = voiceHosting;
  const isProxied = !hasOwnHost && isLoopback(host) && !isLoopback(new URL(url).hostname);
  return { ...voiceHosting, url, host: isProxied ? '0.0.0.0' : host };
}
