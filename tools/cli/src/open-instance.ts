import { existsSync } from 'node:fs';
import { createLogger, loadConfig, SetupError, type Config, type Logger } from '@eludris/config';
import {
  appliedMigrations,
  connectDatabase,
  openDatabase,
  sqlitePath,
  type Database,
} from '@eludris/db';
import { openFileStore, type FileStore } from '@eludris/files';

export interface OpenInstance {
  config: Config;
  database: Database;
  files: FileStore;
}

type Work = (instance: OpenInstance) => Promise<void>;

/** Finds out without leaving a trace, so that a later command cannot take that for an instance. */
async function hasBeenSetUp(config: Config, log: Logger): Promise<boolean> {
  if (!config.databaseUrl && !existsSync(sqlitePath(config.dataFolder))) return false;
  const { db, engine, close } = await connectDatabase(config, log);
  return (await appliedMigrations(db, engine).finally(close)).length > 0;
}

export async function requireInstance(config: Config, log: Logger): Promise<void> {
  if (await hasBeenSetUp(config, log)) return;
  const place = config.databaseUrl ? 'the database that DATABASE_URL names' : config.dataFolder;
  throw new SetupError(
    `There is no instance here: ${place} holds none. Go to its folder, or name that with --dir.`,
  );
}

async function open(config: Config, log: Logger, work: Work): Promise<void> {
  const database = await openDatabase(config, log);
  try {
    await work({ config, database, files: await openFileStore(config, database, log) });
  } finally {
    await database.close();
  }
}

/** Gives a command the instance's data. The services may be running or not. */
export async function withInstance(work: Work): Promise<void> {
  const config = loadConfig();
  const log = createLogger(config);
  await requireInstance(config, log);
  await open(config, log, work);
}

/** For a command that adds something, and so makes sense before the first start. */
export function withAnyInstance(work: Work): Promise<void> {
  const config = loadConfig();
  return open(config, createLogger(config), work);
}
