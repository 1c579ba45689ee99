import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { withLocalFallback } from '@eludris/bus';
import { queryFlag, REVOLT_OFF, REVOLT_PREFIX, splitUrl, type Dependencies } from '@eludris/http';
import { PREFIX, TOO_MANY_CONNECTIONS } from '@eludris/todel';
import { WebSocketServer, type ServerOptions } from 'ws';
import { ConnectLimit } from './connect-limit';
import { Connection, type Preferences } from './connection';
import { answer, identify, type Parts } from './conversation';
import { timeToIdentify } from './heartbeat';
import { Outbox } from './outbox';
import { currentVersion, rootVersion, type Version } from './versions';

const MAX_FRAME_BYTES = 16 * 1024;

/** How long a client has to answer our close frame before its socket is cut. */
const CLOSE_TIMEOUT_MS = 2000;

const ignore = (): void => undefined;

const preferencesIn = (query: URLSearchParams): Preferences => ({
  format: query.get('format') === 'msgpack' ? 'msgpack' : 'json',
  bulk: queryFlag(query.get('bulk')) ?? false,
  lazyMembers: query.get('members') === 'lazy',
  subscribedPresence: query.get('presence') === 'subscribed',
});

function refuse(socket: Duplex, reason: string): void {
  socket.end(
    `HTTP/1.1 400 Bad Request\r\nConnection: close\r\nContent-Length: ${reason.length}\r\n\r\n${reason}`,
    () => socket.destroy(),
  );
}

/** Takes clients through the WebSocket handshake. */
export class Gateway {
  readonly connections = new Set<Connection>();
  private readonly countByAddress = new Map<string, number>();
  private readonly outbox: Outbox;
  private readonly connects: ConnectLimit;
  private readonly root: Version;
  private readonly current: Version;
  private revolt: Promise<Version> | undefined;
  private readonly parts: Parts;
  private readonly server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_FRAME_BYTES,
    closeTimeout: CLOSE_TIMEOUT_MS,
  } as ServerOptions);

  constructor(
    private readonly dependencies: Dependencies,
    parts: Omit<Parts, 'authenticated'>,
  ) {
    this.outbox = new Outbox(dependencies.log);
    this.connects = new ConnectLimit(withLocalFallback(dependencies.bus.limiter));
    this.root = rootVersion(dependencies.config);
    this.current = currentVersion(dependencies.config);
    this.parts = { ...parts, authenticated: this.current };
  }

  async upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    // Until ws takes over, nobody else listens, and an unheard error would end the process.
    socket.on('error', ignore);
    const { path, search } = splitUrl(request.url);
    const query = new URLSearchParams(search);
    if (!['json', 'msgpack'].includes(query.get('format') ?? 'json')) {
      return refuse(socket, 'format must be json or msgpack');
    }
    const { config, readAddress } = this.dependencies;
    const isUnder = (prefix: string) => `${path}/`.startsWith(`${prefix}/`);
    if (isUnder(REVOLT_PREFIX) && !config.revolt) return refuse(socket, REVOLT_OFF);
    const own = isUnder(PREFIX) ? this.current : this.root;
    const version = isUnder(REVOLT_PREFIX) ? await this.revoltVersion() : own;
    const { network } = readAddress(request);
    const connectLimit = version.startsInLobby ? version.rateLimit : this.current.rateLimit;
    const { usage, chargeTo } = await (version.startsInLobby
      ? this.connects.admitToLobby(network, connectLimit)
      : this.connects.admit(network, connectLimit));

    this.server.handleUpgrade(request, socket, head, (webSocket) => {
      socket.off('error', ignore);
      const connection = new Connection(webSocket, socket, this.outbox, version, {
        ...preferencesIn(query),
        ...(version.converse && { bulk: false }),
      });
      connection.onKnown = chargeTo;
      this.attach(connection, network, version);
      if (usage.requests > connectLimit.limit) connection.warn(usage.remainingMs);
      if (usage.refused) return connection.close('rateLimited');
      if ((this.countByAddress.get(network) ?? 0) > config.connectionsPerAddress)
        return connection.closeSaying(TOO_MANY_CONNECTIONS);

      const { lobby } = this.parts;
      const token = query.get('token');
      const joinsLobby = version.startsInLobby && token === null;
      if (joinsLobby && !lobby.isOpen) return connection.close('serverError');
      if (version.hello && queryFlag(query.get('hello')) !== false) connection.send(version.hello);
      if (joinsLobby) lobby.connections.add(connection);
      else connection.identifyBy = performance.now() + timeToIdentify(config.heartbeatIntervalMs);
      if (version.converse) version.converse(connection, query);
      else if (token !== null) identify(this.parts, connection, token);
    });
  }

  /** Closes every connection, and refuses handshakes that are still under way. */
  close(): void {
    this.server.close();
    for (const connection of this.connections) connection.close('serverError');
  }

  private revoltVersion(): Promise<Version> {
    return (this.revolt ??= import('./revolt').then(({ revoltVersion }) =>
      revoltVersion(this.dependencies, this.parts),
    ));
  }

  private countAt(network: string, change: number): void {
    const count = (this.countByAddress.get(network) ?? 0) + change;
    if (count > 0) this.countByAddress.set(network, count);
    else this.countByAddress.delete(network);
  }

  // Apart from `upgrade`, so that these closures do not keep the request in memory.
  private attach(connection: Connection, network: string, version: Version): void {
    this.connections.add(connection);
    this.countAt(network, 1);
    const count = (): void => void connection.admitFrame();
    if (!version.converse)
      connection.webSocket.on('message', (data, isBinary) =>
        answer(this.parts, connection, data as Buffer, isBinary),
      );
    connection.webSocket
      // ws has already closed the connection, with the RFC 6455 code for the fault.
      .on('error', ignore)
      .on('ping', count)
      .on('pong', count)
      .on('close', () => {
        this.connections.delete(connection);
        this.countAt(network, -1);
        this.parts.lobby.connections.delete(connection);
        this.parts.hub.remove(connection);
      });
  }
}
