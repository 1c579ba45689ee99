import { setTimeout as sleep } from 'node:timers/promises';
import { counterKey, type Limiter, type Usage } from '@eludris/bus';
import type { Id, RateLimit } from '@eludris/todel';
import { LRUCache } from 'lru-cache';

/** How long a connection that has just been let in is expected to take to authenticate. */
const SETTLE_MS = 2000;
const RETRY_MS = 50;
const MAX_WAITING = 500;

export interface Admission {
  usage: Usage;
  /** Moves the connect from its address's count to its user's, if that has room. */
  chargeTo?: (userId: Id) => void;
}

/**
 * Counts connects by address, as nobody is known yet. One that authenticates is given back, so
 * that many people can share an address. One past the limit is let in, with a warning.
 */
export class ConnectLimit {
  private readonly justAdmitted = new LRUCache<string, true>({ max: 10_000, ttl: SETTLE_MS });
  private waiting = 0;

  constructor(private readonly limiter: Limiter) {}

  async admitToLobby(network: string, limit: RateLimit): Promise<Admission> {
    return { usage: await this.charge(network, limit, 1) };
  }

  async admit(network: string, limit: RateLimit): Promise<Admission> {
    let usage = await this.charge(network, limit, 1);
    // Those who came a moment earlier may be about to give their connects back.
    while (
      usage.requests > limit.limit &&
      this.justAdmitted.has(network) &&
      this.waiting < MAX_WAITING
    ) {
      if (!usage.refused) await this.charge(network, limit, -1, usage.windowStart);
      this.waiting++;
      await sleep(RETRY_MS);
      this.waiting--;
      usage = await this.charge(network, limit, 1);
    }
    if (usage.requests <= limit.limit) this.justAdmitted.set(network, true);
    const move = async (userId: Id): Promise<void> => {
      if ((await this.charge(`${userId}`, limit, 1)).requests <= limit.limit)
        await this.charge(network, limit, -1, usage.windowStart);
    };
    return { usage, chargeTo: (userId) => void move(userId) };
  }

  private charge(subject: string, limit: RateLimit, requests: number, window?: number) {
    const key = counterKey(subject, 'gateway', limit);
    return this.limiter.charge(key, { ...limit, limit: limit.limit + 1 }, { requests, window });
  }
}
