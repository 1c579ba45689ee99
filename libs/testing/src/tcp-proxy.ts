import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onCleanUp } from './cleanup';

export interface TcpProxy {
  /** The target's URL with the proxy's port. */
  url: string;
  /** Open connections stop carrying bytes and are never closed. New ones work. */
  blackHole(): void;
  cut(): void;
}

/** Stands between a client and one of the test's own servers on loopback. */
export async function startTcpProxy(targetUrl: string): Promise<TcpProxy> {
  const { port } = new URL(targetUrl);
  const sockets = new Set<Socket>();
  const server = createServer((near) => {
    const far = connect(Number(port), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from);
      from.setNoDelay().pipe(to);
      from.on('error', () => to.destroy()).on('close', () => sockets.delete(from));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const cut = () => sockets.forEach((socket) => socket.destroy());
  onCleanUp(() => {
    server.close();
    cut();
  });
  return {
    url: targetUrl.replace(`:${port}`, `:${(server.address() as AddressInfo).port}`),
    blackHole: () => sockets.forEach((socket) => socket.unpipe().resume()),
    cut,
  };
}
