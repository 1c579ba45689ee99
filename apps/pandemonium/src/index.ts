import { BEAT_INTERVAL_MS } from '@eludris/chat';
import { repeat, serve, V03, V04, type Dependencies, type Service } from '@eludris/http';
import { PREFIX } from '@eludris/todel';
import { Router } from 'express';
import { asyncApiDocument } from './asyncapi';
import { Feed } from './events/feed';
import { Hub } from './events/hub';
import { RecentEvents } from './events/recent';
import { Gateway } from './gateway';
import { watchHeartbeats } from './heartbeat';
import { Lobby } from './lobby';
import { Presence } from './presence';
import { Sessions } from './sessions';

/** The longest that an event can take when the bus has lost it. */
const POLL_INTERVAL_MS = 500;

export async function start(dependencies: Dependencies): Promise<Service> {
  const { config, bus, database, log, metrics } = dependencies;
  const lobby = new Lobby();
  const hub = new Hub();
  const feed = new Feed(database.db, new RecentEvents(config), hub);
  const presence = new Presence(database);
  const sessions = new Sessions(dependencies, feed, hub, presence);
  const gateway = new Gateway(dependencies, { lobby, hub, feed, sessions, log });

  await feed.catchUp();
  const unsubscribe = await bus.subscribe({
    onEvent(event) {
      if ('lobby' in event) lobby.broadcast(event.lobby);
      else if ('logged' in event) feed.receive(event.logged);
      else feed.passOn(event.passing);
    },
    onLost: () => lobby.close(),
    onRestored: () => (lobby.isOpen = true),
  });
  let document: string | undefined;
  const server = await serve(dependencies, {
    name: 'pandemonium',
    context: undefined,
    apis: [V04, V03].map((version) => ({ ...version, routes: [], limits: {} })),
    extras: [
      Router().get(['/asyncapi.json', `${PREFIX}/asyncapi.json`], (_request, response) => {
        response
          .type('json')
          .send((document ??= JSON.stringify(asyncApiDocument(config.urls.pandemonium))));
      }),
    ],
    health: {
      database: database.check,
      bus: bus.check,
      subscription() {
        if (!lobby.isOpen) throw new Error('The subscription to KeyDB is down');
      },
    },
    onUpgrade: (request, socket, head) => void gateway.upgrade(request, socket, head),
  }).catch((error: unknown) => {
    unsubscribe();
    throw error;
  });

  metrics?.gauge('gateway_connections', 'Open connections.', () => gateway.connections.size);
  const stopWatching = watchHeartbeats(gateway.connections, config.heartbeatIntervalMs);
  const jobs = [
    repeat('Looking for new events', POLL_INTERVAL_MS, log, () => feed.catchUp()),
    repeat('Recording presence', BEAT_INTERVAL_MS, log, () => presence.beat()),
  ];

  return {
    async stop() {
      stopWatching();
      unsubscribe();
      gateway.close();
      await Promise.all(jobs.map((job) => job.stop()));
      // Without the database, Oprish will retire us once it is back.
      await Promise.all([server.stop(), presence.retire().catch(() => undefined)]);
    },
  };
}
