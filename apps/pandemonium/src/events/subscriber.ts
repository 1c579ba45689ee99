import type { Id, Sphere } from '@eludris/todel';
import type { Connection } from '../connection';
import { Encoded } from '../formats';
import type { Delivery } from './recent';

function withOwnMemberOnly(sphereJoin: Encoded, userId: Id): Encoded {
  const payload = sphereJoin.payload as { d: Sphere };
  payload.d.members = payload.d.members.filter(({ user }) => user.id === userId);
  return new Encoded(payload);
}

/** An authenticated connection, with the IDs that it listens to. */
export class Subscriber {
  /** Keeps an event that is addressed to several of its topics from arriving twice. */
  lastSeq = 0;
  /** When a PONG or the handshake last gave it a cursor, by `performance.now()`. */
  cursorGivenAt = performance.now();

  constructor(
    readonly connection: Connection,
    readonly userId: Id,
    readonly topics: Set<Id>,
  ) {}

  hears({ to, except }: Delivery): boolean {
    return except !== this.userId && to.some((topic) => this.topics.has(topic));
  }

  receive({ seq, op, encoded, grant, revoke }: Delivery): void {
    this.lastSeq = seq;
    if (grant) for (const topic of grant) this.topics.add(topic);
    if (revoke) for (const topic of revoke) this.topics.delete(topic);
    if (op === 'SPHERE_JOIN' && this.connection.preferences.lazyMembers) {
      return this.connection.deliver(withOwnMemberOnly(encoded, this.userId));
    }
    if (op !== 'LOGOUT') return this.connection.deliver(encoded);
    this.connection.send(encoded);
    this.connection.close('invalidCredentials');
  }

  /** Puts the topics back to what they were before these events, which must be the latest. */
  rewind(events: Delivery[]): void {
    for (const event of events.toReversed()) {
      if (!this.hears(event)) continue;
      for (const topic of event.grant ?? []) this.topics.delete(topic);
      for (const topic of event.revoke ?? []) this.topics.add(topic);
    }
  }
}
