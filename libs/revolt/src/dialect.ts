import { REVOLT_PREFIX, type Api } from '@eludris/http';
import { misdirected } from '@eludris/todel';
import Type from 'typebox';
import { presentError, statusOf } from './errors';

const LIMIT_HEADERS = ['Limit', 'Bucket', 'Remaining', 'Reset-After'].map(
  (name) => `X-RateLimit-${name}`,
);

export const revoltUrl = (serviceUrl: string): string =>
  serviceUrl.replace(/\/+$/, '') + REVOLT_PREFIX;

/** What the dialect's `Api` has on every service. */
export const REVOLT = {
  prefix: REVOLT_PREFIX,
  version: '0.8',
  errorSchema: Type.Unknown(),
  isMirror: true,
  presentError,
  statusOf,
  tokenIn: (request) => request.get('X-Bot-Token') ?? request.get('X-Session-Token'),
  unknownPath: ({ method, path }) =>
    misdirected(
      `${method} ${path.slice(0, 200)} is not among the routes of Revolt that Eludris serves`,
    ),
  limitHeaders({ limit }, { requests, remainingMs }, bucket) {
    const values = [limit, bucket, Math.max(0, limit - requests), remainingMs];
    return [
      ...LIMIT_HEADERS.flatMap((name, at) => [name, `${values[at] ?? ''}`]),
      ...['Access-Control-Expose-Headers', LIMIT_HEADERS.join(', ')],
    ];
  },
} satisfies Partial<Api<never>>;
