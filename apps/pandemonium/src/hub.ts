import type { BusEvent, Listener } from '@eludris/bus';
import type { Connection } from './connection';
import { frameOf } from './frame';
import { Outbox } from './outbox';

/** Knows who hears what, and fans the process's one subscription out to them. */
export class Hub implements Listener {
  readonly outbox = new Outbox();
  readonly connections = new Set<Connection>();
  isSubscribed = true;

  add(connection: Connection): void {
    this.connections.add(connection);
  }

  remove(connection: Connection): void {
    this.connections.delete(connection);
  }

  onEvent({ payload }: BusEvent): void {
    const frame = frameOf(payload);
    for (const connection of this.connections) this.outbox.add(connection, frame);
  }

  /** The lobby is not stored, so a gap cannot be filled. Closing at least makes it known. */
  onLost(): void {
    this.isSubscribed = false;
    for (const connection of this.connections) connection.close('serverError');
  }

  onRestored(): void {
    this.isSubscribed = true;
  }
}
