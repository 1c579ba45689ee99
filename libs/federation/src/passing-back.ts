/** A host's reply as its visitor gets it. Nothing in it may pass for the word of their home. */
import { sendEncoded, type ApiRequest, type RouteFacts } from '@eludris/http';
import { ApiError, ErrorResponse, presentError, truncate, type Problem } from '@eludris/todel';
import type { TSchema } from 'typebox';
import { fits } from './checking';
import { malformed, type PeerReply } from './wire';

const MAX_RETRY_MS = 3_600_000;

/** An error that is a host's. */
class HostError extends ApiError {
  constructor(
    readonly host: string,
    status: number,
    problem: Problem,
  ) {
    super(status, problem);
  }
}

/** A 401 would have a client take its own session for dead. */
export function problemIn(host: string, { status, body }: PeerReply): Error {
  if (status < 400 || status > 599 || !fits(ErrorResponse, body, { passedOn: true }))
    return malformed(host);
  const short = (text = '') => truncate(text, 500);
  const info = `${host}: ${short(body.info ?? body.message)}`;
  const as = (problem: Problem, shown = status) => new HostError(host, shown, problem);
  if (status === 401 || status === 403) return as({ type: 'FORBIDDEN', info }, 403);
  if (status === 429) {
    const retryAfterMs = Math.min(Math.max(body.retry_after ?? 0, 1), MAX_RETRY_MS);
    return as({ type: 'RATE_LIMITED', retryAfterMs, bytesLeft: body.bytes_left, info });
  }
  if (status >= 500) return as({ type: 'SERVER', info });
  if (body.type === 'CONFLICT') return as({ type: 'CONFLICT', item: short(body.item) });
  if (body.type === 'NOT_FOUND' || body.type === 'MISDIRECTED')
    return as({ type: body.type, info });
  return as({ type: 'VALIDATION', field: short(body.value_name), info });
}

export const presentRelayedError = (error: ApiError): ErrorResponse => ({
  ...presentError(error),
  instance: error instanceof HostError ? error.host : undefined,
});

type Promised = RouteFacts<unknown, unknown, TSchema>['response'];

/** Throws unless the reply is a success of the route's own shape. */
export function requireAsPromised(
  host: string,
  { status, schema }: Promised,
  reply: PeerReply,
): void {
  if (reply.status >= 400) throw problemIn(host, reply);
  const isShaped = schema ? fits(schema, reply.body, { passedOn: true }) : reply.body === undefined;
  if (reply.status !== status || !isShaped) throw malformed(host);
}

/** None of the host's headers go along. */
export function passBack(
  host: string,
  promised: Promised,
  reply: PeerReply,
  { response }: ApiRequest['raw'],
): void {
  requireAsPromised(host, promised, reply);
  if (promised.schema) sendEncoded(response, reply.status, reply.bytes);
}
