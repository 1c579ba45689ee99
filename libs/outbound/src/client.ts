import type { Settings } from '@eludris/config';
import type { Dispatcher } from 'undici';
import {
  checkedUrl,
  guardedRequests,
  OutboundError,
  TIMEOUT_MS,
  unreachable,
  type Tuning,
} from './guarded';
import { ACCEPTED_CODINGS, unpacked } from './unpack';

const MAX_REDIRECTS = 5;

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

export function createOutbound(settings: Settings['outbound'], tuning: Tuning = {}): Outbound {
  const request = guardedRequests(settings, tuning);
  return async (text, use) => {
    const signal = AbortSignal.timeout(tuning.timeoutMs ?? TIMEOUT_MS);
    const headers = {
      'user-agent': 'Mozilla/5.0 (compatible; Eludris link preview bot)',
      'accept-encoding': ACCEPTED_CODINGS,
    };

    for (let url = checkedUrl(settings, text), redirects = 0; ; redirects++) {
      const response = await request(url, { method: 'GET', signal, headers });
      const {
        statusCode,
        headers: { location },
        body,
      } = response;
      try {
        if (statusCode === 200) return await use(toFetched(url, response));
        if (statusCode < 300 || statusCode > 399 || typeof location !== 'string') {
          throw new OutboundError(`The URL answered with status ${statusCode}`);
        }
        if (redirects === MAX_REDIRECTS) throw new OutboundError('The URL redirects too often');
        url = checkedUrl(settings, location, url);
      } finally {
        body.destroy();
      }
    }
  };
}
