import { lenientLimiter } from '@eludris/bus';
import { Tokens } from '@eludris/chat';
import { checkImageLibrary, openFileStore } from '@eludris/files';
import {
  repeat,
  revoltIf,
  serve,
  withoutFederation,
  type Api,
  type Dependencies,
  type Service,
} from '@eludris/http';
import { createOutbound } from '@eludris/outbound';
import type { Context } from './context';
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
  const limiter = lenientLimiter(bus.limiter);
  const hotFiles = new HotFiles(contents, limiter, readAddress);
  const tokens = new Tokens(database.tokenSecret, config);

  const versions = versionsOf(config, database.instanceId);
  // On a read, a token only says whose rate limit counts.
  const authenticate: Api<Context>['authenticate'] = (token, { method }) =>
    tokens.authenticate(database.db, token, { trustsRecent: method === 'GET' });
  const apis = versions.map((version) => ({
    ...version,
    authenticate,
    routes: [
      ...version.ownRoutes,
      ...uploadRoutes(version, !config.anonymousUploads),
      ...staticRoutes(version),
      ...downloadRoutes(version),
    ],
  }));
  const external =
    config.federation.mode === 'off'
      ? [withoutFederation<Context>()]
      : await (
          await import('./federation')
        ).federationApis(dependencies, files, { ...versions[0], authenticate });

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
    apis: [...external, ...apis],
    lazyApis: [
      revoltIf(config.revolt, async () =>
        (await import('./revolt')).revoltApi(config, { ...versions[0], authenticate }),
      ),
    ],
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
