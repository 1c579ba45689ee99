import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import type { Settings } from '@eludris/config';
import pLimit from 'p-limit';
import type { Dispatcher } from 'undici';
import { addressFilter } from './addresses';
import { ACCEPTED_CODINGS, unpacked } from './unpack';

const TIMEOUT_MS = 10_000;
const MAX_REDIRECTS = 5;
export const MAX_URL_LENGTH = 2048;

/** The message may be shown to whoever gave the URL, so it says nothing of our network. */
export class OutboundError extends Error {}
export class TooLargeError extends OutboundError {}

export interface Fetched {
  /** After redirects. */
  url: URL;
  /** In lower case, without parameters. */
  mediaType: string;
  charset: string | undefined;
  /** The body, unpacked. Past `maxBytes` it ends early if `cut` is set, and else throws. */
  read(maxBytes: number, options?: { cut: boolean }): AsyncGenerator<Buffer>;
}

/** Fetches a URL that a user gave us. The whole exchange, `use` included, has one deadline. */
export type Outbound = <Result>(
  url: string,
  use: (fetched: Fetched) => Promise<Result>,
) => Promise<Result>;

export type Resolver = (hostname: string) => Promise<string[]>;

/** A look-up holds one of Node's four I/O threads, and a slow name server can hold it for long. */
const lookUpInTurn = pLimit(1);

const systemResolver: Resolver = async (hostname) =>
  (await lookUpInTurn(() => lookup(hostname, { all: true }))).map(({ address }) => address);

const unreachable = (cause?: unknown) =>
  new OutboundError('The URL cannot be reached from here', { cause });

function toFetched(url: URL, { headers, body }: Dispatcher.ResponseData): Fetched {
  const contentType = String(headers['content-type'] ?? '').toLowerCase();
  return {
    url,
    mediaType: contentType.split(';')[0]?.trim() ?? '',
    charset: /charset=["']?([^\s"';,]+)/.exec(contentType)?.[1],
    async *read(maxBytes, { cut } = { cut: false }) {
      const tooLarge = new TooLargeError(`The file is larger than ${maxBytes} bytes`);
      if (!cut && Number(headers['content-length']) > maxBytes) throw tooLarge;
      let left = maxBytes;
      try {
        for await (const chunk of unpacked(body, String(headers['content-encoding'] ?? ''))) {
          if (chunk.length > left && !cut) throw tooLarge;
          yield chunk.subarray(0, left);
          if ((left -= chunk.length) <= 0 && cut) return;
        }
      } catch (error) {
        throw error === tooLarge ? tooLarge : unreachable(error);
      }
    },
  };
}

export function createOutbound(
  { enabled, allow }: Settings['outbound'],
  { resolve = systemResolver, timeoutMs = TIMEOUT_MS } = {},
): Outbound {
  const isPermitted = addressFilter(allow);
  let agent: Dispatcher | undefined;

  // The socket connects to exactly what was checked, so a name cannot change its answer between.
  const checkedLookup: LookupFunction = (hostname, _options, done) => {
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

  function checkedUrl(text: string, base?: URL): URL {
    const url = URL.parse(text, base?.href);
    if (!url || !/^https?:$/.test(url.protocol) || url.href.length > MAX_URL_LENGTH) {
      throw new OutboundError(
        `The URL must be http or https, and at most ${MAX_URL_LENGTH} characters`,
      );
    }
    // An address needs no look-up, and so would pass it unchecked.
    const host = url.hostname.replace(/^\[|\]$/g, '');
    if (isIP(host) && !isPermitted(host)) throw unreachable();
    return url;
  }

  return async (text, use) => {
    if (!enabled) throw new OutboundError('This instance fetches no URLs');
    const { Agent, request } = await import('undici');
    agent ??= new Agent({
      connect: { lookup: checkedLookup, timeout: timeoutMs },
      autoSelectFamily: true,
    });
    const signal = AbortSignal.timeout(timeoutMs);
    const headers = {
      'user-agent': 'Mozilla/5.0 (compatible; Eludris link preview bot)',
      'accept-encoding': ACCEPTED_CODINGS,
    };

    for (let url = checkedUrl(text), redirects = 0; ; redirects++) {
      const response = await request(url, { dispatcher: agent, signal, headers }).catch(
        (error: unknown) => {
          throw unreachable(error);
        },
      );
      const {
        statusCode,
        headers: { location },
        body,
      } = response;
      try {
        body.on('error', () => undefined);
        if (statusCode === 200) return await use(toFetched(url, response));
        if (statusCode < 300 || statusCode > 399 || typeof location !== 'string') {
          throw new OutboundError(`The URL answered with status ${statusCode}`);
        }
        if (redirects === MAX_REDIRECTS) throw new OutboundError('The URL redirects too often');
        url = checkedUrl(location, url);
      } finally {
        body.destroy();
      }
    }
  };
}
