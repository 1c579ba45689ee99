import Type, { type Static } from 'typebox';
import { payload, RateLimitWarning, type CloseCause } from '../gateway';
import { RateLimit } from '../rate-limits';
import { InstanceInfo } from './instance';
import { Message } from './messages';

export const ServerPayload = Type.Union([
  payload(
    'HELLO',
    Type.Object({
      heartbeat_interval: Type.Integer({ description: 'Milliseconds between PINGs.' }),
      instance_info: InstanceInfo,
      rate_limit: RateLimit,
      pandemonium_info: Type.Object({ url: Type.String(), rate_limit: RateLimit }),
    }),
  ),
  Type.Object({ op: Type.Literal('PONG'), d: Type.Optional(Type.Unknown()) }),
  RateLimitWarning,
  payload('MESSAGE_CREATE', Message),
]);
export type ServerPayload = Static<typeof ServerPayload>;

export const CLOSE_REASONS: Record<CloseCause, string> = {
  dead: 'Client connection dead',
  rateLimited: 'Client hit rate limit',
  invalidCredentials: 'Invalid credentials',
  serverError: 'Server error',
};
