import { BEAT_INTERVAL_MS, gatewayReaper } from '@eludris/chat';
import { localUrl } from '@eludris/config';
import {
  repeat,
  revoltIf,
  seldomWhile,
  serve,
  V03,
  V04,
  withoutFederation,
  type Api,
  type Dependencies,
  type Service,
} from '@eludris/http';
import { closedToGuests } from './access';
import { createContext, type Context } from './context';
import { maxBodyBytesOf } from './fields';
import { getInstanceInfo, getRateLimits } from './instance/routes-v03';
import { tidyUp } from './janitor';
import { createLobbyMessage } from './lobby/routes';
import { pages } from './pages/pages';
import { announceScores } from './posts/announcing';
import { ROUTES } from './routes';
import { searchJobs } from './search/jobs';
import { SignallingRelay } from './voice/relay';

const TIDY_INTERVAL_MS = 2000;
const SCORES_INTERVAL_MS = 1000;
const WIPE_INTERVAL_MS = 10_000;

export async function start(dependencies: Dependencies): Promise<Service> {
  const { config, bus, database, log } = dependencies;
  const context = await createContext(dependencies);
  await database.wipeDeleted({ atAnySize: true }).catch((error: unknown) => {
    log.warn({ err: error }, 'Could not clear erased text out of the database file');
  });

  const relay = dependencies.embeddedVoice && new SignallingRelay(localUrl(config, 'voice'));
  const own: Api<Context> = {
    ...V04,
    routes: config.guestBrowsing ? ROUTES : ROUTES.map(closedToGuests),
    limits: config.rateLimits.v04.oprish,
    authenticate: (token, { confirmsSession }) =>
      context.tokens.authenticate(database.db, token, { trustsRecent: confirmsSession }),
  };
  const federation =
    config.federation.mode === 'off'
      ? undefined
      : await (await import('./federation')).openFederation(dependencies, context, own);
  context.federation = federation;
  const server = await serve(dependencies, {
    name: 'oprish',
    context,
    apis: [
      ...(federation?.apis ?? [withoutFederation()]),
      own,
      {
        ...V03,
        routes: [getInstanceInfo, getRateLimits, ...(config.lobby ? [createLobbyMessage] : [])],
        limits: config.rateLimits.v03.oprish,
      },
    ],
    lazyApis: [revoltIf(config.revolt, async () => (await import('./revolt')).revoltApi(own))],
    extras: [pages(config), ...(federation?.extras ?? [])],
    health: { database: database.check, writes: database.checkWrites, bus: bus.check },
    maxBodyBytes: maxBodyBytesOf(config),
    onUpgrade: relay?.pass,
    upgradePath: '/voice',
  });
  await context.calls.start();
  const tidy = seldomWhile(database.isQuiet, () => tidyUp(context));
  const announce = seldomWhile(database.isQuiet, () => announceScores(database));
  const jobs = [
    repeat('Tidying up', TIDY_INTERVAL_MS, log, tidy),
    repeat('Announcing scores', SCORES_INTERVAL_MS, log, announce),
    repeat('Wiping deleted text', WIPE_INTERVAL_MS, log, () => database.wipeDeleted()),
    repeat('Looking for dead gateways', BEAT_INTERVAL_MS, log, gatewayReaper(database)),
    ...searchJobs(context, log),
    ...(federation ? [federation.startLinks()] : []),
  ];

  return {
    async stop() {
      const stopping = [server, ...jobs].map((service) => service.stop());
      // Its sockets would keep the server from stopping. No new one can come by now.
      await context.calls.stop();
      relay?.close();
      await Promise.all(stopping);
      await Promise.all([context.mailer.stop(), context.pusher.stop()]);
    },
  };
}
