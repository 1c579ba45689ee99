/** Lets peers' requests in, and signs what is answered. */
import type { IncomingMessage } from 'node:http';
import { counterKey } from '@eludris/bus';
import type { Queries } from '@eludris/db';
import {
  JsonStream,
  readBytes,
  sendEncoded,
  splitUrl,
  V04,
  type Api,
  type ApiRequest,
  type Arrival,
  type Dependencies,
  type Route,
} from '@eludris/http';
import {
  ApiError,
  errorMessage,
  invalid,
  PREFIX,
  presentError,
  rateLimited,
  type Id,
} from '@eludris/todel';
import type { Request, Response } from 'express';
import type { Static, TSchema } from 'typebox';
import { parseBounded, requireFits } from './checking';
import { digestOf, type OwnKey } from './keys';
import { findPeer, isMet, requireAllowed, type Peer } from './peers';
import { PEER_LIMITS, type RefusalDetails } from './protocol';
import { callerFor } from './sessions';
import { Refusal } from './refusal';
import {
  ACTING_USER,
  claimsIn,
  contentDigest,
  NO_USER,
  pathOf,
  RECIPIENT,
  signReply,
  verifyRequest,
} from './signatures';

/** Where a peer asks for what is ours. */
export const THIS = `${PREFIX}/external/this`;

const QUOTA_SECONDS = 10;

export interface Admitted {
  peer: Peer;
  /** The ID that the acting user has at their home. */
  homeId: Id | undefined;
}

const admissions = new WeakMap<IncomingMessage, Admitted>();

export function peerOf({ raw }: Pick<ApiRequest, 'raw'>): Admitted {
  const admitted = admissions.get(raw.request);
  if (!admitted) throw new Error('This request has not come through the door');
  return admitted;
}

export function requireSignedBody({ headers }: IncomingMessage, sha256: Buffer): void {
  if (contentDigest(sha256) !== headers['content-digest'])
    throw new Refusal('The body is not the one that was signed');
}

async function signedBytes(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const bytes = await readBytes(request, maxBytes);
  requireSignedBody(request, digestOf(bytes));
  return bytes;
}

/** For the bodies that only peers send. */
export const readSigned = async <Schema extends TSchema>(
  { raw }: Pick<ApiRequest, 'raw'>,
  schema: Schema,
  maxBytes = PEER_LIMITS.batchBytes,
): Promise<Static<Schema>> =>
  requireFits(schema, parseBounded(await signedBytes(raw.request, maxBytes)));

async function bytesOf(reply: unknown): Promise<Buffer> {
  const pieces =
    reply instanceof JsonStream ? reply.pieces : reply === undefined ? [] : [JSON.stringify(reply)];
  const held: Buffer[] = [];
  let size = 0;
  for await (const piece of pieces) {
    held.push(Buffer.from(piece));
    if ((size += Buffer.byteLength(piece)) > PEER_LIMITS.replyBytes)
      throw invalid(
        'limit',
        `The answer is larger than ${PEER_LIMITS.replyBytes} bytes. Ask for less at a time`,
        413,
      );
  }
  return Buffer.concat(held);
}

export class Door {
  constructor(
    private readonly dependencies: Pick<Dependencies, 'config' | 'database' | 'bus'>,
    private readonly service: 'oprish' | 'effis',
    private readonly key: OwnKey,
  ) {}

  /** Serves routes to peers. One that takes a token acts for a visitor, and the others for the peer itself. */
  api<Context>(routes: Route<Context>[], limits: Api<Context>['limits']): Api<Context> {
    return {
      ...V04,
      prefix: THIS,
      isMirror: true,
      routes,
      limits,
      presentError: presentRefusal,
      envelope: {
        open: (route, request) => this.open(route, request),
        send: (...reply) => this.send(...reply),
      },
    };
  }

