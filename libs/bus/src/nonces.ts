/**
 * Nonces count only within an era, and are forgotten together with it. So a restart, an eviction
 * or a flood makes senders ask again, and never makes an old request good a second time.
 */
import { randomBytes } from 'node:crypto';
import type { Redis } from 'ioredis';

export interface NonceVerdict {
  /** The present one. A nonce for any other is not fresh. */
  era: string;
  isFresh: boolean;
}

export type SpendNonce = (era: string, nonce: string) => Promise<NonceVerdict>;

const ERA_SECONDS = 3600;
const MAX_NONCES = 100_000;

const newEra = (): string => randomBytes(9).toString('base64url');

export function memoryNonces(): SpendNonce {
  let current = { era: '', endsAt: 0, spent: new Set<string>() };
  return (era, nonce) => {
    const now = performance.now();
    if (now >= current.endsAt || current.spent.size >= MAX_NONCES)
      current = { era: newEra(), endsAt: now + ERA_SECONDS * 1000, spent: new Set() };
    const isFresh = era === current.era && !current.spent.has(nonce);
    if (isFresh) current.spent.add(nonce);
    return Promise.resolve({ era: current.era, isFresh });
  };
}

// One hash holds the era and its nonces, so that KeyDB cannot lose one without the other.
const SPEND = `
if redis.call('HLEN', KEYS[1]) > ${MAX_NONCES} then redis.call('UNLINK', KEYS[1]) end
if redis.call('HSETNX', KEYS[1], 'era', ARGV[3]) == 1 then redis.call('EXPIRE', KEYS[1], ${ERA_SECONDS}) end
local era = redis.call('HGET', KEYS[1], 'era')
return { era, era == ARGV[1] and redis.call('HSETNX', KEYS[1], ':' .. ARGV[2], '') or 0 }`;

export const redisNonces =
  (redis: Redis): SpendNonce =>
  async (given, nonce) => {
    const [era, added] = (await redis.eval(SPEND, 1, 'nonces', given, nonce, newEra())) as [
      string,
      number,
    ];
    return { era, isFresh: added === 1 };
  };
