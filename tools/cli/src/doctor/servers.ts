import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { openBus } from '@eludris/bus';
import { createLogger, type Config } from '@eludris/config';
import {
  appliedMigrations,
  clockSkewIn,
  connectDatabase,
  sqlitePath,
  type DatabaseConnection,
} from '@eludris/db';
import { checkImageLibrary, openStorage } from '@eludris/files';
import { errorMessage } from '@eludris/todel';
import { Caution, type Check } from './check';
import { providerChecks } from './providers';

const log = createLogger({ logLevel: 'silent' });

async function withDatabase<Result>(
  config: Config,
  use: (database: DatabaseConnection | undefined) => Result | Promise<Result>,
): Promise<Result> {
  // Opening a file that is not there would make it.
  if (!config.databaseUrl && !existsSync(sqlitePath(config.dataFolder))) return use(undefined);
  const database = await connectDatabase(config, log);
  try {
    const isSetUp = (await appliedMigrations(database.db, database.engine)).length > 0;
    return await use(isSetUp ? database : undefined);
  } finally {
    await database.close();
  }
}

const checkDatabase = (config: Config): Promise<string> =>
  withDatabase(config, (database) => {
    const name = config.databaseUrl ? 'MariaDB' : 'SQLite';
    return database ? `${name} answers` : `${name} is empty, and the first start sets it up`;
  });

const CLOCK_FIX = 'Check the time, and keep it right with NTP. IDs then come right by themselves.';

const checkClock = (config: Config): Promise<string> =>
  withDatabase(config, async (database) => {
    const skew = database && (await clockSkewIn(database.db));
    if (skew) throw new Caution(skew, CLOCK_FIX);
    return 'no ID is ahead of it';
  });

const VERSIONS_FIX =
  'Turn versioning off, or add a lifecycle rule that expires noncurrent versions in the whole bucket.';

async function checkVersions(config: Config): Promise<string> {
  const { storage } = await openStorage(config, log);
  const keepsDeleted = await storage.keepsDeleted?.().catch((error: unknown) => {
    const cause = `Cannot tell whether the bucket keeps deleted files: ${errorMessage(error)}`;
    throw new Caution(cause, `Look it up with the provider. ${VERSIONS_FIX}`);
  });
  if (keepsDeleted)
    throw new Caution(
      'The bucket keeps deleted versions, so erased files stay, and are billed',
      VERSIONS_FIX,
    );
  return 'the bucket does not keep deleted files';
}

export const mailCheck = (config: Config, address: string): Check => ({
  name: 'mail',
  run: async () =>
    `the relay took a mail to ${address}: ${await (await import('@eludris/oprish/operator')).sendTestMail(config, address)}`,
  fix: 'Check relay, port, tls and credentials under [email], and that the relay lets email.address send.',
});

async function checkBus(config: Config): Promise<string> {
  const bus = await openBus(config, log);
  try {
    // A server can answer PING and still forbid scripts.
    await bus.limiter.charge('rate_limit:doctor', { limit: 1, reset_after: 1 }, {});
    return config.redisUrl ? 'KeyDB answers and runs our scripts' : 'inside the process';
  } finally {
    bus.close();
  }
}

async function checkStorage(config: Config): Promise<string> {
  const { storage, scratch } = await openStorage(config, log);
  const key = `tmp/doctor-${randomUUID()}`;
  await scratch.use(async (write) => storage.put(key, (await write([Buffer.from(key)])).path));
  try {
    const content = await storage.open(key);
    if (!content || (await text(content)) !== key) throw new Error('A test file did not come back');
  } finally {
    await storage.remove(key);
  }
  const { bavail, bsize } = await statfs(scratch.folder);
  const free = `${((bavail * bsize) / 1e9).toFixed(1)} GB free`;
  if (bavail * bsize - config.minFreeDisk < config.attachmentFileSize)
    throw new Error(`No room for an upload above effis.min_free_disk: ${free}`);
  return `wrote, read and removed a file${config.s3 ? ' in S3' : ''}, ${free}`;
}

/** What the services stand on. */
export function serverChecks(settings: Config): Check[] {
  const config = { ...settings, startupWaitMs: 0 };
  return [
    {
      name: 'database',
      run: () => checkDatabase(config),
      fix: config.databaseUrl
        ? 'Start MariaDB, and check the host, user, password and database in DATABASE_URL.'
        : 'Give this user write access to the data folder, or set ELUDRIS_DATA to another.',
    },
    { name: 'clock', needs: ['database'], run: () => checkClock(config), fix: CLOCK_FIX },
    {
      name: 'bus',
      run: () => checkBus(config),
      fix: 'Start KeyDB, check the host and password in REDIS_URL, and let that user run scripts.',
    },
    {
      name: 'storage',
      run: () => checkStorage(config),
      fix: config.s3
        ? 'Check S3_URL and S3_REGION, and let the key list, read, write and delete in the bucket.'
        : 'Free some disk space, and give this user write access to the data folder (ELUDRIS_DATA).',
    },
    ...(config.s3
      ? [
          {
            name: 'versions',
            needs: ['storage'],
            run: () => checkVersions(config),
            fix: VERSIONS_FIX,
          },
        ]
      : []),
    {
      name: 'images',
      run: () => checkImageLibrary().then(() => 'the image library runs'),
      fix: 'Do that, and start the instance again.',
    },
    ...providerChecks(config),
  ];
}
