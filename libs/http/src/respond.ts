import type { IncomingMessage, ServerResponse } from 'node:http';
import { RATE_LIMIT_HEADERS } from './meter';

const EXPOSED = ['Retry-After', 'Content-Disposition', 'Content-Range', 'Accept-Ranges', 'ETag'];

/** On every response. No cookie is ever used, so any page may call the API. */
export const COMMON_HEADERS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Expose-Headers': [...RATE_LIMIT_HEADERS, ...EXPOSED].join(', '),
  'X-Content-Type-Options': 'nosniff',
};

/** Longer than proxies keep idle connections, so that they never reuse one as we close it. */
export const KEEP_ALIVE_SECONDS = 125;

export function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response
    .writeHead(204, {
      'Access-Control-Allow-Methods': 'GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS',
      'Access-Control-Allow-Headers':
        headers['access-control-request-headers'] ?? 'Authorization, Content-Type',
      'Access-Control-Allow-Credentials': 'true',
      'Access-Control-Max-Age': 86_400,
      Vary: 'Access-Control-Request-Headers',
    })
    .end();
}

const LINGER_MS = 2000;
const LINGER_BYTES = 4 * 1024 * 1024;

const isStillSending = ({ complete, headers }: IncomingMessage): boolean =>
  !complete && (Number(headers['content-length']) > 0 || 'transfer-encoding' in headers);

/**
 * Closing a socket with unread data resets it, and the client may then never see our answer.
 * So we discard a little more and give it a moment, but do not read a refused body to its end.
 */
function endAfterLinger(request: IncomingMessage, response: ServerResponse): void {
  const timer = setTimeout(() => response.end(), LINGER_MS);
  response.once('close', () => clearTimeout(timer));
  let discarded = 0;
  request.unpipe().removeAllListeners('data');
  request.on('data', (chunk: Buffer) => {
    discarded += chunk.length;
    if (discarded > LINGER_BYTES) request.pause();
  });
  request.once('end', () => response.end()).resume();
}

export const sendJson = (response: ServerResponse, status: number, value: unknown): void =>
  sendEncoded(response, status, JSON.stringify(value));

/** For JSON that is text already. */
export function sendEncoded(response: ServerResponse, status: number, body: string | Buffer): void {
  const cutShort = isStillSending(response.req);
  response.writeHead(status, {
    'Content-Type': 'application/json; charset=utf-8',
    'Content-Length': Buffer.byteLength(body),
    ...(cutShort && { Connection: 'close' }),
  });
  if (!cutShort) return void response.end(body);
  response.write(body);
  endAfterLinger(response.req, response);
}
