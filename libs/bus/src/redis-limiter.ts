import type { Redis } from 'ioredis';
import { count, type Cost, type Limit, type Limiter, type Usage } from './limiter';
import { asOutage } from './redis-connection';

// Applies `count` to runs of equal costs, by the server's clock, so that processes agree. It gives
// each counter as it was before, from which we work out the same results here.
const CHARGE = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local before = {}
for at, batch in ipairs(cjson.decode(ARGV[1])) do
  local windowMs, maxRequests, maxBytes, ageMs, runs = unpack(batch)
  local counter = redis.call('HMGET', KEYS[at], 'start', 'requests', 'bytes')
  local start, requests, bytes = tonumber(counter[1]), tonumber(counter[2]), tonumber(counter[3])
  if not start or now >= start + windowMs or now < start then
    start, requests, bytes = now - ageMs, 0, 0
  end
  before[at] = string.format('[%d,%d,%d,%d]', now, start, requests, bytes)

  for _, run in ipairs(runs) do
    local addRequests, addBytes, onlyWindow, isGranted, times = unpack(run)
    for _ = 1, times do
      local isRefused = (addRequests > 0 and requests + addRequests > maxRequests)
        or (addBytes > 0 and bytes + addBytes > maxBytes)
      if isGranted then
        requests = math.min(requests + addRequests, maxRequests)
      elseif not isRefused and (onlyWindow == 0 or onlyWindow == start) then
        requests, bytes = requests + addRequests, bytes + addBytes
      end
    end
  end
  redis.call('HSET', KEYS[at], 'start', start, 'requests', requests, 'bytes', bytes)
  redis.call('PEXPIRE', KEYS[at], start + windowMs - now)
end
return '[' .. table.concat(before, ',') .. ']'`;

/** Keeps one call well inside what a Lua script can take. */
const MAX_BATCH = 500;

interface Waiter {
  cost: Cost;
  resolve(usage: Usage): void;
  reject(error: unknown): void;
}

type Batch = Map<string, { limit: Limit; waiters: Waiter[] }>;
type CounterRow = [now: number, windowStart: number, requests: number, bytes: number];
type Run = [requests: number, bytes: number, window: number, isGranted: boolean, times: number];

function runsOf(waiters: Waiter[]): Run[] {
  const runs: Run[] = [];
  for (const { cost } of waiters) {
    const { requests = 0, bytes = 0, window = 0 } = cost;
    const isGranted = cost.grantedForMs !== undefined;
    const last = runs.at(-1);
    if (last?.[0] === requests && last[1] === bytes && last[2] === window && last[3] === isGranted)
      last[4]++;
    else runs.push([requests, bytes, window, isGranted, 1]);
  }
  return runs;
}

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

    const counters = [...batch.values()];
    this.send(batch).then(
      (rows) =>
        counters.forEach(({ limit, waiters }, at) => {
          const [now = 0, windowStart = 0, requests = 0, bytes = 0] = rows[at] ?? [];
          const counter = { windowStart, requests, bytes };
          for (const waiter of waiters) waiter.resolve(count(counter, limit, waiter.cost, now));
        }),
      (error: unknown) =>
        counters.flatMap(({ waiters }) => waiters).forEach((waiter) => waiter.reject(error)),
    );
  };

  private async send(batch: Batch): Promise<CounterRow[]> {
    const charges = [...batch.values()].map(({ limit, waiters }) => [
      limit.reset_after * 1000,
      limit.limit,
      limit.file_size_limit ?? 0,
      waiters[0]?.cost.grantedForMs ?? 0,
      runsOf(waiters),
    ]);
    const scripts = this.redis as Redis & { charge(...args: unknown[]): Promise<string> };
    const reply = scripts.charge(batch.size, ...batch.keys(), JSON.stringify(charges));
    return JSON.parse(await reply.catch(asOutage)) as CounterRow[];
  }
}
