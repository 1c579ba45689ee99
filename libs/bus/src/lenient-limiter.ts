import { LRUCache } from 'lru-cache';
import type { Cost, Limit, Limiter, Usage } from './limiter';
import { MemoryLimiter, withLocalFallback } from './memory-limiter';

/** How much of a limit one process may grant before it tells the shared counter. */
const SHARE_ON_TRUST = 0.1;
const MAX_VIEWS = 50_000;

const clock = (): number => Math.floor(performance.now());

export interface LenientLimiter extends Limiter {
  /** Counts one request, and mostly without asking the shared counter. */
  chargeOnTrust(key: string, limit: Limit): Usage | Promise<Usage>;
}

/** What this process knows of a shared counter. */
interface View {
  windowStart: number;
  /** By `clock`, as KeyDB's time may not agree with ours. */
  endsAt: number;
  confirmed: number;
  /** Requests that are on their way to the shared counter. */
  underWay: number;
  unreported: number;
}

/** One process admits exactly the limit. Each further one can add its share on trust. */
class TrustingLimiter implements LenientLimiter {
  private readonly views = new LRUCache<string, View>({
    maxSize: MAX_VIEWS,
    sizeCalculation: () => 1,
  });

  constructor(private readonly shared: Limiter) {}

  charge(key: string, limit: Limit, cost: Cost): Promise<Usage> {
    const now = clock();
    const view = this.viewOf(key, limit, now);
    if (view.unreported > 0) {
      const grantedForMs = limit.reset_after * 1000 - (view.endsAt - now);
      void this.ask(view, key, limit, { requests: view.unreported, grantedForMs });
      view.unreported = 0;
    }
    return this.ask(view, key, limit, cost);
  }

  chargeOnTrust(key: string, limit: Limit): Usage | Promise<Usage> {
    const now = clock();
    const view = this.viewOf(key, limit, now);
    const unconfirmed = view.underWay + view.unreported + 1;
    const requests = view.confirmed + unconfirmed;
    if (unconfirmed > limit.limit * SHARE_ON_TRUST || requests > limit.limit)
      return this.charge(key, limit, { requests: 1 });

    view.unreported++;
    const remainingMs = view.endsAt - now;
    return { refused: undefined, requests, bytes: 0, windowStart: view.windowStart, remainingMs };
  }

  private viewOf(key: string, limit: Limit, now: number): View {
    let view = this.views.get(key);
    if (!view) {
      view = { windowStart: 0, endsAt: now, confirmed: 0, underWay: 0, unreported: 0 };
      this.views.set(key, view);
    }
    if (now >= view.endsAt) {
      view.windowStart = Date.now();
      view.endsAt = now + limit.reset_after * 1000;
      view.confirmed = view.unreported = 0;
    }
    return view;
  }

  private async ask(view: View, key: string, limit: Limit, cost: Cost): Promise<Usage> {
    view.underWay += cost.requests ?? 0;
    const usage = await this.shared.charge(key, limit, cost);
    view.underWay -= cost.requests ?? 0;
    view.confirmed = usage.requests;
    view.windowStart = usage.windowStart;
    view.endsAt = clock() + usage.remainingMs;
    return usage;
  }
}

/** For work that costs less than asking KeyDB does, and should go on while that is away. */
export function lenientLimiter(shared: Limiter): LenientLimiter {
  if (!(shared instanceof MemoryLimiter)) return new TrustingLimiter(withLocalFallback(shared));
  return {
    charge: (key, limit, cost) => shared.charge(key, limit, cost),
    chargeOnTrust: (key, limit) => shared.charge(key, limit, { requests: 1 }),
  };
}
