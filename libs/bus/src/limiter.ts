import type { RateLimit } from '@eludris/todel';

export type Limit = RateLimit & { file_size_limit?: number };

export interface Cost {
  requests?: number;
  bytes?: number;
  /** For a refund, which is a negative cost: the start of the window that was charged. */
  window?: number;
  /**
   * For requests that have been let through already: since how long. They count as far as they
   * fit, and a window that they open begins that long ago.
   */
  grantedForMs?: number;
}

/** A counter after a charge. A refused charge leaves it as it was. */
export interface Usage {
  refused: 'requests' | 'bytes' | undefined;
  requests: number;
  bytes: number;
  /** In Unix milliseconds. */
  windowStart: number;
  remainingMs: number;
}

export type Counter = Pick<Usage, 'requests' | 'bytes' | 'windowStart'>;

/** Adds a cost to a counter whose window is open at `now`, unless it does not fit. */
export function count(
  counter: Counter,
  limit: Limit,
  { requests = 0, bytes = 0, window, grantedForMs }: Cost,
  now: number,
): Usage {
  let refused: Usage['refused'];
  if (grantedForMs !== undefined) {
    counter.requests = Math.min(counter.requests + requests, limit.limit);
  } else if (requests > 0 && counter.requests + requests > limit.limit) {
    refused = 'requests';
  } else if (bytes > 0 && counter.bytes + bytes > (limit.file_size_limit ?? 0)) {
    refused = 'bytes';
  } else if (window === undefined || window === counter.windowStart) {
    counter.requests += requests;
    counter.bytes += bytes;
  }
  return {
    refused,
    requests: counter.requests,
    bytes: counter.bytes,
    windowStart: counter.windowStart,
    remainingMs: counter.windowStart + limit.reset_after * 1000 - now,
  };
}

/** Fixed windows, each opened by its first request. Checking and counting are one atomic step. */
export interface Limiter {
  charge(key: string, limit: Limit, cost: Cost): Usage | Promise<Usage>;
}

/** With the limit in the key, the two protocol versions share a counter when they share a limit. */
export const counterKey = (subject: string, bucket: string, limit: Limit): string =>
  `rate_limit:${subject}:${bucket}:${limit.limit}/${limit.reset_after}`;
