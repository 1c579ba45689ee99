/** This process's way to other instances: it meets them when it has to, and then calls them. */
import { randomBytes } from 'node:crypto';
import { readPeerAddress, type Config, type PeerAddress } from '@eludris/config';
import type { Database } from '@eludris/db';
import { lastingRequests, type LastingRequest } from '@eludris/outbound';
import { forbidden, invalid, notFound } from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import { fits } from './checking';
import { discover, identityOf } from './discovery';
import { fingerprintOf, ownKey, type OwnKey } from './keys';
import { problemIn } from './passing-back';
import {
  findPeer,
  isMet,
  peerWithInstanceId,
  requireAllowed,
  requireAllowedAt,
  type Peer,
} from './peers';
import { pin } from './pinning';
import { Identify, type PeerIdentity } from './protocol';
import {
  malformed,
  PeerFailure,
  Wire,
  WrongSignature,
  type PeerReply,
  type PeerRequest,
} from './wire';

/** How often a peer that does not answer as itself is looked up again. */
const RECHECK_MS = 10_000;

export class Peering {
  readonly identity: PeerIdentity;
  private readonly wire: Wire;
  private readonly meetings = new Map<string, Promise<Peer>>();
  private readonly rechecked = new LRUCache<string, true>({ max: 2000, ttl: RECHECK_MS });

  private constructor(
    private readonly config: Config,
    private readonly database: Database,
    readonly key: OwnKey,
    private readonly request: LastingRequest,
  ) {
    this.identity = identityOf(config, database.instanceId, key);
    this.wire = new Wire(key, request);
  }

  static async open(config: Config, database: Database): Promise<Peering> {
    return new Peering(
      config,
      database,
      await ownKey(database),
      await lastingRequests(config.outbound),
    );
  }

  /** Takes a host name, a URL, or an instance's ID. Without `beforeMeeting`, only one that we have met. */
  async find(typed: string, beforeMeeting?: () => Promise<unknown>): Promise<Peer> {
    const [{ federation }, { db }] = [this.config, this.database];
    const isId = /^\d{1,15}$/.test(typed);
    const byId = isId ? await peerWithInstanceId(db, Number(typed)) : undefined;
    if (isId && !byId) throw notFound('No instance with this ID has been met. Use its host name');
    const address = readPeerAddress(byId?.host ?? typed);
    if (!address)
      throw invalid('host', 'host must be the name of an instance, such as chat.example.org');
    if (address.host === federation.host) throw invalid('host', 'That is this instance');
    const known = byId ?? (await findPeer(db, 'host', address.host));
    if (known) requireAllowed(federation, known);
    else await requireAllowedAt(db, federation, address.host);
    if (isMet(known)) return known;
    if (!beforeMeeting) throw notFound(`Nobody here visits ${address.host}`);
    await beforeMeeting();
    return this.meet(address);
  }

  /** Confirms and pins a peer that has introduced itself. */
  async confirm({ url, key }: PeerIdentity): Promise<Peer> {
    const { federation } = this.config;
    const address = readPeerAddress(url);
    if (!address || address.host === federation.host)
      throw invalid('url', "url must be another instance's");
    const { db } = this.database;
    const known =
      (await findPeer(db, 'fingerprint', fingerprintOf(key))) ??
      (await findPeer(db, 'host', address.host));
    // Ahead of the look-up, so that a stranger cannot have us call anyone.
    await requireAllowedAt(db, federation, address.host, known);
    const found = await this.lookUp(address);
    if (found.key !== key) throw forbidden(`${address.host} has another key`);
    return this.pinned(found, address.host);
  }

  /** Throws a `PeerFailure`, or why the peer will not have us. */
  async call(peer: Peer, request: PeerRequest): Promise<PeerReply> {
    const send = () =>
      this.wire.send(peer, request).catch((error: unknown) => {
        if (error instanceof WrongSignature) this.recheck(peer);
        throw error;
      });
    const reply = await send();
    if (reply.refusal !== 'stranger') return reply;
    await this.meet(peer);
    return send();
  }

  private async lookUp({ host, url }: PeerAddress): Promise<PeerIdentity> {
    const listed = this.config.federation.allow.find((each) => each.host === host)?.url;
    const known = await findPeer(this.database.db, 'host', host);
    // Where the operator has said under which path it is, nobody else gets a say.
    const given = listed ?? (isMet(known) ? undefined : known?.url) ?? url;
    const found = await discover(this.request, { host, url: given });
    if (found.key === this.key.publicKey)
      throw forbidden(
        `${host} has our own key. A copy of an instance needs "restore --new-identity"`,
      );
    return found;
  }

  private async pinned(identity: PeerIdentity, host: string): Promise<Peer> {
    const { federation } = this.config;
    const peer = await this.database.transact((work) => pin(work, federation, identity));
    if (!peer)
      throw forbidden(
        `${host} has a new key, which the operator of ${federation.host} has not accepted`,
      );
    return peer;
  }

  private meet({ host, url }: PeerAddress): Promise<Peer> {
    const introduce = async (): Promise<Peer> => {
      const found = await this.lookUp({ host, url });
      const peer = await this.pinned(found, host);
      await this.introduce(peer);
      return peer;
    };
    const meeting =
      this.meetings.get(host) ?? introduce().finally(() => this.meetings.delete(host));
    this.meetings.set(host, meeting);
    return meeting;
  }

  /** Also tells a peer of a change to our URLs. */
  async introduce(peer: Peer, signal?: AbortSignal): Promise<void> {
    const challenge = randomBytes(16).toString('base64url');
    const json = { ...this.identity, challenge };
    const reply = await this.wire
      .send(peer, { kind: 'link', method: 'POST', path: '/identify', json, signal })
      .catch((cause: unknown) => {
        throw cause instanceof PeerFailure
          ? new PeerFailure(cause.message, true, { cause })
          : cause;
      });
    if (reply.status !== 200) throw problemIn(peer.host, reply);
    if (!fits(Identify, reply.body) || reply.body.challenge !== challenge)
      throw malformed(peer.host);
  }

  /** So that the operator is shown the key that is there now. */
  private recheck(peer: Peer): void {
    if (this.rechecked.has(peer.host)) return;
    this.rechecked.set(peer.host, true);
    this.lookUp(peer)
      .then((found) => this.pinned(found, peer.host))
      .catch(() => undefined);
  }
}
