/** Connections to hosts that we talk to again and again, under the same filter as any other request. */
import { isIP } from 'node:net';
import type { Settings } from '@eludris/config';
import { LRUCache } from 'lru-cache';
import type { Dispatcher } from 'undici';
import { addressFilter, listedIn } from './addresses';
import { checkedLookup, checkedUrl, systemResolver, type Request } from './guarded';

const CONNECT_TIMEOUT_MS = 5000;
const ADDRESSES_KEEP_MS = 60_000;

/** No connection came about, so nothing of the request has left. */
export class NotConnected extends Error {}

export type LastingRequest = (url: string, options: Request) => Promise<Dispatcher.ResponseData>;

/** Follows no redirect. Plain HTTP reaches only the addresses in `outbound.allow`. */
export async function lastingRequests(settings: Settings['outbound']): Promise<LastingRequest> {
  const { Agent, buildConnector, request } = await import('undici');
  // Look-ups take turns, so a known host must not have to wait behind one that is slow.
  const addresses = new LRUCache<string, string[]>({
    max: 2000,
    ttl: ADDRESSES_KEEP_MS,
    allowStale: true,
    noDeleteOnFetchRejection: true,
    fetchMethod: (hostname) => systemResolver(hostname),
  });
  const resolve = async (hostname: string) => (await addresses.fetch(hostname)) ?? [];

  function agentFor(isPermitted: (address: string) => boolean): Dispatcher {
    const connect = buildConnector({
      lookup: checkedLookup(isPermitted, resolve),
      timeout: CONNECT_TIMEOUT_MS,
      autoSelectFamily: true,
    });
    return new Agent({
      connect(options, done) {
        const address = options.hostname.replace(/^\[|\]$/g, '');
        if (isIP(address) && !isPermitted(address)) return done(new NotConnected(), null);
        connect(options, (cause, socket) =>
          cause ? done(new NotConnected(undefined, { cause }), null) : done(null, socket),
        );
      },
    });
  }
  const [secure, plain] = [
    agentFor(addressFilter(settings.allow)),
    agentFor(listedIn(settings.allow)),
  ];

  return async (text, options) => {
    let url: URL;
    try {
      url = checkedUrl(settings, text);
    } catch (cause) {
      throw new NotConnected(undefined, { cause });
    }
    const response = await request(url, {
      ...options,
      dispatcher: url.protocol === 'https:' ? secure : plain,
    });
    response.body.on('error', () => undefined);
    return response;
  };
}
