import { SetupError } from '@eludris/config';
import { sql, type Kysely } from 'kysely';
import type { Engine } from './driver';
import { MIGRATIONS } from './migrations';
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

export function migrate(pool: Queries, engine: Engine): Promise<void> {
  return exclusively(pool, engine, async (db) => {
    const kit = schemaKit(db as Kysely<unknown>, engine);
    await kit
      .table('migrations')
      .addColumn('name', 'varchar(64)', (column) => column.primaryKey())
      .execute();

    const applied = await db.selectFrom('migrations').select('name').execute();
    for (const [name, migration] of Object.entries(MIGRATIONS)) {
      if (applied.some((row) => row.name === name)) continue;
      await migration(kit);
      await db.insertInto('migrations').values({ name }).execute();
    }
  });
}
