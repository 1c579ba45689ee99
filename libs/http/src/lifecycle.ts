import { once } from 'node:events';
import type { Server } from 'node:http';
import { SetupError, type Deployment, type ServiceName } from '@eludris/config';
import { errorCode, errorMessage } from '@eludris/todel';

/** Leaves room for the rest of the shutdown within the 10 s that `docker stop` allows. */
const DRAIN_MS = 7000;
const IDLE_SWEEP_MS = 25;

/** Lets thousands of clients reconnect at once. The kernel may cap it lower. */
const BACKLOG = 8192;

export async function listen(
  server: Server,
  name: ServiceName | 'metrics',
  { host, port }: Deployment['listen'][ServiceName],
): Promise<void> {
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), 'listening');
  } catch (error) {
    const variable = `${name.toUpperCase()}_PORT`;
    const advice: Record<string, string> = {
      EADDRINUSE: `port ${port} is already in use. Stop the other program, or set ${variable}.`,
      EACCES: `port ${port} needs privileges. Set ${variable} to 1024 or above.`,
      EADDRNOTAVAIL: 'this machine has no such address. Check ELUDRIS_ADDRESS.',
    };
    const cause = advice[errorCode(error) ?? ''] ?? errorMessage(error);
    throw new SetupError(`Cannot start ${name} on ${host}:${port}: ${cause}`);
  }
}

/** Takes no new connections, and gives requests under way time to finish. */
export async function drain(server: Server): Promise<void> {
  // `close` only drops the connections that are idle when it is called.
  const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweep);
  clearTimeout(deadline);
}
