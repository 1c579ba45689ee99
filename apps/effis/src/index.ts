import { withLocalFallback } from '@eludris/bus';
import { Tokens } from '@eludris/chat';
import { checkImageLibrary, openFileStore } from '@eludris/files';
import { repeat, serve, type Dependencies, type Service } from '@eludris/http';
import { createOutbound } from '@eludris/outbound';
import { ContentCache } from './download/content-cache';
import { HotFiles } from './download/hot-files';
import { downloadRoutes } from './download/routes';
import { staticRoutes } from './download/static-routes';
import { StaticTypes } from './download/static-types';
import { uploadRoutes } from './upload/routes';
import { versionsOf } from './versions';

const SWEEP_INTERVAL_MS = 60_000;

export async function start(dependencies: Dependencies): Promise<Service> {
  const { config, database, bus, log, readAddress } = dependencies;
  const files = await openFileStore(config, database, log);
  const contents = new ContentCache(files.storage, config.memoryCacheSize);
  const limiter = withLocalFallback(bus.limiter);
  const hotFiles = new HotFiles(contents, limiter, readAddress);
  const tokens = new Tokens(database.tokenSecret);

  const server = await serve(dependencies, {
    name: 'effis',
    context: {
      config,
      db: database.db,
      files,
      contents,
      hotFiles,
      staticTypes: new StaticTypes(files.storage),
      limiter,
      outbound: createOutbound(config.outbound),
    },
    apis: versionsOf(config, database.instanceId).map((version) => ({
      ...version,
      // On a read, a token only says whose rate limit counts.
      authenticate: (token, { method }) =>
        tokens.authenticate(database.db, token, { trustsRecent: method === 'GET' }),
      routes: [
        ...version.ownRoutes,
        ...uploadRoutes(version, !config.anonymousUploads),
        ...staticRoutes(version),
        ...downloadRoutes(version),
      ],
    })),
    health: {
      database: database.check,
      bus: bus.check,
      storage: () => files.storage.check(),
      'image library': checkImageLibrary,
    },
    shortcut: (request, response, pass) => hotFiles.answer(request, response, pass),
  });
  const sweeper = repeat('Sweeping up leftover files', SWEEP_INTERVAL_MS, log, () => files.sweep());

  return { stop: async () => void (await Promise.all([server.stop(), sweeper.stop()])) };
}
