/**
 * `secure_delete` overwrites what is deleted, but not the stale copies that SQLite leaves in a
 * page's unused middle when it moves rows between pages. Only rewriting the file removes those.
 */
import { sql } from 'kysely';
import type { Backend, Connection, Engine } from './driver';
import type { Queries } from './tables';

/** The file's `user_version`. An earlier release left it at 0, and overwrote nothing. */
const MARKS = { older: 0, wiped: 1, erased: 2 };

/** Rewriting holds up every request, so a larger file waits for the next start. */
const MAX_LIVE_REWRITE_BYTES = 16_000_000;

const STATE = `select user_version as mark, page_count * page_size as bytes,
  exists (select 1 from search_changes) as is_indexing
  from pragma_user_version, pragma_page_count, pragma_page_size`;

interface State {
  mark: number;
  bytes: number;
  is_indexing: number;
}

/** Call it in the last turn of an erasure. */
export async function markForRewriting(db: Queries, engine: Engine): Promise<void> {
  if (engine === 'sqlite') await sql`pragma user_version = ${sql.lit(MARKS.erased)}`.execute(db);
}

export function wipingOn(
  acquireWriter: () => Promise<Connection>,
): Pick<Backend, 'wipeDeleted' | 'wipeOlder'> {
  async function wipe(needsRewriting: (state: State) => boolean): Promise<void> {
    const connection = await acquireWriter();
    try {
      if (needsRewriting((await connection.run(STATE, [])).rows[0] as State)) {
        await connection.run('vacuum', []);
        await connection.run(`pragma user_version = ${MARKS.wiped}`, []);
      }
      // The log holds earlier versions of pages. While a reader needs it, this does nothing.
      await connection.run('pragma wal_checkpoint(truncate)', []);
    } finally {
      connection.release();
    }
  }
  return {
    wipeOlder: () => wipe(({ mark }) => mark === MARKS.older),
    wipeDeleted: ({ atAnySize } = { atAnySize: false }) =>
      wipe(
        ({ mark, bytes, is_indexing }) =>
          mark === MARKS.erased && !is_indexing && (atAnySize || bytes <= MAX_LIVE_REWRITE_BYTES),
      ),
  };
}
