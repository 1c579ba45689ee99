import type { Database, Queries } from '@eludris/db';
import type { Storage } from './storage/storage';
import { hasEnded, THIS_WRITER } from './writer';

const ABANDONED_AFTER_MS = 60 * 60_000;

/** Marks objects as garbage. Call it in the transaction that stops referring to them. */
export async function releaseObjects(db: Queries, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  const rows = keys.map((key) => ({ object_key: key, writer: null, since: Date.now() }));
  await db.insertInto('loose_objects').values(rows).execute();
}

/**
 * Storage and the database cannot commit together. So an object is listed as loose before it is
 * written and again before it is removed, and a crash at any point leaves nothing untracked.
 */
export class LooseObjects {
  constructor(
    private readonly database: Database,
    private readonly storage: Storage,
  ) {}

  /** Call before writing an object. */
  async announce(db: Queries, key: string): Promise<void> {
    await db
      .insertInto('loose_objects')
      .values({ object_key: key, writer: THIS_WRITER, since: Date.now() })
      .execute();
  }

  /** Call in the transaction that starts to refer to the object. */
  async keep(db: Queries, key: string): Promise<void> {
    const { numDeletedRows } = await db
      .deleteFrom('loose_objects')
      .where('object_key', '=', key)
      .where('writer', '=', THIS_WRITER)
      .executeTakeFirstOrThrow();
    if (numDeletedRows === 0n) throw new Error(`${key} took so long that it was swept up`);
  }

  /** Whether a live process has lately announced an object whose key starts like this. */
  async isBeingWritten(db: Queries, prefix: string, withinMs: number): Promise<boolean> {
    const rows = await db
      .selectFrom('loose_objects')
      .select('writer')
      .where('object_key', 'like', `${prefix}%`)
      .where('since', '>', Date.now() - withinMs)
      .execute();
    return rows.some(({ writer }) => writer !== null && !hasEnded(writer));
  }

  /** Removes an announced object, unless it has been kept. */
  async abandon(key: string): Promise<void> {
    await this.database.transact(({ db }) =>
      db.updateTable('loose_objects').set({ writer: null }).where('object_key', '=', key).execute(),
    );
    await this.collect();
  }

  /** Removes every loose object. Only for an instance that nobody is uploading to. */
  async abandonAll(): Promise<void> {
    await this.database.transact(({ db }) =>
      db.updateTable('loose_objects').set({ writer: null }).execute(),
    );
    await this.collect();
  }

  /** Removes all garbage from storage. */
  async collect(): Promise<void> {
    const garbage = await this.database.db
      .selectFrom('loose_objects')
      .select('object_key')
      .where('writer', 'is', null)
      .execute();
    for (const { object_key: key } of garbage) {
      await this.storage.remove(key);
      await this.database.transact(({ db }) =>
        db
          .deleteFrom('loose_objects')
          .where('object_key', '=', key)
          .where('writer', 'is', null)
          .execute(),
      );
    }
  }

  /** Removes what crashed processes left behind. */
  async sweep(): Promise<void> {
    const rows = await this.database.db.selectFrom('loose_objects').selectAll().execute();
    for (const { object_key: key, writer, since } of rows) {
      const isOld = Date.now() - since > ABANDONED_AFTER_MS;
      if (writer !== null && (isOld || hasEnded(writer))) await this.abandon(key);
    }
    await this.collect();
  }
}
