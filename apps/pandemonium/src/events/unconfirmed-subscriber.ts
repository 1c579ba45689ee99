import type { Identity } from '@eludris/chat';
import type { GatewayEvent } from '@eludris/todel';
import type { Connection } from '../connection';
import type { Delivery } from './delivery';
import { Subscriber } from './subscriber';

/** Resuming from it gives RESYNC, as a client that has heard so little needs a whole snapshot. */
export const DEAD_CURSOR = 'unconfirmed';

/** A connection whose account has yet to confirm its address. It hears only of that account. */
export class UnconfirmedSubscriber extends Subscriber {
  private isConfirmed = false;

  constructor(
    connection: Connection,
    { userId, sessionId }: Identity,
    private readonly onConfirmed: () => void,
  ) {
    super(connection, userId, new Set([userId, sessionId]));
  }

  /** Or a PONG would carry a real cursor. */
  override get isUpToDate(): boolean {
    return false;
  }

  override receive(delivery: Delivery): boolean {
    if (delivery.op === 'LOGOUT') return super.receive(delivery);
    if (this.isConfirmed || delivery.op !== 'USER_UPDATE') return false;
    const event = delivery.encodedFor(this.topics)?.payload as GatewayEvent | undefined;
    const isOwnView = delivery.audience.except !== this.userId;
    if (event?.op !== 'USER_UPDATE' || event.d.id !== this.userId || !isOwnView) return false;
    this.send({ op: event.op, d: event.d, s: DEAD_CURSOR });
    this.isConfirmed = event.d.confirm_by === undefined;
    if (this.isConfirmed) this.onConfirmed();
    return true;
  }
}
