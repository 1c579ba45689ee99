import type { Redis } from 'ioredis';
import type { Cost, Limit, Limiter, Usage } from './limiter';
import { asOutage } from './redis-connection';

// MemoryLimiter.charge for a list of charges. It reads the server's clock, so that processes agree.
const CHARGE = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local usages = {}
for at, batch in ipairs(cjson.decode(ARGV[1])) do
  local windowMs, maxRequests, maxBytes, costs = unpack(batch)
  local counter = redis.call('HMGET', KEYS[at], 'start', 'requests', 'bytes')
  local start, requests, bytes = tonumber(counter[1]), tonumber(counter[2]), tonumber(counter[3])
  if not start or now >= start + windowMs or now < start then start, requests, bytes = now, 0, 0 end

  local remainingMs = start + windowMs - now
  for _, cost in ipairs(costs) do
    local addRequests, addBytes, onlyWindow = unpack(cost)
    local refusal = 0
    if addRequests > 0 and requests + addRequests > maxRequests then refusal = 1
    elseif addBytes > 0 and bytes + addBytes > maxBytes then refusal = 2
    elseif onlyWindow == 0 or onlyWindow == start then
      requests, bytes = requests + addRequests, bytes + addBytes
    end
    usages[#usages + 1] = string.format('[%d,%d,%d,%d,%d]', refusal, requests, bytes, start, remainingMs)
  end
  redis.call('HSET', KEYS[at], 'start', start, 'requests', requests, 'bytes', bytes)
  redis.call('PEXPIRE', KEYS[at], remainingMs)
end
return '[' .. table.concat(usages, ',') .. ']'`;

const REFUSALS = [undefined, 'requests', 'bytes'] as const;

/** Keeps one call well inside what a Lua script can take. */
const MAX_BATCH = 500;

interface Waiter {
  cost: Cost;
  resolve(usage: Usage): void;
  reject(error: unknown): void;
}

type Batch = Map<string, { limit: Limit; waiters: Waiter[] }>;
type UsageRow = [refusal: number, requests: number, bytes: number, start: number, left: number];

/** Charges made in one turn of the event loop travel in one call, which costs about as much as one. */
export class RedisLimiter implements Limiter {
  private batch: Batch = new Map();
  private batchSize = 0;

  constructor(private readonly redis: Redis) {
    redis.defineCommand('charge', { lua: CHARGE });
  }

  charge(key: string, limit: Limit, cost: Cost): Promise<Usage> {
    return new Promise((resolve, reject) => {
      const counter = this.batch.get(key) ?? { limit, waiters: [] };
      this.batch.set(key, counter);
      counter.waiters.push({ cost, resolve, reject });
      if (++this.batchSize === 1) setImmediate(this.flush);
      else if (this.batchSize === MAX_BATCH) this.flush();
    });
  }

  private readonly flush = (): void => {
    const { batch } = this;
    if (batch.size === 0) return;
    this.batch = new Map();
    this.batchSize = 0;

    const waiters = [...batch.values()].flatMap((counter) => counter.waiters);
    this.send(batch).then(
      (rows) =>
        rows.forEach(([refusal, requests, bytes, windowStart, remainingMs], at) =>
          waiters[at]?.resolve({
            refused: REFUSALS[refusal],
            requests,
            bytes,
            windowStart,
            remainingMs,
          }),
        ),
      (error: unknown) => waiters.forEach((waiter) => waiter.reject(error)),
    );
  };

  private async send(batch: Batch): Promise<UsageRow[]> {
    const charges = [...batch.values()].map(({ limit, waiters }) => [
      limit.reset_after * 1000,
      limit.limit,
      limit.file_size_limit ?? 0,
      waiters.map(({ cost }) => [cost.requests ?? 0, cost.bytes ?? 0, cost.window ?? 0]),
    ]);
    const scripts = this.redis as Redis & { charge(...args: unknown[]): Promise<string> };
    const reply = scripts.charge(batch.size, ...batch.keys(), JSON.stringify(charges));
    return JSON.parse(await reply.catch(asOutage)) as UsageRow[];
  }
}
