import type { Audience, GatewayEvent, LoggedEvent, v03 } from '@eludris/todel';

/** An event that is stale within seconds, and so is not logged. It follows the logged event `after`. */
export interface PassingEvent extends Pick<Audience, 'to' | 'viewers' | 'except'> {
  after: number;
  payload: GatewayEvent;
}

/** What travels on the bus. Logged events are in the database too, so losing them costs only time. */
export type BusEvent =
  { lobby: v03.ServerPayload } | { logged: LoggedEvent[] } | { passing: PassingEvent };
