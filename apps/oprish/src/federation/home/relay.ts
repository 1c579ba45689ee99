/** Acts on a host for one of our users. All of it happens outside any turn. */
import { presentVisit } from '@eludris/chat';
import { readPeerAddress } from '@eludris/config';
import { currentCursor, formatCursor } from '@eludris/db';
import {
  asOutage,
  findPeer,
  pathOf,
  PeerFailure,
  requireAsPromised,
  type Peer,
  type PeerReply,
  type PeerRequest,
} from '@eludris/federation';
import type { ApiRequest } from '@eludris/http';
import { notFound, type Id, type Visit } from '@eludris/todel';
import type { Static, TSchema } from 'typebox';
import { notVisiting } from '../../access';
import type { Tools } from '../tools';
import { statesOf } from './states';
import { findVisit, noteAsked, noteAway, noteLeft, noteVisiting } from './visits';

type Asker = Pick<ApiRequest, 'meter'> & { userId: Id };

export interface Errand extends Pick<PeerRequest, 'method' | 'path' | 'json' | 'idempotencyKey'> {
  /** What to do for someone who is not visiting. A guest's request tells the host nothing of them. */
  otherwise: 'enrol' | 'as guest' | 'refuse';
  isRead: boolean;
  /** The host checks it against the user's encryption key, of which it hears in the background. */
  namesKey?: boolean;
  /** Counted for each host apart, so that none can use up what the user has for another. */
  limit?: { bucket: string; channelId?: Id };
}

export class Relay {
  constructor(private readonly tools: Tools) {}

  async find(asker: Asker, address: string): Promise<Visit> {
    const peer = await this.peerAt(asker, address);
    const isVisiting =
      (await findVisit(this.tools.database.db, asker.userId, peer.id))?.state === 'VISITING';
    return { ...presentVisit(peer), ...(!isVisiting && { status: 'NONE' }) };
  }

  async visit(asker: Asker, host: string): Promise<Visit> {
    const peer = await this.peerAt(asker, host);
    if ((await findVisit(this.tools.database.db, asker.userId, peer.id))?.state !== 'VISITING')
      await this.enrol(peer, asker.userId);
    return presentVisit(peer);
  }

  /** The host is told by the link, whenever it can be reached. */
  async leave(userId: Id, host: string): Promise<void> {
    await this.tools.database.transact(async (work) => {
      const peer = await findPeer(work.db, 'host', readPeerAddress(host)?.host ?? '');
      const visit = peer && (await findVisit(work.db, userId, peer.id));
      if (visit?.state !== 'VISITING') throw notFound('You are not visiting that instance');
      await noteLeft(work, visit);
    });
  }

  /** Gives what `use` makes of the host's reply. */
  async run<Result>(
    asker: Asker,
    host: string,
    errand: Errand,
    use: (peer: Peer, reply: PeerReply) => Result | Promise<Result>,
  ): Promise<Result> {
    const peer = await this.peerAt(asker, host);
    const { bucket, channelId = '' } = errand.limit ?? {};
    if (bucket)
      await asker
        .meter(bucket, { subject: `${asker.userId}:${peer.id}:${channelId}` })
        .charge({ requests: 1 });
    try {
      return await use(peer, await this.send(peer, asker.userId, errand));
    } catch (error) {
      if (error instanceof PeerFailure && !peer.away)
        noteAway(this.tools.database, peer.id).catch(() => undefined);
      throw asOutage(error, errand);
    }
  }

  ask<Schema extends TSchema>(
    asker: Asker,
    host: string,
    { method, path, schema }: { method: string; path: string[]; schema: Schema },
  ): Promise<Static<Schema>> {
    const errand = {
      method,
      path: pathOf(['this', ...path]),
      otherwise: 'enrol',
      isRead: false,
    } as const;
    return this.run(asker, host, errand, (peer, reply) => {
      requireAsPromised(peer.host, { status: 200, schema }, reply);
      return reply.body as Static<Schema>;
    });
  }

  private peerAt({ meter }: Asker, host: string): Promise<Peer> {
    return this.tools.peering
      .find(host, () => meter('meet_instance', { quiet: true }).charge({ requests: 1 }))
      .catch(asUndone);
  }

  private async send(peer: Peer, userId: Id, errand: Errand): Promise<PeerReply> {
    const { database, peering } = this.tools;
    const call = (actingId?: Id) =>
      peering.call(peer, { ...errand, kind: 'relay', userId: actingId });
    const visit = await findVisit(database.db, userId, peer.id);
    if (visit?.state === 'VISITING') {
      let reply = await call(userId);
      if (errand.namesKey && reply.status === 422) {
        await this.sendProfile(peer, userId);
        reply = await call(userId);
      }
      if (reply.refusal !== 'visitor') return reply;
      // The host has been restored, or has erased them.
      await database.transact((work) => noteLeft(work, visit));
    }
    if (errand.otherwise === 'refuse') throw notVisiting(peer.host);
    if (errand.otherwise === 'as guest') {
      const reply = await call();
      // The host shows this to its visitors only.
      if (reply.status === 401 && !reply.refusal) throw notVisiting(peer.host);
      return reply;
    }
    await this.enrol(peer, userId);
    return call(userId);
  }

  private async enrol(peer: Peer, userId: Id): Promise<void> {
    const { database } = this.tools;
    await database.transact((work) => noteAsked(work, userId, peer));
    await this.sendProfile(peer, userId);
    await database.transact((work) => noteVisiting(work, userId, peer.id));
  }

  private async sendProfile(peer: Peer, userId: Id): Promise<void> {
    const { database, peering } = this.tools;
    const version = formatCursor(await currentCursor(database.db));
    const { told_blocks = null } = (await findVisit(database.db, userId, peer.id)) ?? {};
    const [state] = await statesOf(this.tools, peer, [
      { user_id: userId, state: 'ASKED', told_blocks, call_session_id: null },
    ]);
    const json = { version, online: state?.online, profile: state?.profile };
    await peering
      .call(peer, { kind: 'relay', method: 'PUT', path: '/this/visitor', userId, json })
      .then((reply) => requireAsPromised(peer.host, { status: 204 }, reply))
      .catch(asUndone);
  }
}

/** For a step that comes before the user's own request, and can be taken again. */
function asUndone(error: unknown): never {
  throw asOutage(error, { isRead: true });
}
