import { LRUCache } from 'lru-cache';
import { count, type Cost, type Counter, type Limit, type Limiter, type Usage } from './limiter';

/** Past this, the counter that was idle for longest is forgotten. */
const MAX_COUNTERS = 200_000;

export class MemoryLimiter implements Limiter {
  // Sized this way, the cache allocates as it fills and not up front.
  private readonly counters = new LRUCache<string, Counter>({
    maxSize: MAX_COUNTERS,
    sizeCalculation: () => 1,
  });

  charge(key: string, limit: Limit, cost: Cost): Usage {
    const now = Date.now();
    const windowMs = limit.reset_after * 1000;
    let counter = this.counters.get(key);
    if (!counter || now >= counter.windowStart + windowMs || now < counter.windowStart) {
      counter = { requests: 0, bytes: 0, windowStart: now - (cost.grantedForMs ?? 0) };
      this.counters.set(key, counter);
    }
    return count(counter, limit, cost, now);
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
