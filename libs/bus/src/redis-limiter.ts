import type { Redis } from 'ioredis';
import type { Limiter } from './limiter';
import { asOutage } from './redis-connection';

// The twin of MemoryLimiter.charge. It reads the server's clock, so that processes agree.
const CHARGE = `
local windowMs, maxRequests, maxBytes = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
local addRequests, addBytes, onlyWindow = tonumber(ARGV[4]), tonumber(ARGV[5]), tonumber(ARGV[6])
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local counter = redis.call('HMGET', KEYS[1], 'start', 'requests', 'bytes')
local start, requests, bytes = tonumber(counter[1]), tonumber(counter[2]), tonumber(counter[3])
if not start or now >= start + windowMs or now < start then start, requests, bytes = now, 0, 0 end

local refused = 0
if addRequests > 0 and requests + addRequests > maxRequests then refused = 1
elseif addBytes > 0 and bytes + addBytes > maxBytes then refused = 2
elseif not onlyWindow or onlyWindow == start then
  requests, bytes = requests + addRequests, bytes + addBytes
  redis.call('HSET', KEYS[1], 'start', start, 'requests', requests, 'bytes', bytes)
  redis.call('PEXPIRE', KEYS[1], start + windowMs - now)
end
return { refused, requests, bytes, start, start + windowMs - now }`;

const REFUSALS = [undefined, 'requests', 'bytes'] as const;

interface WithCharge {
  charge(...args: (string | number)[]): Promise<[number, number, number, number, number]>;
}

export function createRedisLimiter(redis: Redis): Limiter {
  redis.defineCommand('charge', { numberOfKeys: 1, lua: CHARGE });
  return {
    async charge(key, { reset_after, limit, file_size_limit = 0 }, cost) {
      const limits = [reset_after * 1000, limit, file_size_limit];
      const [refusal, requests, bytes, windowStart, remainingMs] = await (
        redis as Redis & WithCharge
      )
        .charge(key, ...limits, cost.requests ?? 0, cost.bytes ?? 0, cost.window ?? '')
        .catch(asOutage);
      return { refused: REFUSALS[refusal], requests, bytes, windowStart, remainingMs };
    },
  };
}
