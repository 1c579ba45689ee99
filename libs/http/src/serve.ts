import { createServer, IncomingMessage, ServerResponse, type ServerOptions } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Bus } from '@eludris/bus';
import type { Config, Logger, ServiceName } from '@eludris/config';
import type { Database } from '@eludris/db';
import express, { type Express, type RequestHandler } from 'express';
import type { AddressReader } from './client-address';
import { openApiDocument } from './documents/openapi';
import { healthReporter, sendHealth, type HealthChecks } from './health';
import { drain, listen } from './lifecycle';
import type { Metrics } from './metrics';
import { answerPreflight, COMMON_HEADERS, KEEP_ALIVE_SECONDS } from './respond';
import type { Api, LazyApi } from './route';
import { createRouter, lazyRouter } from './router';
import { splitUrl } from './url';

/** What every app's `start` is given. Apps that run in one process share all of it. */
export interface Dependencies {
  config: Config;
  log: Logger;
  bus: Bus;
  database: Database;
  readAddress: AddressReader;
  /** Only when METRICS_PORT is set. */
  metrics?: Metrics;
  /** Only when one process runs all three services, and VOICE_SERVERS is not set. */
  embeddedVoice?: EmbeddedVoice;
}

/** A voice server in a child process. */
export interface EmbeddedVoice {
  /** Starts it unless it is running, and says where its LVSP is. Throws why it cannot run. */
  start(): Promise<{ url: string; secret: string }>;
  stop(): Promise<void>;
}

export interface Service {
  stop(): Promise<void>;
}

interface ServeOptions<Context> {
  name: ServiceName;
  context: Context;
  /** The root comes last, as it answers whatever is left. */
  apis: Api<Context>[];
  lazyApis?: LazyApi<Context>[];
  health: HealthChecks;
  /** What the service offers besides its API. */
  extras?: RequestHandler[];
  maxBodyBytes?: number;
  /** Sees each request first, and either answers it or passes it on. */
  shortcut?: (request: IncomingMessage, response: ServerResponse, pass: () => void) => void;
  onUpgrade?: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  /** The only path that takes a WebSocket. By default, any does. */
  upgradePath?: string;
}

const commonHeaders = Object.entries(COMMON_HEADERS);

/**
 * Express swaps the prototype of each request and response, after which V8 treats all of them, and
 * all code that touches them, as slow. Ones that are born with its prototypes need no swap.
 */
function classesFor(
  app: Express,
  takesUpgrade: (request: IncomingMessage) => boolean,
): Pick<ServerOptions, 'IncomingMessage' | 'ServerResponse'> {
  // Node hands every upgrade to the one listener, also the `h2c` that Java offers with each request.
  class Request extends IncomingMessage {
    declare offersUpgrade: boolean;
    get upgrade(): boolean {
      return this.offersUpgrade && takesUpgrade(this);
    }
    set upgrade(value: boolean) {
      this.offersUpgrade = value;
    }
  }
  class Response<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
  app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express['request'];
  app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express['response'];
  return { IncomingMessage: Request, ServerResponse: Response };
}

export async function serve<Context>(
  { config, log, bus, readAddress, metrics }: Dependencies,
  {
    name,
    context,
    apis,
    lazyApis = [],
    health,
    extras = [],
    maxBodyBytes = 0,
    shortcut,
    onUpgrade,
    upgradePath,
  }: ServeOptions<Context>,
): Promise<Service> {
  const app = express().disable('x-powered-by').disable('etag').set('query parser', false);
  const options = { context, limiter: bus.limiter, readAddress, maxBodyBytes, log };
  for (const api of apis.filter(({ routes, isMirror }) => routes.length > 0 && !isMirror)) {
    let document: string | undefined;
    app.get(`${api.prefix}/openapi.json`, (_request, response) => {
      document ??= JSON.stringify(openApiDocument(name, config.urls[name], api));
      response.type('json').send(document);
    });
  }
  for (const extra of extras) app.use(extra);
  for (const api of lazyApis) app.use(api.prefix, lazyRouter(options, api));
  for (const api of apis) app.use(api.prefix || '/', createRouter(options, api));
  const reportHealth = healthReporter(name, health);

  function handle(request: IncomingMessage, response: ServerResponse): void {
    const { path, search } = splitUrl(request.url);
    request.url = (path.startsWith('/') ? path : `/${path}`) + search;
    for (const [header, value] of commonHeaders) response.setHeader(header, value);

    if (request.method === 'OPTIONS') answerPreflight(request, response);
    else if (path === '/health' || path === '/v0.4/health')
      void reportHealth().then((report) => sendHealth(response, report));
    else app(request, response);
  }

  const server = createServer(
    {
      ...classesFor(
        app,
        ({ url, headers }) =>
          headers.upgrade?.toLowerCase() === 'websocket' &&
          (upgradePath === undefined || splitUrl(url).path === upgradePath),
      ),
      // Node's default would cut off a slow upload. Whoever reads a body sets its own deadline.
      requestTimeout: 0,
      headersTimeout: 30_000,
      keepAliveTimeout: KEEP_ALIVE_SECONDS * 1000,
    },
    shortcut
      ? (request, response) => shortcut(request, response, () => handle(request, response))
      : handle,
  );
  metrics?.watch(name, server);
  if (onUpgrade) server.on('upgrade', onUpgrade);
  await listen(server, name, config.listen[name]);
  const stopAnswering = await bus.answerRollCalls(async () => JSON.stringify(await reportHealth()));
  return {
    stop() {
      stopAnswering();
      return drain(server);
    },
  };
}
