import { request as httpRequest, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';

const ANSWER_MS = 5000;

/** Passes a WebSocket on to the embedded voice server, so that calls need no proxy rule or TCP port of their own. */
export class SignallingRelay {
  private readonly sockets = new Set<Duplex>();

  constructor(private readonly url: string) {}

  readonly pass = ({ headers }: IncomingMessage, near: Duplex, head: Buffer): void => {
    const handshake = Object.entries(headers).filter(([name]) =>
      /^(connection|upgrade|sec-websocket-(key|version))$/.test(name),
    );
    const request = httpRequest(this.url.replace(/^ws/, 'http'), {
      headers: Object.fromEntries(handshake),
      agent: false,
      timeout: ANSWER_MS,
    });
    const refuse = (): void => {
      near.end('HTTP/1.1 502 Bad Gateway\r\nConnection: close\r\n\r\n', () => near.destroy());
    };
    this.sockets.add(near);
    near
      .on('error', () => undefined)
      .on('close', () => {
        this.sockets.delete(near);
        request.destroy();
      });
    request.on('error', refuse).on('response', refuse).on('timeout', refuse);
    request.on('upgrade', (answer, far, rest) => {
      const accept = answer.headers['sec-websocket-accept'] ?? '';
      near.write(
        `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
      );
      near.write(rest);
      far.setNoDelay().setTimeout(0).write(head);
      far.on('error', () => undefined).on('close', () => near.end(() => near.destroy()));
      near.on('close', () => far.destroy());
      near.pipe(far).pipe(near);
    });
    request.end();
  };

  close(): void {
    for (const socket of this.sockets) socket.destroy();
  }
}
