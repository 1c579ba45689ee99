import { createServer, type Server } from 'node:http';
import type { ServiceName } from '@eludris/config';
import { listen } from './lifecycle';
import { splitUrl } from './url';

export interface Metrics {
  /** Times every request that a server answers. */
  watch(service: ServiceName, server: Server): void;
  gauge(name: string, help: string, read: () => number): void;
}

/** Serves Prometheus metrics on a port of their own, which the proxy does not publish. */
export async function serveMetrics(address: { host: string; port: number }): Promise<Metrics> {
  const { collectDefaultMetrics, Gauge, Histogram, Registry } = await import('prom-client');
  const register = new Registry();
  collectDefaultMetrics({ register });
  const durations = new Histogram({
    name: 'eludris_http_request_duration_seconds',
    help: 'Time from a request to the end of its response.',
    labelNames: ['service', 'method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [register],
  });

  const server = createServer((request, response) => {
    if (!['/', '/metrics'].includes(splitUrl(request.url).path))
      return void response.writeHead(404).end();
    register.metrics().then(
      (text) => response.writeHead(200, { 'Content-Type': register.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  });
  await listen(server, 'metrics', address);

  return {
    watch(service, watched) {
      watched.prependListener('request', (request, response) => {
        const stopTimer = durations.startTimer({ service, method: request.method });
        response.once('finish', () => {
          // The pattern and never the path, which would make a series for every ID.
          const route = (request as { route?: { path: string } }).route?.path ?? 'other';
          stopTimer({ route, status: response.statusCode });
        });
      });
    },
    gauge(name, help, read) {
      new Gauge({
        name: `eludris_${name}`,
        help,
        registers: [register],
        collect() {
          this.set(read());
        },
      });
    },
  };
}
