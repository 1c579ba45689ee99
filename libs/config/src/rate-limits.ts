import { DEFAULT_RATE_LIMITS, type RateLimit, type RateLimits } from '@eludris/todel';
import type { SettingsFile } from './schema';
import { parseSize } from './size';

type Limit = RateLimit & { file_size_limit?: number };
type Override = Partial<RateLimit> & { file_size_limit?: number | string };

/** Buckets that the two versions name differently. */
const OTHER_NAME: Record<string, string> = {
  info: 'get_instance_info',
  get_instance_info: 'info',
  message_create: 'create_message',
  create_message: 'message_create',
};

export const scaled = (file: SettingsFile, amount: number): number =>
  Math.min(
    Math.max(1, Math.round(amount * (file.rate_limit_multiplier ?? 1))),
    Number.MAX_SAFE_INTEGER,
  );

/** Lays the configured limits over each version's defaults, then scales them. */
export function resolveRateLimits(file: SettingsFile, hasGuests: boolean): RateLimits {
  const resolve = (standard: Limit, override: Override = {}): Limit => {
    const { reset_after, limit, file_size_limit } = { ...standard, ...override };
    return {
      reset_after,
      limit: scaled(file, limit),
      ...(file_size_limit !== undefined && {
        file_size_limit: scaled(file, parseSize(file_size_limit)),
      }),
    };
  };

  const resolveAll = (
    standards: Record<string, Limit>,
    overrides: Record<string, Override | undefined> = {},
  ): Record<string, Limit> =>
    Object.fromEntries(
      Object.entries(standards)
        .filter(([name]) => hasGuests || !name.startsWith('guest_'))
        .map(([name, standard]) => [
          name,
          resolve(standard, overrides[name] ?? overrides[OTHER_NAME[name] ?? name]),
        ]),
    );

  const forVersion = <Limits extends RateLimits['v03' | 'v04']>(standard: Limits): Limits =>
    ({
      oprish: resolveAll(standard.oprish, file.oprish?.rate_limits),
      pandemonium: resolve(standard.pandemonium, file.pandemonium?.rate_limit),
      effis: resolveAll(standard.effis, file.effis?.rate_limits),
    }) as Limits;

  return { v03: forVersion(DEFAULT_RATE_LIMITS.v03), v04: forVersion(DEFAULT_RATE_LIMITS.v04) };
}
