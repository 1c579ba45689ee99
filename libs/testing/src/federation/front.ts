import { once } from 'node:events';
import { createServer, request as httpRequest, type IncomingHttpHeaders } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { onCleanUp } from '../cleanup';
import { freePort } from '../processes';

export interface Passed {
  method: string;
  /** As the service gets it. */
  path: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** An instance's reverse proxy, through which other instances reach it. A test can watch it and cut it off. */
export class Front {
  readonly passed: Passed[] = [];
  /** Each Oprish takes a turn. */
  oprish: string[] = [];
  effis = '';
  private held: { paths: RegExp; until: Promise<void> } | undefined;
  private readonly server = createServer((request, response) => {
    const { method = '', url = '', headers } = request;
    const inside = url.startsWith(`${this.path}/`) ? url.slice(this.path.length) : undefined;
    if (inside === undefined && !url.startsWith('/.well-known/'))
      return void response.writeHead(404).end();
    const [, cdn, path = ''] = /^(\/cdn(?=\/))?(.*)$/.exec(inside ?? url) ?? [];
    const pass = async () => {
      const body = await buffer(request);
      if (this.held?.paths.test(path)) await this.held.until;
      const turn = this.passed.push({ method, path, headers, body });
      const target = cdn ? this.effis : (this.oprish[turn % this.oprish.length] ?? '');
      httpRequest(target, { method, path, headers }, (reply) =>
        reply
          .on('error', () => response.destroy())
          .pipe(response.writeHead(reply.statusCode ?? 502, reply.headers)),
      )
        .on('error', () =>
          response.headersSent ? response.destroy() : response.writeHead(502).end(),
        )
        .end(body);
    };
    pass().catch(() => response.destroy());
  });

  private constructor(
    private readonly port: number,
    private readonly path: string,
  ) {
    this.server.keepAliveTimeout = 60_000;
    this.server.on('upgrade', ({ url = '', headers }, near) => {
      const far = connect(Number(new URL(this.oprish[0] ?? '').port), '127.0.0.1');
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${String(value)}\r\n`);
      far.write(`GET ${url.slice(path.length)} HTTP/1.1\r\n${lines.join('')}\r\n`);
      pipeline(near, far, near, () => undefined);
    });
    onCleanUp(() => this.cutOff());
  }

  static async start(path = ''): Promise<Front> {
    const front = new Front(await freePort(), path);
    await front.reconnect();
    return front;
  }

  get host(): string {
    return `127.0.0.1:${this.port}`;
  }

  get url(): string {
    return `http://${this.host}${this.path}`;
  }

  /** Keeps some requests waiting, until the function that it gives is called. */
  hold(paths: RegExp): () => void {
    let release = (): void => undefined;
    this.held = { paths, until: new Promise((resolve) => (release = resolve)) };
    return release;
  }

  cutOff(): void {
    this.server.close().closeAllConnections();
  }

  async reconnect(): Promise<void> {
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
  }
}