  /** Throws unless this key has signed the request for us, and it has not come before. */
  async verify(request: Request, publicKey: string): Promise<void> {
    const { config, bus } = this.dependencies;
    const { method, headers, originalUrl } = request;
    const { path, search } = splitUrl(originalUrl);
    const base = config.urls[this.service].replace(/\/+$/, '');
    const url = base + pathOf(path.split('/').slice(1).map(decodeURIComponent)) + search;
    await verifyRequest(publicKey, { method, url, headers }).catch((error: unknown) => {
      throw new Refusal(`The signature does not hold: ${errorMessage(error)}`);
    });
    if (headers[RECIPIENT] !== this.key.fingerprint)
      throw new Refusal('The request is for another instance');
    const [given = '', nonce = ''] = claimsIn(headers).nonce.split('.');
    const { era, isFresh } = await bus.spendNonce(
      given,
      `${claimsIn(headers).keyid.slice(0, 8)}${nonce}`,
    );
    if (era !== given) throw new Refusal('The nonce is not of this era', { refusal: 'era', era });
    if (!isFresh) throw new Refusal('The request has come before');
  }

  /** Throws a 429 once a peer has used up one of its quotas. */
  async charge(
    { id }: Peer,
    quota: 'requests' | 'events',
    counter: string,
    cost: { requests: number; bytes?: number },
  ): Promise<void> {
    const { config, bus } = this.dependencies;
    const { quotas } = config.federation;
    const limit = {
      limit: quotas[quota],
      reset_after: QUOTA_SECONDS,
      file_size_limit: quotas.bytes,
    };
    const usage = await bus.limiter.charge(
      counterKey(`${id}`, `peer-${counter}`, limit),
      limit,
      cost,
    );
    if (usage.refused) throw rateLimited(usage.remainingMs);
  }

  /** For a reply that is streamed. */
  sign(
    response: Response,
    status: number,
    sha256: Buffer,
    nonce = claimsIn(response.req.headers).nonce,
  ): void {
    // A proxy must neither keep it nor change it.
    response.set({
      ...signReply(this.key, status, sha256, nonce),
      'Cache-Control': 'no-store, no-transform',
    });
  }

  async send(response: Response, status: number, reply: unknown, nonce?: string): Promise<void> {
    const bytes = await bytesOf(reply);
    this.sign(response, status, digestOf(bytes), nonce);
    if (bytes.length > 0) sendEncoded(response, status, bytes);
    else response.status(status).end();
  }

  private async open({ auth }: Pick<Route<never>, 'auth'>, request: Request): Promise<Arrival> {
    const { config, database } = this.dependencies;
    const peer = await signerOf(database.db, request);
    await this.verify(request, peer.public_key);
    requireAllowed(config.federation, peer);
    if ('transfer-encoding' in request.headers)
      throw invalid('body', 'The body needs a Content-Length', 411);
    // Apart, so that a peer's busy visitors cannot hold up its events. Uploads have limits of their own.
    const counter = `${this.service}-${auth ? 'visitors' : 'link'}`;
    const length = Math.min(Number(request.headers['content-length'] ?? 0), PEER_LIMITS.batchBytes);
    await this.charge(peer, 'requests', counter, {
      requests: 1,
      bytes: this.service === 'effis' ? 0 : length,
    });

    const user = String(request.headers[ACTING_USER]);
    if (user !== NO_USER && !/^\d{1,15}$/.test(user))
      throw invalid(ACTING_USER, `${ACTING_USER} must be an ID or "${NO_USER}"`);
    const homeId = user === NO_USER ? undefined : Number(user);
    admissions.set(request, { peer, homeId });
    return {
      caller:
        auth && homeId !== undefined ? await callerFor(this.dependencies, peer, homeId) : undefined,
      client: { ip: '', network: `${peer.id}` },
      readText: async (maxBytes) => (await signedBytes(request, maxBytes)).toString(),
    };
  }
}

async function signerOf(db: Queries, { headers }: Request): Promise<Peer> {
  const { keyid } = claimsIn(headers);
  if (!keyid) throw new Refusal('The request is not signed');
  const peer = await findPeer(db, 'fingerprint', keyid);
  if (!isMet(peer)) throw new Refusal('This key is not known here', { refusal: 'stranger' });
  return peer;
}

export const presentRefusal = (error: ApiError): RefusalDetails & object => ({
  ...presentError(error),
  ...(error instanceof Refusal && error.details),
});
