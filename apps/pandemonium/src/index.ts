import { serve, type Dependencies, type Service } from '@eludris/http';
import { v03 } from '@eludris/todel';
import { Gateway } from './gateway';
import { watchHeartbeats } from './heartbeat';
import { Hub } from './hub';

export async function start(dependencies: Dependencies): Promise<Service> {
  const { config, bus } = dependencies;
  const hub = new Hub();
  const gateway = new Gateway(dependencies, hub);
  const unsubscribe = await bus.subscribe(hub);
  const server = await serve(dependencies, {
    name: 'pandemonium',
    context: undefined,
    apis: [{ prefix: '', routes: [], limits: {}, presentError: v03.presentError }],
    health: {
      bus: bus.check,
      subscription() {
        if (!hub.isSubscribed) throw new Error('The subscription to KeyDB is down');
      },
    },
    onUpgrade: (request, socket, head) => void gateway.upgrade(request, socket, head),
  }).catch((error: unknown) => {
    unsubscribe();
    throw error;
  });
  dependencies.metrics?.gauge(
    'gateway_connections',
    'Open connections.',
    () => hub.connections.size,
  );
  const stopWatching = watchHeartbeats(hub.connections, config.heartbeatIntervalMs);

  return {
    async stop() {
      stopWatching();
      unsubscribe();
      gateway.close();
      for (const connection of hub.connections) connection.close('serverError');
      await server.stop();
    },
  };
}
