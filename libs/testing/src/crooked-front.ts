import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { WebSocket, WebSocketServer } from 'ws';
import { onCleanUp } from './cleanup';
import type { TestInstance } from './instance';

type Lie = (body: unknown, request: { method: string; url: URL }) => unknown;

/** Stands for a dishonest instance: all three services behind one port that can change what they say. */
export interface CrookedFront {
  url: string;
  /** Each request that clients have made, with its body. */
  heard: string[];
  /** By a pattern for `METHOD /path`. A lie gets the true reply, in JSON or as bytes, and gives the one to send. */
  lies: Map<RegExp, Lie>;
  /** The gateway's events with these ops never arrive. */
  withheld: Set<string>;
  /** Sends an event that never happened to every connection. With a cursor, it changes their `state`. */
  inject(op: string, d: unknown, s?: string): void;
}

export async function startCrookedFront({
  oprish,
  effis,
  pandemonium,
}: TestInstance): Promise<CrookedFront> {
  const [heard, lies] = [[] as string[], new Map<RegExp, Lie>()];
  const withheld = new Set<string>();
  const isWithheld = (text: string) => [...withheld].some((op) => text.includes(`"op":"${op}"`));
  async function answer(
    method: string,
    path: string,
    headers: Record<string, string>,
    body: Buffer,
  ) {
    heard.push(`${method} ${path} ${body.toString('latin1')}`);
    const target = path.startsWith('/effis')
      ? effis.url + path.slice('/effis'.length)
      : oprish.url + path;
    const reply = await fetch(target, {
      method,
      headers,
      body: body.length > 0 ? new Uint8Array(body) : undefined,
    });
    const bytes = Buffer.from(await reply.arrayBuffer());
    const isJson = reply.headers.get('content-type')?.includes('json');
    let said: unknown = isJson ? JSON.parse(bytes.toString()) : bytes;
    const request = { method, url: new URL(path, url) };
    if (request.url.pathname === '/v0.4/')
      said = {
        ...(said as object),
        effis_url: `${url}/effis/v0.4`,
        pandemonium_url: `${url.replace('http', 'ws')}/v0.4`,
      };
    for (const [pattern, lie] of lies)
      if (reply.ok && pattern.test(`${method} ${request.url.pathname}`))
        said = await lie(said, request);
    return { status: reply.status, body: Buffer.isBuffer(said) ? said : JSON.stringify(said) };
  }

  const server = createServer((request, response) => {
    const {
      method = '',
      url: path = '',
      headers: { authorization = '', 'content-type': type = 'application/json' },
    } = request;
    buffer(request)
      .then((body) =>
        answer(
          method,
          path.replace(/^\/v0\.4$/, '$&/'),
          { authorization, 'content-type': type },
          body,
        ),
      )
      .then(
        ({ status, body }) => response.writeHead(status).end(body),
        () => response.destroy(),
      );
  });
  const sockets = new WebSocketServer({ server }).on('connection', (client, request) => {
    const upstream = new WebSocket(pandemonium.url.replace('http', 'ws') + (request.url ?? ''));
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const)
      from
        .on(
          'message',
          (data: Buffer) => isWithheld(data.toString()) || to.send(data, { binary: false }),
        )
        .on('close', () => to.terminate())
        .on('error', () => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => {
    for (const client of sockets.clients) client.terminate();
    server.close().closeAllConnections();
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const inject = (op: string, d: unknown, s?: string) =>
    sockets.clients.forEach((client) => client.send(JSON.stringify({ op, d, s })));
  return { url, heard, lies, withheld, inject };
}
