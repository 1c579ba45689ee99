import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { counterKey } from '@eludris/bus';
import { queryFlag, splitUrl, type Dependencies } from '@eludris/http';
import { schemaErrors, v03 } from '@eludris/todel';
import { WebSocketServer, type RawData, type ServerOptions } from 'ws';
import { Connection } from './connection';
import { frameOf } from './frame';
import type { Hub } from './hub';
import { rootVersion, type Version } from './versions';

export const MAX_FRAME_BYTES = 16 * 1024;

/** How long a client has to answer our close frame before its socket is cut. */
const CLOSE_TIMEOUT_MS = 2000;

const PONG = frameOf({ op: 'PONG' });

const ignore = (): void => undefined;

function parsePayload(data: RawData): v03.ClientPayload | undefined {
  try {
    const payload: unknown = JSON.parse((data as Buffer).toString());
    const isKnown = schemaErrors(v03.ClientPayload, payload).length === 0;
    return isKnown ? (payload as v03.ClientPayload) : undefined;
  } catch {
    return undefined;
  }
}

/** Takes a client from the handshake to its place in the hub, and answers what it sends. */
export class Gateway {
  private readonly version: Version;
  private readonly server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_FRAME_BYTES,
    closeTimeout: CLOSE_TIMEOUT_MS,
  } as ServerOptions);

  constructor(
    private readonly dependencies: Dependencies,
    private readonly hub: Hub,
  ) {
    this.version = rootVersion(dependencies.config);
  }

  async upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    // Until ws takes over, nobody else listens, and an unheard error would end the process.
    socket.on('error', ignore);
    const { version } = this;
    const usage = await this.countConnect(request, version);
    const query = new URLSearchParams(splitUrl(request.url).search);

    this.server.handleUpgrade(request, socket, head, (webSocket) => {
      socket.off('error', ignore);
      const connection = new Connection(webSocket, socket, this.hub.outbox, version);
      // ws has already closed the connection, with the RFC 6455 code for the fault.
      webSocket.on('error', ignore);
      if (!usage || !this.hub.isSubscribed) return connection.close('serverError');

      if (usage.requests > version.rateLimit.limit) {
        connection.send({ op: 'RATE_LIMIT', d: { wait: usage.remainingMs } });
      }
      if (usage.refused) return connection.close('rateLimited');
      if (queryFlag(query.get('hello')) !== false) this.hub.outbox.add(connection, version.hello);
      this.attach(connection);
    });
  }

  /** Refuses handshakes that are still under way. */
  close(): void {
    this.server.close();
  }

  /** One connect past the limit is let in with a warning. Gives nothing while the bus is down. */
  private async countConnect(request: IncomingMessage, { rateLimit }: Version) {
    const { bus, readAddress } = this.dependencies;
    const key = counterKey(readAddress(request).network, 'gateway', rateLimit);
    const limit = { ...rateLimit, limit: rateLimit.limit + 1 };
    try {
      return await bus.limiter.charge(key, limit, { requests: 1 });
    } catch {
      return undefined;
    }
  }

  // Apart from `upgrade`, so that these closures do not keep the request in memory.
  private attach(connection: Connection): void {
    this.hub.add(connection);
    const count = (): void => void connection.admitFrame();
    connection.webSocket
      .on('close', () => this.hub.remove(connection))
      .on('ping', count)
      .on('pong', count)
      .on('message', (data, isBinary) => {
        // What we do not understand is counted and ignored, as newer clients may send more.
        if (!connection.admitFrame() || isBinary || !parsePayload(data)) return;
        connection.lastPingAt = performance.now();
        this.hub.outbox.add(connection, PONG);
      });
  }
}
