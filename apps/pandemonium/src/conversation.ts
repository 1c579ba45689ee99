import type { Logger } from '@eludris/config';
import {
  ApiError,
  ClientPayload,
  MAX_SUBSCRIBED_SPHERES,
  schemaErrors,
  type Id,
} from '@eludris/todel';
import type { Connection, Protocol } from './connection';
import type { Feed } from './events/feed';
import type { Hub } from './events/hub';
import { decode, Encoded } from './formats';
import type { Lobby } from './lobby';
import type { Sessions } from './sessions';

const PONG = new Encoded({ op: 'PONG' });

/** A client that hears no events would otherwise hold a cursor that ages out of the window. */
const CURSOR_REFRESH_MS = 20_000;

export interface Parts {
  lobby: Lobby;
  hub: Hub;
  feed: Feed;
  sessions: Sessions;
  /** What a connection speaks once it has identified itself. */
  authenticated: Protocol;
  log: Logger;
}

function pong({ hub, feed }: Parts, connection: Connection, echo: unknown): Encoded {
  const subscriber = hub.subscribers.get(connection);
  const now = performance.now();
  let cursor: string | undefined;
  if (subscriber?.isUpToDate && now - subscriber.cursorGivenAt > CURSOR_REFRESH_MS) {
    subscriber.cursorGivenAt = now;
    cursor = feed.cursorAt(feed.position);
  }
  const d = echo ?? undefined;
  return d === undefined && !cursor ? PONG : new Encoded({ op: 'PONG', d, s: cursor });
}

export function identify(
  parts: Parts,
  connection: Connection,
  token: string,
  resumeFrom?: { cursor: unknown },
): void {
  if (connection.hasIdentified) return;
  connection.protocol = parts.authenticated;
  parts.lobby.connections.delete(connection);
  beginSession(parts, connection, token, resumeFrom);
}

export function beginSession(
  parts: Pick<Parts, 'sessions' | 'log'>,
  ...handshake: Parameters<Sessions['begin']>
): void {
  const [connection] = handshake;
  connection.hasIdentified = true;
  connection.identifyBy = undefined;
  parts.sessions.begin(...handshake).catch((error: unknown) => {
    // An outage is logged once, by the poll of the feed.
    if (!(error instanceof ApiError))
      parts.log.error({ err: error }, 'Could not authenticate a connection');
    connection.close('serverError');
  });
}

/** It may come ahead of RESUME, so that the replay holds these spheres' presence too. */
function subscribe({ hub }: Parts, connection: Connection, wanted: Id[]): void {
  const sphere_ids = [...new Set(wanted)].slice(0, MAX_SUBSCRIBED_SPHERES);
  hub.watch(connection, sphere_ids);
  connection.send({ op: 'SUBSCRIBED', d: { sphere_ids } });
}

/** Answers one frame. What we do not understand is counted and ignored: newer clients may send more. */
export function answer(
  parts: Parts,
  connection: Connection,
  data: Buffer,
  isBinary: boolean,
): void {
  if (!connection.admitFrame()) return;
  try {
    const decoded = decode(data, isBinary, connection.preferences.format);
    if (schemaErrors(ClientPayload, decoded).length > 0) return;
    const { op, d } = decoded as ClientPayload;
    if (op === 'AUTHENTICATE') return identify(parts, connection, d);
    if (op === 'RESUME') return identify(parts, connection, d.token, { cursor: d.s });
    if (op === 'SUBSCRIBE') return subscribe(parts, connection, d.sphere_ids);
    if (op === 'ATTENTION') return connection.setLooking(d.looking);
    connection.lastPingAt = performance.now();
    connection.send(pong(parts, connection, d));
  } catch {
    // It does not parse, or is nested too deeply to echo.
  }
}
