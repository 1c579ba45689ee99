import type { Settings } from '@eludris/config';
import { checkedUrl, guardedRequests, TIMEOUT_MS, type Tuning } from './guarded';

/** A short answer is read to its end, so that its connection can be used again. */
const MAX_DRAINED_BYTES = 16_384;

export interface PostAnswer {
  status: number;
  retryAfterMs?: number;
}

/** Posts to a URL that a user gave us. It follows no redirect, and tells nothing of the answer's body. */
export type Poster = (
  url: string,
  headers: Record<string, string | number>,
  body: Buffer,
) => Promise<PostAnswer>;

export function createPoster(settings: Settings['outbound'], tuning: Tuning = {}): Poster {
  const request = guardedRequests(settings, tuning);
  return async (url, headers, body) => {
    const response = await request(checkedUrl(settings, url), {
      method: 'POST',
      headers: Object.entries(headers).flatMap(([name, value]) => [name, `${value}`]),
      body,
      signal: AbortSignal.timeout(tuning.timeoutMs ?? TIMEOUT_MS),
    });
    await response.body.dump({ limit: MAX_DRAINED_BYTES }).catch(() => undefined);
    const seconds = Number(response.headers['retry-after']);
    return { status: response.statusCode, retryAfterMs: seconds >= 0 ? seconds * 1000 : undefined };
  };
}
