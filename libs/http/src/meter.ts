import type { ServerResponse } from 'node:http';
import { counterKey, type Cost, type Limit, type Limiter, type Usage } from '@eludris/bus';
import { rateLimited } from '@eludris/todel';

export const RATE_LIMIT_HEADERS = [
  'X-RateLimit-Reset',
  'X-RateLimit-Max',
  'X-RateLimit-Last-Reset',
  'X-RateLimit-Request-Count',
  'X-RateLimit-Byte-Max',
  'X-RateLimit-Sent-Bytes',
];

/** As a flat list of names and values, which is what `writeHead` takes fastest. */
export function rateLimitHeaders(limit: Limit, usage: Usage): string[] {
  const values = [limit.reset_after * 1000, limit.limit, usage.windowStart, usage.requests];
  if (limit.file_size_limit !== undefined) values.push(limit.file_size_limit, usage.bytes);
  const headers: string[] = [];
  values.forEach((value, at) => headers.push(RATE_LIMIT_HEADERS[at] ?? '', String(value)));
  return headers;
}

export type LimitHeaders = (limit: Limit, usage: Usage, bucket: string) => string[];

/** One request's handle on a rate-limit counter. It keeps the response's headers up to date. */
export class Meter {
  private readonly key: string;

  constructor(
    private readonly limiter: Limiter,
    private readonly response: ServerResponse,
    private readonly counter: { subject: string; bucket: string; limit: Limit; quiet?: boolean },
    private readonly headersFor: LimitHeaders = rateLimitHeaders,
  ) {
    this.key = counterKey(counter.subject, counter.bucket, counter.limit);
  }

  /** Throws a 429 when the cost does not fit. */
  async charge(cost: Cost): Promise<Usage> {
    const { limit, quiet, bucket } = this.counter;
    const usage = await this.limiter.charge(this.key, limit, cost);
    const headers =
      this.response.headersSent || (quiet && !usage.refused)
        ? []
        : this.headersFor(limit, usage, bucket);
    for (let at = 0; at < headers.length; at += 2) {
      this.response.setHeader(headers[at] ?? '', headers[at + 1] ?? '');
    }
    if (!usage.refused) return usage;
    const bytesLeft = (limit.file_size_limit ?? 0) - usage.bytes;
    throw rateLimited(usage.remainingMs, usage.refused === 'bytes' ? bytesLeft : undefined);
  }

  /** Counts a request only if `attempt` fails. It is charged first, so that parallel ones cannot overshoot. */
  async countingFailure<Result>(attempt: () => Promise<Result>): Promise<Result> {
    const { windowStart: window } = await this.charge({ requests: 1 });
    const result = await attempt();
    await this.charge({ requests: -1, window });
    return result;
  }

  /** The same, but only if it succeeds. */
  async countingSuccess<Result>(attempt: () => Promise<Result>): Promise<Result> {
    const { windowStart: window } = await this.charge({ requests: 1 });
    return attempt().catch(async (error: unknown) => {
      await this.charge({ requests: -1, window }).catch(() => undefined);
      throw error;
    });
  }
}
