/** Another instance on version 1, written from docs/federation-protocol.md with a second RFC 9421 library. It does whatever a test says. */
import { createHash, createPublicKey, generateKeyPairSync, randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { createSigner, createVerifier, httpbis } from 'http-message-signatures';
import { HttpClient, type Reply } from '../http-client';
import { ok } from '../user';
import { startWebsite } from '../website';
import type { Site } from './site';

type Headers = Record<string, string>;

const sha256 = (bytes: Buffer | string) => createHash('sha256').update(bytes).digest();
const digestOf = (bytes: Buffer | string) => `sha-256=:${sha256(bytes).toString('base64')}:`;
const fingerprintOf = (key: string) => sha256(Buffer.from(key, 'base64url')).toString('base64url');
const random = () => randomBytes(16).toString('base64url');

const bytesOf = (body: unknown): Buffer =>
  Buffer.isBuffer(body) ? body : Buffer.from(body === undefined ? '' : JSON.stringify(body));

const COVERED = '@method @path @query content-digest eludris-recipient eludris-user'.split(' ');

export interface Letter {
  method?: string;
  /** After `/v0.4/external`. */
  path: string;
  service?: 'oprish' | 'effis';
  body?: unknown;
  user?: number;
  /** These are signed, in place of the right ones. */
  headers?: Headers;
  covered?: string[];
  created?: Date;
}

export interface Signed {
  method: string;
  url: string;
  headers: Headers;
  body: Buffer;
}

export interface Asked {
  path: string;
  headers: IncomingMessage['headers'];
  body: unknown;
  response: ServerResponse;
  /** The headers that sign this body as the answer. */
  sign(status: number, body: unknown, nonce?: string): Promise<Headers>;
  reply(status: number, body?: unknown, headers?: Headers): Promise<void>;
}

export class MockPeer {
  url = '';
  /** In place of the truth. */
  claims: object = {};
  /** Gets each request for a user or a file. */
  answer: (asked: Asked) => unknown = (asked) => asked.reply(404, {});
  /** Every event that a host has sent it, with the users for whom. */
  readonly events: { op: string; d: unknown; to: number[] }[] = [];
  /** The last that a home has sent for each of its users. */
  readonly profiles = new Map<number, unknown>();
  /** While set, it answers no batch of events. */
  isDeaf = false;
  private keys = generateKeyPairSync('ed25519');
  private cursor = '';
  private readonly known = new Map<Site, { key: string; era: string }>();

  static async start(): Promise<MockPeer> {
    const peer = new MockPeer();
    const site = await startWebsite((request, response) => {
      peer.serve(request, response).catch(() => response.destroy());
    });
    return Object.assign(peer, { url: site.url });
  }

  get host(): string {
    return new URL(this.url).host;
  }

  get key(): string {
    return this.keys.publicKey.export({ format: 'jwk' }).x ?? '';
  }

  get fingerprint(): string {
    return fingerprintOf(this.key);
  }

  get identity(): object {
    const { key, url } = this;
    return { id: 1, key, url, effis_url: url, versions: [1], ...this.claims };
  }

  changeKey(): void {
    this.keys = generateKeyPairSync('ed25519');
  }

  identify(site: Site, claims: object = {}): Promise<Reply> {
    const body = { ...this.identity, challenge: random(), ...claims };
    return this.send(site, { path: '/identify', body });
  }

  enrol(site: Site, user: number, profile: object = {}): Promise<Reply> {
    const body = {
      version: 'mock-1',
      online: false,
      profile: {
        ...{ username: `user${user}`, status_type: 'ONLINE', dm_policy: 'EVERYONE' },
        ...{ blocked: [], generations: [], has_untrusted_sessions: false, ...profile },
      },
    };
    return this.send(site, { method: 'PUT', path: '/this/visitor', user, body });
  }

  /** Throws unless the site has signed its reply. */
  async send(site: Site, letter: Letter): Promise<Reply> {
    const reply = await this.post(await this.sign(site, letter));
    const known = await this.about(site);
    const jwk = { kty: 'OKP', crv: 'Ed25519', x: known.key };
    const verify = createVerifier(createPublicKey({ key: jwk, format: 'jwk' }), 'ed25519');
    const isSigned = await httpbis.verifyMessage(
      { keyLookup: () => Promise.resolve({ verify }), requiredFields: ['@status'], tolerance: 5 },
      { status: reply.status, headers: reply.headers as Headers },
    );
    if (!isSigned || reply.headers['content-digest'] !== digestOf(reply.bytes))
      throw new Error(`The ${reply.status} for ${letter.path} is not signed`);
    const { era = known.era } = (reply.body ?? {}) as { era?: string };
    if (era === known.era) return reply;
    known.era = era;
    return this.send(site, letter);
  }

  async sign(site: Site, letter: Letter): Promise<Signed> {
    const { method = 'POST', path, service, user = 'none', covered = COVERED, created } = letter;
    const [{ key, era }, body] = [await this.about(site), bytesOf(letter.body)];
    const url = `${site.front.url}${service === 'effis' ? '/cdn' : ''}/v0.4/external${path}`;
    const headers = {
      'content-digest': digestOf(body),
      'eludris-recipient': fingerprintOf(key),
      'eludris-user': `${user}`,
      ...letter.headers,
    };
    const config = this.signing(covered, `${era}.${random()}`, created);
    return { ...(await httpbis.signMessage(config, { method, url, headers })), body };
  }

  post({ method, url, headers, body }: Signed): Promise<Reply> {
    const { origin } = new URL(url);
    return new HttpClient(origin).send(method, url.slice(origin.length), body, headers);
  }

  private signing(fields: string[], nonce: string, created = new Date()) {
    return {
      key: createSigner(this.keys.privateKey, 'ed25519', this.fingerprint),
      name: 'eludris',
      fields,
      params: ['created', 'keyid', 'nonce'],
      paramValues: { created, nonce },
    };
  }

  private async about(site: Site): Promise<{ key: string; era: string }> {
    const path = `/v0.4/external/identity?challenge=${random()}`;
    const known = this.known.get(site) ?? {
      key: (await ok<{ key: string }>(new HttpClient(site.front.url).get(path))).key,
      era: '',
    };
    this.known.set(site, known);
    return known;
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, searchParams } = new URL(request.url ?? '', this.url);
    const path = pathname.replace('/v0.4/external', '');
    const bytes = await buffer(request);
    const isJson = request.headers['content-type'] === 'application/json';
    const body = (isJson ? JSON.parse(bytes.toString()) : {}) as Record<string, unknown>;
    const theirNonce =
      searchParams.get('challenge') ??
      /nonce="(.*?)"/.exec(String(request.headers['signature-input']))?.[1];
    const sign: Asked['sign'] = async (status, answer, nonce = theirNonce ?? '') => {
      const headers = { 'content-digest': digestOf(bytesOf(answer)) };
      const config = this.signing(['@status', 'content-digest'], nonce);
      return (await httpbis.signMessage(config, { status, headers })).headers;
    };
    const reply: Asked['reply'] = async (status, answer, headers) =>
      void response
        .writeHead(status, { ...(await sign(status, answer)), ...headers })
        .end(bytesOf(answer));

    if (path === '/.well-known/eludris') return reply(404);
    if (path === '/identity') return reply(200, this.identity);
    if (path === '/identify') return reply(200, { ...this.identity, challenge: body.challenge });
    if (path === '/this/visitor')
      this.profiles.set(Number(request.headers['eludris-user']), body.profile);
    if (path === '/this/visitor' || path === '/this/notices') return reply(204);
    if (path === '/this/visitors') {
      for (const { id, profile } of body.states as { id: number; profile?: unknown }[])
        this.profiles.set(id, profile);
      return reply(200, { unknown: [] });
    }
    if (path === '/this/events') return this.isDeaf ? undefined : this.take(body as never, reply);
    await this.answer({ path, headers: request.headers, body, response, sign, reply });
  }

  private take(
    batch: { epoch: string; after: number; upto: number; skips?: string } & {
      audiences: number[][];
      events: { op: string; d: unknown; to: number }[];
    },
    reply: Asked['reply'],
  ): Promise<void> {
    if ((batch.skips ?? `${batch.epoch}-${batch.after}`) !== this.cursor)
      return reply(409, { cursor: this.cursor });
    this.cursor = `${batch.epoch}-${batch.upto}`;
    for (const { op, d, to } of batch.events)
      this.events.push({ op, d, to: batch.audiences[to] ?? [] });
    return reply(204);
  }
}
