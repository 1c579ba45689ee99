import type { Outline } from '@eludris/chat';
import type { Id, ServerPayload } from '@eludris/todel';
import type { Connection } from '../connection';
import type { Encoded } from '../formats';
import type { Delivery } from './delivery';

/** Gives a SPHERE_JOIN its member list, which the log does not hold. */
export type CompleteJoin = (sphereJoin: Encoded, seq: number) => Promise<Outline>;

/** An authenticated connection, with the IDs that it listens to. */
export class Subscriber {
  /** Keeps an event that is addressed to several of its topics from arriving twice. */
  lastRound = 0;
  /** When a PONG or the handshake last gave it a cursor, by `performance.now()`. */
  cursorGivenAt = performance.now();
  /** Set while a member list is loading. Whatever comes after that list waits behind it. */
  private held: Promise<void> | undefined;

  constructor(
    readonly connection: Connection,
    readonly userId: Id,
    readonly topics: Set<Id>,
    /** Without it, spheres list no member but the user. */
    private readonly completeJoin?: CompleteJoin,
  ) {}

  /** Whether all that it has received has been handed to its connection. */
  get isUpToDate(): boolean {
    return !this.held;
  }

  hears({ op, topics }: Delivery): boolean {
    const { preferences, watched } = this.connection;
    const isChoosy = op === 'PRESENCE_UPDATE' && preferences.subscribedPresence;
    return topics.some(
      (topic) =>
        this.topics.has(topic) && (!isChoosy || topic === this.userId || watched.includes(topic)),
    );
  }

  /** For an event that it `hears`. Tells whether the event was for this user. */
  receive(delivery: Delivery): boolean {
    const { except, grant, revoke } = delivery.audience;
    const encoded = except === this.userId ? undefined : delivery.encodedFor(this.topics);
    if (!encoded) return false;
    if (grant) for (const topic of grant) this.topics.add(topic);
    if (revoke) for (const topic of revoke) this.topics.delete(topic);

    const { connection, completeJoin } = this;
    if (delivery.op === 'SPHERE_JOIN' && completeJoin) {
      this.hold(async () => connection.sendOutline(await completeJoin(encoded, delivery.seq)));
    } else if (this.held) this.hold(() => this.hand(delivery, encoded));
    else this.hand(delivery, encoded);
    return true;
  }

  /** Sends a payload about the connection, after all that it has received. */
  send(payload: ServerPayload): void {
    if (this.held) this.hold(() => this.connection.send(payload));
    else this.connection.send(payload);
  }

  /** Puts the topics back to what they were before these events, which must be the latest. */
  rewind(events: Delivery[]): void {
    for (const { audience } of events.toReversed()) {
      if (!audience.to.includes(this.userId)) continue;
      for (const topic of audience.grant ?? []) this.topics.delete(topic);
      for (const topic of audience.revoke ?? []) this.topics.add(topic);
    }
  }

  protected hand({ op }: Delivery, encoded: Encoded): void {
    if (op !== 'LOGOUT') return this.connection.deliver(encoded);
    this.connection.send(encoded);
    this.connection.close('invalidCredentials');
  }

  private hold(step: () => void | Promise<void>): void {
    const held = (this.held ?? Promise.resolve())
      .then(() => (this.connection.isOpen ? step() : undefined))
      // The client resumes, and gets the list then.
      .catch(() => this.connection.close('serverError'))
      .then(() => {
        if (this.held === held) this.held = undefined;
      });
    this.held = held;
  }
}
