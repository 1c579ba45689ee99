import {
  createDatabase,
  freePort,
  HttpClient,
  startInstance,
  startMariaDb,
  startNginx,
  startRedis,
  TestProcess,
  type TestInstance,
} from '@eludris/testing';
import type { Endpoint } from './raw-client';

/** Something that takes a message over HTTP and gives it to every WebSocket client. */
export interface System {
  name: string;
  /** Every server process, for the count of processor time. */
  pids: number[];
  /** The one that holds the sockets. */
  gatewayPid: number;
  endpoint(client: number): Endpoint;
  publish(content: string, sender: number): Promise<unknown>;
}

export const SETTINGS = {
  rate_limit_multiplier: 1_000_000,
  pandemonium: { heartbeat_interval: 3600 },
};

export async function expectOk(reply: Promise<{ status: number }>): Promise<void> {
  const { status } = await reply;
  if (status >= 300) throw new Error(`A request was answered with ${status}`);
}

type Variables = Record<string, string>;

const lobbyMessage = (content: string) => ({ author: 'bench', content });

/** Three processes on MariaDB and Redis, with the limiter counting everything. */
export async function deployEludris(
  variables: Variables = {},
  settings: object = SETTINGS,
): Promise<{ instance: TestInstance; pids: number[] }> {
  const mariadb = await startMariaDb();
  const env = { ...variables, DATABASE_URL: await createDatabase(mariadb.url) };
  const instance = await startInstance({ deployed: true, settings, env });
  const processes = [
    ...Object.values(instance.processes),
    mariadb.process,
    instance.redis?.process,
  ];
  return { instance, pids: processes.flatMap((each) => each?.pid ?? []) };
}

export const ENGINES = ['SQLite', 'MariaDB'] as const;
export type Engine = (typeof ENGINES)[number];

/** One process on SQLite, or three on MariaDB and Redis. */
export async function startOn(
  engine: Engine,
  env?: Variables,
  settings: object = SETTINGS,
): Promise<{ instance: TestInstance; pids: number[] }> {
  if (engine === 'MariaDB') return deployEludris(env, settings);
  const instance = await startInstance({ settings, env });
  return { instance, pids: [instance.processes.oprish.pid] };
}

/** Runs a script of `tools/bench/peers`, whose first argument is the port to listen on. */
export async function startPeer(
  name: string,
  ...args: string[]
): Promise<{ pid: number; port: number; url: string }> {
  const port = await freePort();
  const script = `tools/bench/peers/${name}.js`;
  const child = new TestProcess(process.execPath, [script, `${port}`, ...args]);
  await child.printed(/listening/);
  return { pid: child.pid, port, url: `http://127.0.0.1:${port}` };
}

export async function eludrisLobby(): Promise<System> {
  const { instance, pids } = await deployEludris();
  return {
    name: 'Eludris',
    pids,
    gatewayPid: instance.processes.pandemonium.pid,
    endpoint: () => ({ url: instance.pandemonium.url, readyAt: '{"op":"HELLO"' }),
    publish: (content) => expectOk(instance.oprish.post('/messages', lobbyMessage(content))),
  };
}

export async function nchan(): Promise<System> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const { pid } = await startNginx(
    `keepalive_requests 1000000;
    server {
      listen 127.0.0.1:${port} backlog=8192;
      nchan_channel_id lobby;
      location /publish { nchan_publisher; nchan_message_buffer_length 0; }
      location /listen { nchan_subscriber websocket; nchan_subscriber_first_message newest; }
    }`,
    'load_module /usr/lib/nginx/modules/ngx_nchan_module.so;',
  );
  const http = new HttpClient(url);
  return {
    name: 'Nchan',
    pids: [pid],
    gatewayPid: pid,
    endpoint: () => ({ url: `${url}/listen` }),
    publish: (content) =>
      expectOk(http.post('/publish', { op: 'MESSAGE_CREATE', d: lobbyMessage(content) })),
  };
}

export async function socketIo(): Promise<System> {
  const redis = await startRedis();
  const gateway = await startPeer('socket-io', 'gateway', redis.url);
  const api = await startPeer('socket-io', 'api', redis.url);
  const http = new HttpClient(api.url);
  return {
    name: 'Socket.IO',
    pids: [gateway.pid, api.pid, redis.process.pid],
    gatewayPid: gateway.pid,
    endpoint: () => ({
      url: `${gateway.url}/socket.io/?EIO=4&transport=websocket`,
      greeting: '40',
      readyAt: '40',
    }),
    publish: (content) => expectOk(http.post('/', lobbyMessage(content))),
  };
}
