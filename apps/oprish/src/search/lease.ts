import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Database, Queries, SearchProgress } from '@eludris/db';
import { sql } from 'kysely';

/** A process that has not written for this long loses the index to the next one that wants it. */
const LEASE_MS = 3000;
/** A transaction takes no further write after this long, and others get a moment before the next. */
const SLICE_MS = 10;
const PAUSE_MS = 1;

export type Write = (db: Queries) => Promise<unknown>;

/**
 * Lets one process at a time write the index. Every transaction first checks that this one still
 * may, so clocks that disagree, or a process that freezes, cost time and never correctness.
 */
export class Lease {
  private readonly holder = randomUUID();

  constructor(private readonly database: Database) {}

  /** Says whether `seen` is now ours to go on from. */
  async claim(seen: SearchProgress): Promise<boolean> {
    if (seen.holder === this.holder) return true;
    // A lease that seems to last far longer was given by another clock.
    const leftMs = seen.held_until - Date.now();
    if (leftMs > 0 && leftMs < 10 * LEASE_MS) return false;
    const { numUpdatedRows } = await this.transaction((db) =>
      this.renewal(db, seen.holder)
        .where('indexed_to', '=', seen.indexed_to)
        .executeTakeFirstOrThrow(),
    );
    return numUpdatedRows > 0;
  }

  /** Runs writes in order, in short transactions. Gives false when another process has taken over. */
  async write(writes: Write[]): Promise<boolean> {
    for (let done = 0; done < writes.length; await sleep(PAUSE_MS)) {
      const reached = await this.transaction(async (db) => {
        const { numUpdatedRows } = await this.renewal(db, this.holder).executeTakeFirstOrThrow();
        if (numUpdatedRows === 0n) return undefined;
        const deadline = performance.now() + SLICE_MS;
        let at = done;
        do await writes[at++]?.(db);
        while (at < writes.length && performance.now() < deadline);
        return at;
      });
      if (reached === undefined) return false;
      done = reached;
    }
    return true;
  }

  private renewal(db: Queries, from: string) {
    return db
      .updateTable('search_state')
      .set({ holder: this.holder, held_until: Date.now() + LEASE_MS })
      .where('holder', '=', from);
  }

  /** Nobody else writes these tables, so MariaDB needs no turn. SQLite has one writer in any case. */
  private transaction<Result>(run: (db: Queries) => Promise<Result>): Promise<Result> {
    const { engine, db, transact } = this.database;
    if (engine === 'sqlite') return transact((work) => run(work.db));
    return db.transaction().execute(async (writer) => {
      // A process that freezes here must not keep its lock from the one that takes over.
      await sql`set idle_write_transaction_timeout = 10`.execute(writer);
      return run(writer);
    });
  }
}
