import type { LoggedEvent, v03 } from '@eludris/todel';

/** What travels on the bus. Logged events are in the database too, so losing them costs only time. */
export type BusEvent = { lobby: v03.ServerPayload } | { logged: LoggedEvent[] };
