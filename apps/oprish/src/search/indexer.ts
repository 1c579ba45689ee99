import {
  forgetChanges,
  messageIdsAfter,
  searchProgress,
  type Database,
  type RowOf,
} from '@eludris/db';
import type { Id } from '@eludris/todel';
import { Lease } from './lease';
import { planRefiling } from './refiling';

const NEW_PER_BATCH = 4096;
const CHANGES_PER_BATCH = 1000;

/**
 * Follows the messages in the order of their IDs, and the notes of changes. Building the index
 * anew is the same work from a position of 0, and goes on from there after a restart.
 */
export class Indexer {
  private readonly lease: Lease;

  constructor(private readonly database: Database) {
    this.lease = new Lease(database);
  }

  /** Does one batch of each kind, and says whether more is waiting. When idle it only reads. */
  async step(): Promise<boolean> {
    const { db } = this.database;
    const progress = await searchProgress(db);
    const changes = await db
      .selectFrom('search_changes')
      .selectAll()
      .orderBy('message_id')
      .limit(CHANGES_PER_BATCH)
      .execute();
    const isBehind = progress.newest > progress.indexed_to;
    if ((!isBehind && changes.length === 0) || !(await this.lease.claim(progress))) return false;

    const hasMoreNew = isBehind && (await this.addNew(progress.indexed_to));
    const hasMoreChanges = changes.length > 0 && (await this.applyChanges(changes));
    return hasMoreNew || hasMoreChanges;
  }

  private async addNew(after: Id): Promise<boolean> {
    const wanted = await messageIdsAfter(this.database.db, after, NEW_PER_BATCH);
    const { ids, writes } = await planRefiling(this.database, wanted, 'new');
    const indexed_to = ids.at(-1) ?? after;
    writes.push((db) => db.updateTable('search_state').set({ indexed_to }).execute());
    const isWritten = await this.lease.write(writes);
    return isWritten && (ids.length < wanted.length || ids.length === NEW_PER_BATCH);
  }

  private async applyChanges(changes: RowOf<'search_changes'>[]): Promise<boolean> {
    const wanted = [...new Set(changes.map(({ message_id }) => message_id))];
    const { ids, writes } = await planRefiling(this.database, wanted, 'changed');
    // Even with nothing to write, the notes may go only if the index was ours all along.
    if (!(await this.lease.write([...writes, () => Promise.resolve()]))) return false;

    // A note that was made meanwhile has another stamp, and stays. This takes a turn, as locks
    // that were taken outside one could hold up the turns that add notes.
    const stamps = [...new Set(changes.map(({ stamp }) => stamp))];
    await this.database.transact(({ db }) => forgetChanges(db, this.database.engine, ids, stamps));
    return ids.length < wanted.length || changes.length === CHANGES_PER_BATCH;
  }
}
