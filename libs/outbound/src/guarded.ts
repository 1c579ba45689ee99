/** Requests to URLs that users gave us, which reach only the addresses that the operator permits. */
import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import type { Settings } from '@eludris/config';
import pLimit from 'p-limit';
import type { Dispatcher } from 'undici';
import { addressFilter } from './addresses';

export const TIMEOUT_MS = 10_000;
export const MAX_URL_LENGTH = 2048;

/** The message may be shown to whoever gave the URL, so it says nothing of our network. */
export class OutboundError extends Error {}

export type Resolver = (hostname: string) => Promise<string[]>;

/** A look-up holds one of Node's four I/O threads, and a slow name server can hold it for long. */
const lookUpInTurn = pLimit(1);

export const systemResolver: Resolver = async (hostname) =>
  (await lookUpInTurn(() => lookup(hostname, { all: true }))).map(({ address }) => address);

export const isPublic = async (hostname: string): Promise<boolean> =>
  (await systemResolver(hostname.replace(/^\[|\]$/g, ''))).every(addressFilter([]));

export const unreachable = (cause?: unknown): OutboundError =>
  new OutboundError('The URL cannot be reached from here', { cause });

/** All that can be told of a URL without a look-up. */
export function checkedUrl({ allow }: Settings['outbound'], text: string, base?: URL): URL {
  const url = URL.parse(text, base?.href);
  if (!url || !/^https?:$/.test(url.protocol) || url.href.length > MAX_URL_LENGTH) {
    throw new OutboundError(
      `The URL must be http or https, and at most ${MAX_URL_LENGTH} characters`,
    );
  }
  // An address needs no look-up, and so would pass it unchecked.
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (isIP(host) && !addressFilter(allow)(host)) throw unreachable();
  return url;
}

export interface Tuning {
  resolve?: Resolver;
  timeoutMs?: number;
}

export type Request = Pick<
  Dispatcher.RequestOptions,
  'method' | 'headers' | 'body' | 'headersTimeout' | 'bodyTimeout'
> & {
  signal: AbortSignal;
};

/** The socket connects to exactly what was checked, so a name cannot change its answer between. */
export const checkedLookup =
  (isPermitted: (address: string) => boolean, resolve: Resolver): LookupFunction =>
  (hostname, _options, done) => {
    resolve(hostname).then(
      (addresses) => {
        if (addresses.length === 0 || !addresses.every(isPermitted)) return done(unreachable(), []);
        done(
          null,
          addresses.map((address) => ({ address, family: isIP(address) })),
        );
      },
      (error: unknown) => done(unreachable(error), []),
    );
  };

/** Its function takes a URL from `checkedUrl`, and follows no redirect. */
export function guardedRequests(
  { enabled, allow }: Settings['outbound'],
  { resolve = systemResolver, timeoutMs = TIMEOUT_MS }: Tuning,
): (url: URL, request: Request) => Promise<Dispatcher.ResponseData> {
  let agent: Dispatcher | undefined;

  return async (url, options) => {
    if (!enabled) throw new OutboundError('This instance fetches no URLs');
    const { Agent, request } = await import('undici');
    agent ??= new Agent({
      connect: { lookup: checkedLookup(addressFilter(allow), resolve), timeout: timeoutMs },
      autoSelectFamily: true,
    });
    const response = await request(url, { ...options, dispatcher: agent }).catch(
      (error: unknown) => {
        throw unreachable(error);
      },
    );
    response.body.on('error', () => undefined);
    return response;
  };
}
