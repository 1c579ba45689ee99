import type { ServerResponse } from 'node:http';
import { KEEP_ALIVE_SECONDS } from './respond';

const KEEP_ALIVE = `Connection: keep-alive\r\nKeep-Alive: timeout=${KEEP_ALIVE_SECONDS}\r\n`;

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
  private text: string | undefined;

  constructor(private readonly headers: string[]) {}

  write(response: ServerResponse, ownHeaders: string[]): void {
    // Any other connection needs Node to say how it ends.
    if (response.shouldKeepAlive && response.req.httpVersion === '1.1') {
      this.text ??= [
        `HTTP/1.1 200 OK\r\nDate: ${new Date().toUTCString()}\r\n`,
        KEEP_ALIVE,
        linesOf(this.headers),
      ].join('');
      // Node has no public way to this field. Should it go, we only lose speed.
      (response as { _header?: string })._header = `${this.text}${linesOf(ownHeaders)}\r\n`;
    }
    if (!response.headersSent) response.writeHead(200, this.headers.concat(ownHeaders));
  }
}
