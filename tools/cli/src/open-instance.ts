import { createLogger, loadConfig, type Config } from '@eludris/config';
import { openDatabase, type Database } from '@eludris/db';
import { openFileStore, type FileStore } from '@eludris/files';

export interface OpenInstance {
  config: Config;
  database: Database;
  files: FileStore;
}

/** Gives a command the instance's data. The services may be running or not. */
export async function withInstance(work: (instance: OpenInstance) => Promise<void>): Promise<void> {
  const config = loadConfig();
  const log = createLogger(config);
  const database = await openDatabase(config, log);
  try {
    await work({ config, database, files: await openFileStore(config, database, log) });
  } finally {
    await database.close();
  }
}
