import { openFileStore } from '@eludris/files';
import { repeat, serve, type Dependencies, type Service } from '@eludris/http';
import { v03 } from '@eludris/todel';
import type { FileFormat } from './context';
import { downloadRoutes } from './download/routes';
import { uploadRoutes } from './upload/routes';

const SWEEP_INTERVAL_MS = 60_000;

export async function start(dependencies: Dependencies): Promise<Service> {
  const { config, database, bus, log } = dependencies;
  const files = await openFileStore(config, database);
  const format: FileFormat = {
    schema: v03.FileData,
    present: (file) => v03.presentFile(file, database.instanceId),
  };
  const limits = config.rateLimits.v03.effis;

  const server = await serve(dependencies, {
    name: 'effis',
    context: { config, files },
    apis: [
      {
        prefix: '',
        routes: [...uploadRoutes(format), ...downloadRoutes(format)],
        // Reads carry the byte headers too, as zeros.
        limits: { ...limits, fetch_file: { ...limits.fetch_file, file_size_limit: 0 } },
        presentError: v03.presentError,
      },
    ],
    health: { database: database.check, bus: bus.check, storage: () => files.storage.check() },
  });
  const sweeper = repeat('Sweeping up leftover files', SWEEP_INTERVAL_MS, log, () => files.sweep());

  return { stop: async () => void (await Promise.all([server.stop(), sweeper.stop()])) };
}
