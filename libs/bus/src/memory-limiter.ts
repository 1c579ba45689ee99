import { LRUCache } from 'lru-cache';
import type { Cost, Limit, Limiter, Usage } from './limiter';

/** Past this, the counter that was idle for longest is forgotten. */
const MAX_COUNTERS = 200_000;

type Counter = Pick<Usage, 'requests' | 'bytes' | 'windowStart'>;

export class MemoryLimiter implements Limiter {
  // Sized this way, the cache allocates as it fills and not up front.
  private readonly counters = new LRUCache<string, Counter>({
    maxSize: MAX_COUNTERS,
    sizeCalculation: () => 1,
  });

  charge(key: string, limit: Limit, { requests = 0, bytes = 0, window }: Cost): Usage {
    const now = Date.now();
    const windowMs = limit.reset_after * 1000;
    let counter = this.counters.get(key);
    if (!counter || now >= counter.windowStart + windowMs || now < counter.windowStart) {
      counter = { requests: 0, bytes: 0, windowStart: now };
      this.counters.set(key, counter);
    }

    let refused: Usage['refused'];
    if (requests > 0 && counter.requests + requests > limit.limit) {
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
      remainingMs: counter.windowStart + windowMs - now,
    };
  }
}

/** For work that should go on while KeyDB is away. Each process then counts by itself. */
export function withLocalFallback(shared: Limiter): Limiter {
  const local = new MemoryLimiter();
  return {
    charge(key, limit, cost) {
      const usage = shared.charge(key, limit, cost);
      return usage instanceof Promise ? usage.catch(() => local.charge(key, limit, cost)) : usage;
    },
  };
}
