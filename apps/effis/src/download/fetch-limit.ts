import { counterKey, type Limit } from '@eludris/bus';
import type { ApiRequest } from '@eludris/http';
import type { Context } from '../context';

/** For each fetch that the limit allows, this many seeks in one file. */
const SEEKS_PER_FETCH = 20;

/** Each file bucket has its own counter, so that avatars do not crowd out attachments. */
export const fetchBucket = (fileBucket: string): string => `fetch_file-${fileBucket}`;

/** Counts a read. A player asks for many ranges of one file, and only the first is counted. */
export async function chargeFetch(
  { limiter }: Context,
  { meter: meterFor, caller, client, raw: { request } }: ApiRequest,
  fileBucket: string,
  limit: Limit,
): Promise<void> {
  const meter = meterFor(fetchBucket(fileBucket), { limit, limiter });
  if (!request.headers.range) return void (await meter.charge({ requests: 1 }));

  const seekLimit = { ...limit, limit: limit.limit * SEEKS_PER_FETCH };
  const key = counterKey(
    `${caller?.userId ?? client.network}`,
    `seek-${request.path.slice(0, 300)}`,
    seekLimit,
  );
  const seeks = await limiter.charge(key, seekLimit, { requests: 1 });
  const isFirst = !seeks.refused && seeks.requests === 1;
  try {
    await meter.charge({ requests: isFirst || seeks.refused ? 1 : 0 });
  } catch (error) {
    // A refused first request must not open the way for free ones.
    if (isFirst) await limiter.charge(key, seekLimit, { requests: -1, window: seeks.windowStart });
    throw error;
  }
}
