import { SetupError } from '@eludris/config';
import { sql, type Kysely } from 'kysely';
import { tableNames } from './catalogue';
import type { Engine } from './driver';
import { MIGRATIONS, REPAIRS } from './migrations';
import { schemaKit } from './migrations/schema-kit';
import type { Queries } from './tables';

const LOCK_WAIT_SECONDS = 3600;

/** Runs `work` while no other process can be migrating the same database. */
async function exclusively(
  db: Queries,
  engine: Engine,
  work: (db: Queries) => Promise<void>,
): Promise<void> {
  if (engine === 'sqlite') return db.transaction().execute(work);

  // A named lock belongs to its connection, so a crash releases it.
  const name = sql`concat('eludris-', md5(database()))`;
  await db.connection().execute(async (connection) => {
    const { rows } = await sql<{ locked: number | null }>`
      select get_lock(${name}, ${LOCK_WAIT_SECONDS}) as locked`.execute(connection);
    if (rows[0]?.locked !== 1)
      throw new SetupError('Another process is still migrating the database.');
    try {
      await work(connection);
    } finally {
      await sql`select release_lock(${name})`.execute(connection);
    }
  });
}

/** Whether a list of migrations holds any that only a later release knows. */
export const isFromNewerRelease = (applied: string[]): boolean =>
  applied.some((name) => !(name in MIGRATIONS));

/** The migrations that a database has had. Refuses, without writing, one that we must not touch. */
export async function appliedMigrations(db: Queries, engine: Engine): Promise<string[]> {
  const tables = await tableNames(db, engine);
  if (!tables.includes('migrations')) {
    if (!tables.includes('files')) return [];
    throw new SetupError(
      'DATABASE_URL names a database of the original Eludris, which is left untouched. Point ' +
        'DATABASE_URL at an empty database, then run "eludris import --database <this URL> --files <dir>".',
    );
  }
  const applied = (await db.selectFrom('migrations').select('name').execute()).map(
    ({ name }) => name,
  );
  if (isFromNewerRelease(applied)) {
    throw new SetupError(
      'The database was written by a newer release of Eludris, and is left untouched. Install ' +
        'that release again, or restore an older backup into an empty instance.',
    );
  }
  return applied;
}

/** Brings rows up to date that came from a database with only these migrations. */
export async function repairRows(db: Queries, engine: Engine, applied: string[]): Promise<void> {
  for (const [name, repair] of Object.entries(REPAIRS))
    if (!applied.includes(name)) await repair({ db: db as Kysely<unknown>, engine });
}

export function migrate(pool: Queries, engine: Engine): Promise<void> {
  return exclusively(pool, engine, async (db) => {
    const applied = await appliedMigrations(db, engine);
    const kit = schemaKit(db as Kysely<unknown>, engine);
    await kit
      .table('migrations')
      .addColumn('name', 'varchar(64)', (column) => column.primaryKey())
      .execute();

    for (const [name, migration] of Object.entries(MIGRATIONS)) {
      if (applied.includes(name)) continue;
      await migration(kit);
      await db.insertInto('migrations').values({ name }).execute();
    }
  });
}
