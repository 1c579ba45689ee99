import { randomUUID } from 'node:crypto';
import { statfs } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { openBus } from '@eludris/bus';
import { createLogger, type Config } from '@eludris/config';
import { appliedMigrations, connectDatabase } from '@eludris/db';
import { openStorage } from '@eludris/files';
import type { Check } from './check';

const log = createLogger({ logLevel: 'silent' });

async function checkDatabase(config: Config): Promise<string> {
  const { db, engine, close } = await connectDatabase(config, log);
  const applied = await appliedMigrations(db, engine).finally(close);
  const name = engine === 'sqlite' ? 'SQLite' : 'MariaDB';
  return applied.length > 0
    ? `${name} answers`
    : `${name} is empty, and the first start sets it up`;
}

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
  if (bavail * bsize < config.attachmentFileSize) throw new Error(`No room for an upload: ${free}`);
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
  ];
}
