/** One signed request to a peer, and its reply, of which nothing counts until it has been checked. */
import { createHash, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { NotConnected, type LastingRequest } from '@eludris/outbound';
import { ApiError, PREFIX, type Id } from '@eludris/todel';
import { fits, parseBounded } from './checking';
import { digestOf, fingerprintOf, type OwnKey } from './keys';
import type { Peer } from './peers';
import { PEER_LIMITS, RefusalDetails } from './protocol';
import {
  ACTING_USER,
  contentDigest,
  IDEMPOTENCY_KEY,
  NO_USER,
  RECIPIENT,
  signRequest,
  verifyReply,
} from './signatures';

const TIMEOUT_MS = 10_000;
/** A file may take long, but must keep moving. */
const FILE_TIMEOUT_MS = 600_000;

/** For each peer and kind of request, so that a slow peer ties up little, and holds up no other. */
const MAX_AT_ONCE = { relay: 256, file: 64, link: 16 };
const MAX_BUFFERED_BYTES = 4 * PEER_LIMITS.replyBytes;
const MAX_REFUSAL_BYTES = 16_384;

/** A peer has given no answer that counts. The message may be shown to a user. */
export class PeerFailure extends Error {
  constructor(
    message: string,
    /** Whether we can be sure that the peer has done nothing. */
    readonly isUnsent: boolean,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Its reply has a signature that is not the pinned key's. */
export class WrongSignature extends PeerFailure {}

export class TooLarge extends PeerFailure {}

/** Any other error is given back as it is. */
export function asOutage<Thrown>(error: Thrown, { isRead = false } = {}): Thrown | ApiError {
  if (!(error instanceof PeerFailure)) return error;
  const isUndone = isRead || error.isUnsent;
  const info = isUndone ? error.message : `${error.message}, so this may or may not have been done`;
  return new ApiError(isUndone ? 503 : 504, { type: 'SERVER', info });
}

export interface PeerRequest {
  kind: keyof typeof MAX_AT_ONCE;
  method: string;
  /** After `/v0.4/external`, with any query. A `file` goes to the peer's Effis. */
  path: string;
  /** The user of ours whom we vouch for. */
  userId?: Id;
  idempotencyKey?: string;
  json?: unknown;
  upload?: { open(): Readable; size: number; sha256: Buffer };
  /** Takes the body of a 200 in place of `bytes`. It ends with an error if that is not what was signed. */
  download?: { maxBytes: number; store(chunks: AsyncIterable<Buffer>): Promise<unknown> };
  signal?: AbortSignal;
}

export interface PeerReply extends RefusalDetails {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  /** Missing when there are no bytes. */
  body: unknown;
}

export type Addressee = Pick<Peer, 'host' | 'url' | 'effis_url' | 'public_key'>;

interface Load {
  requests: number;
  bytes: number;
}

export class Wire {
  private readonly eras = new Map<string, string>();
  private readonly loads = new Map<string, Load>();

  constructor(
    private readonly key: OwnKey,
    private readonly request: LastingRequest,
  ) {}

  /** Throws a `PeerFailure`, or what `download` throws. */
  async send(peer: Addressee, request: PeerRequest): Promise<PeerReply> {
    const name = `${request.kind} ${peer.host}`;
    const load = this.loads.get(name) ?? { requests: 0, bytes: 0 };
    if (load.requests >= MAX_AT_ONCE[request.kind])
      throw new PeerFailure(`${peer.host} is too slow to answer`, true);
    this.loads.set(name, load);
    load.requests++;
    try {
      for (let attempt = 0; attempt < 3; attempt++) {
        const reply = await this.sendOnce(peer, request, load);
        if (reply.refusal !== 'era' || !reply.era) return reply;
        this.eras.set(peer.host, reply.era);
      }
      throw new PeerFailure(`${peer.host} takes none of our requests`, true);
    } finally {
      if (--load.requests === 0) this.loads.delete(name);
    }
  }

  private async sendOnce(peer: Addressee, request: PeerRequest, load: Load): Promise<PeerReply> {
    const { kind, method, upload, download, idempotencyKey } = request;
    const url = new URL(
      `${kind === 'file' ? peer.effis_url : peer.url}${PREFIX}/external${request.path}`,
    ).href;
    const nonce = `${this.eras.get(peer.host) ?? ''}.${randomBytes(12).toString('base64url')}`;
    const json = request.json === undefined ? '' : JSON.stringify(request.json);
    const headers = {
      'content-digest': contentDigest(upload?.sha256 ?? digestOf(json)),
      [RECIPIENT]: fingerprintOf(peer.public_key),
      [ACTING_USER]: `${request.userId ?? NO_USER}`,
      ...(idempotencyKey && { [IDEMPOTENCY_KEY]: idempotencyKey }),
      ...(json && { 'content-type': 'application/json' }),
      ...(upload && {
        'content-type': 'application/octet-stream',
        'content-length': `${upload.size}`,
      }),
    };
    const deadline = new AbortController();
    const abort = () => deadline.abort();
    const timer = setTimeout(abort, kind === 'file' ? FILE_TIMEOUT_MS : TIMEOUT_MS);
    request.signal?.addEventListener('abort', abort);
    try {
      const response = await this.request(url, {
        method,
        headers: signRequest(this.key, { method, url, headers }, nonce),
        body: upload?.open() ?? (json || undefined),
        signal: deadline.signal,
        // An upload is answered once it has been looked at and stored.
        headersTimeout: upload ? 6 * TIMEOUT_MS : TIMEOUT_MS,
        bodyTimeout: TIMEOUT_MS,
      }).catch((cause: unknown) => {
        const isUnsent = cause instanceof NotConnected;
        throw new PeerFailure(
          `${peer.host} ${isUnsent ? 'cannot be reached' : 'has not answered'}`,
          isUnsent,
          { cause },
        );
      });
      const { statusCode: status } = response;
      await verifyReply(peer.public_key, response, nonce).catch((cause: unknown) => {
        throw 'signature' in response.headers
          ? new WrongSignature(
              `${peer.host} has answered with a signature that is not its own`,
              false,
              { cause },
            )
          : new PeerFailure(`${peer.host} has answered ${status} without a signature`, false, {
              cause,
            });
      });
      const reply = { status, headers: response.headers, bytes: Buffer.alloc(0), body: undefined };
      if (download && status === 200) {
        await download.store(checkedBody(peer, response, download.maxBytes));
        return reply;
      }
      const maxBytes = status < 300 ? PEER_LIMITS.replyBytes : MAX_REFUSAL_BYTES;
      const bytes = await buffered(peer, checkedBody(peer, response, maxBytes), load);
      return { ...reply, bytes, ...readBody(peer, status, bytes) };
    } finally {
      clearTimeout(timer);
      request.signal?.removeEventListener('abort', abort);
      // Drops the connection only if some of the reply is unread.
      abort();
    }
  }
}

async function* checkedBody(
  { host }: Addressee,
  { headers, body }: { headers: IncomingHttpHeaders; body: Readable },
  maxBytes: number,
): AsyncGenerator<Buffer> {
  const tooLarge = () =>
    new TooLarge(`${host} has answered with more than ${maxBytes} bytes`, false);
  if (Number(headers['content-length']) > maxBytes) throw tooLarge();
  const hash = createHash('sha256');
  let size = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) throw tooLarge();
      hash.update(chunk);
      yield chunk;
    }
  } catch (cause) {
    throw cause instanceof PeerFailure
      ? cause
      : new PeerFailure(`${host} has not finished its answer`, false, { cause });
  }
  if (contentDigest(hash.digest()) !== headers['content-digest'])
    throw new PeerFailure(`The answer from ${host} is not what it has signed`, false);
}

async function buffered(
  { host }: Addressee,
  chunks: AsyncIterable<Buffer>,
  load: Load,
): Promise<Buffer> {
  const held: Buffer[] = [];
  try {
    for await (const chunk of chunks) {
      held.push(chunk);
      if ((load.bytes += chunk.length) > MAX_BUFFERED_BYTES)
        throw new PeerFailure(`${host} is sending too much at once`, false);
    }
    return Buffer.concat(held);
  } finally {
    for (const chunk of held) load.bytes -= chunk.length;
  }
}

export const malformed = (host: string, cause?: unknown): PeerFailure =>
  new PeerFailure(`The answer from ${host} is malformed`, false, { cause });

function readBody(
  { host }: Addressee,
  status: number,
  bytes: Buffer,
): RefusalDetails & { body: unknown } {
  try {
    const body = bytes.length === 0 ? undefined : parseBounded(bytes);
    if (status < 400 || !fits(RefusalDetails, body)) return { body };
    const { refusal, era, cursor } = body as RefusalDetails;
    return { body, refusal, era, cursor };
  } catch (cause) {
    throw malformed(host, cause);
  }
}
