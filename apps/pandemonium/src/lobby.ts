import type { Connection } from './connection';
import { Encoded } from './formats';

/** The anonymous room, which every root connection is in until it authenticates. */
export class Lobby {
  readonly connections = new Set<Connection>();
  /** False while the subscription to the bus is down. */
  isOpen = true;

  broadcast(payload: object): void {
    const encoded = new Encoded(payload);
    for (const connection of this.connections) connection.deliver(encoded);
  }

  /** The lobby is not stored, so a gap cannot be filled. Closing at least makes it known. */
  close(): void {
    this.isOpen = false;
    for (const connection of this.connections) connection.close('serverError');
  }
}
