import type { Id } from '@eludris/todel';
import { sql } from 'kysely';
import type { Engine } from './driver';
import type { Queries, RowOf } from './tables';

export interface HistoryWindow {
  before?: Id;
  after?: Id;
  limit?: number;
  /** Which end of the window to take when it holds more than `limit`. */
  sort?: 'newest' | 'oldest';
}

/** A page of a channel's messages, oldest first. */
export async function historyPage(
  db: Queries,
  engine: Engine,
  channelId: Id,
  window: HistoryWindow,
): Promise<RowOf<'messages'>[]> {
  const { before = Number.MAX_SAFE_INTEGER, after = 0, limit = 50, sort } = window;
  // Left to itself, MariaDB walks back from the channel's newest message, however deep the page is.
  const hint = sql.raw(engine === 'mariadb' ? 'force index (messages_by_channel_id_id)' : '');
  const { rows } = await sql<RowOf<'messages'>>`select * from messages ${hint}
    where channel_id = ${channelId} and id < ${before} and id > ${after}
    order by id ${sql.raw(sort === 'oldest' ? 'asc' : 'desc')} limit ${limit}`.execute(db);
  return rows.sort((a, b) => a.id - b.id);
}
