import type { ServerResponse } from 'node:http';
import { KEEP_ALIVE_SECONDS } from './respond';
import { writeAllTo } from './socket-write';

const KEEP_ALIVE = `Connection: keep-alive\r\nKeep-Alive: timeout=${KEEP_ALIVE_SECONDS}\r\n`;

/** Node has no public way to say that a head has been sent. Should these go, we only lose speed. */
interface Internals {
  _header?: string | null;
  _headerSent?: boolean;
}

/** From a flat list of names and values. */
function linesOf(headers: string[]): string {
  let lines = '';
  for (let at = 0; at < headers.length; at += 2)
    lines += `${headers[at] ?? ''}: ${headers[at + 1] ?? ''}\r\n`;
  return lines;
}

/**
 * The head of a 200 that is sent many times within a moment. Node would check and join its headers
 * anew each time, which is a sixth of what a small file costs. They must have passed that once.
 */
export class ReadyHead {
  private start: Buffer | undefined;

  constructor(private readonly headers: string[]) {}

  /** Ends the response. */
  send(response: ServerResponse & Internals, ownHeaders: string[], body: Buffer): void {
    // A response that waits behind another has no socket yet.
    const { socket, shouldKeepAlive, req, _header, _headerSent } = response;
    // Any other connection needs Node to say how it ends.
    const staysOpen = shouldKeepAlive && req.httpVersion === '1.1';
    if (!socket?.writable || !staysOpen || _header !== null || _headerSent !== false)
      return void response.writeHead(200, this.headers.concat(ownHeaders)).end(body);

    this.start ??= Buffer.from(
      `HTTP/1.1 200 OK\r\nDate: ${new Date().toUTCString()}\r\n${KEEP_ALIVE}${linesOf(this.headers)}`,
      'latin1',
    );
    response._header = `${linesOf(ownHeaders)}\r\n`;
    response._headerSent = true;
    writeAllTo(socket, [this.start, Buffer.from(response._header, 'latin1'), body]);
    response.end();
  }
}
