import { BEAT_INTERVAL_MS, gatewayReaper } from '@eludris/chat';
import { repeat, serve, V03, V04, type Dependencies, type Service } from '@eludris/http';
import { createContext } from './context';
import { getInstanceInfo, getRateLimits } from './instance/routes-v03';
import { tidyUp } from './janitor';
import { createLobbyMessage } from './lobby/routes';
import { pages } from './pages/pages';
import { ROUTES } from './routes';
import { searchJobs } from './search/jobs';

const MEBIBYTE = 1024 * 1024;
const TIDY_INTERVAL_MS = 2000;

/** A code point can take this many bytes in JSON, as a pair of `\uXXXX` escapes. */
const MAX_BYTES_PER_CHARACTER = 12;

export async function start(dependencies: Dependencies): Promise<Service> {
  const { config, bus, database, log } = dependencies;
  const context = await createContext(dependencies);
  const longestText = Math.max(config.messageLimit, config.bioLimit) * MAX_BYTES_PER_CHARACTER;

  const server = await serve(dependencies, {
    name: 'oprish',
    context,
    apis: [
      {
        ...V04,
        routes: ROUTES,
        limits: config.rateLimits.v04.oprish,
        authenticate: (token, { confirmsSession }) =>
          context.tokens.authenticate(database.db, token, { trustsRecent: confirmsSession }),
      },
      {
        ...V03,
        routes: [getInstanceInfo, getRateLimits, ...(config.lobby ? [createLobbyMessage] : [])],
        limits: config.rateLimits.v03.oprish,
      },
    ],
    extras: pages(config),
    health: { database: database.check, writes: database.checkWrites, bus: bus.check },
    maxBodyBytes: Math.max(MEBIBYTE, longestText + MEBIBYTE / 2),
  });
  const jobs = [
    repeat('Tidying up', TIDY_INTERVAL_MS, log, () => tidyUp(context)),
    repeat('Looking for dead gateways', BEAT_INTERVAL_MS, log, gatewayReaper(database)),
    ...searchJobs(context, log),
  ];

  return {
    async stop() {
      await Promise.all([server, ...jobs].map((service) => service.stop()));
      await context.mailer.background.finished();
    },
  };
}
