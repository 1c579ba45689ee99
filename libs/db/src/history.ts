/** Reads messages without ever holding many large ones. */
import type { Id } from '@eludris/todel';
import { sql } from 'kysely';
import type { Engine } from './driver';
import { among, usingIndex } from './fragments';
import type { Flag, Queries, RowOf } from './tables';

export interface HistoryWindow {
  before?: Id;
  after?: Id;
  limit?: number;
  /** Which end of the window to take when it holds more than `limit`. */
  sort?: 'newest' | 'oldest';
}

export interface SizedMessage extends RowOf<'messages'> {
  /** Of its text, and of the text that it quotes. */
  bytes: number;
  /** When it is not, it had too many bytes, and only its IDs are set. */
  is_whole: Flag;
}

/** A page is read at once if no message in it takes more than its share of this. */
const PAGE_BYTES = 2_000_000;
const BATCH_BYTES = 500_000;

const bytesOf = (alias: string): string =>
  ['content', 'embeds', 'previews', 'bot_parts', 'ciphertext']
    .map((column) => `coalesce(octet_length(${alias}.${column}), 0)`)
    .join(' + ');

const BYTES = `${bytesOf('m')} + ${bytesOf('q')}`;
const QUOTED = sql`left join messages q on q.id = m.reference_id`;

/** SQLite knows a value's length without reading it, but reaches a later column only through it. */
function sizedColumns(maxBytes: number) {
  const fits = `${BYTES} <= ${Math.floor(maxBytes)}`;
  const optional = [
    'content',
    'embeds',
    'previews',
    'disguise',
    'created_at',
    'edited_at',
    'broad_mentions',
    'title',
    'bot_parts',
    'pubkey',
    'ciphertext',
  ].map((column) => `case when ${fits} then m.${column} end as ${column}`);
  return sql.raw(`m.id, m.channel_id, m.author_id, m.reference_id, ${optional.join()},
    ${BYTES} as bytes, ${fits} as is_whole`);
}

/** A page of a channel's messages, oldest first. */
export async function historyPage(
  db: Queries,
  engine: Engine,
  channelId: Id,
  window: HistoryWindow,
): Promise<SizedMessage[]> {
  const { before = Number.MAX_SAFE_INTEGER, after = 0, limit = 50, sort } = window;
  const { rows } = await sql<SizedMessage>`select ${sizedColumns(PAGE_BYTES / limit)}
    from messages m ${usingIndex(engine, 'messages_by_channel_id_id')} ${QUOTED}
    where m.channel_id = ${channelId} and m.id < ${before} and m.id > ${after}
    order by m.id ${sql.raw(sort === 'oldest' ? 'asc' : 'desc')} limit ${limit}`.execute(db);
  return rows.sort((a, b) => a.id - b.id);
}

/** A page with a message, or the place where it was, in its middle. Near an end, the other side fills it. */
export async function historyAround(
  db: Queries,
  engine: Engine,
  channelId: Id,
  { around, limit = 50 }: { around: Id; limit?: number },
): Promise<SizedMessage[]> {
  const older = await historyPage(db, engine, channelId, { before: around + 1, limit });
  const newer = await historyPage(db, engine, channelId, { after: around, sort: 'oldest', limit });
  const taken = Math.min(newer.length, Math.max(Math.floor(limit / 2), limit - older.length));
  return [...older, ...newer.slice(0, taken)].slice(-limit);
}

/** Where an author's messages between two IDs are, newest first. */
export async function messagesBy(
  db: Queries,
  engine: Engine,
  authorId: Id,
  { before = Number.MAX_SAFE_INTEGER, after = 0, limit = 50 }: Omit<HistoryWindow, 'sort'>,
): Promise<Pick<RowOf<'messages'>, 'id' | 'channel_id'>[]> {
  const { rows } = await sql<Pick<RowOf<'messages'>, 'id' | 'channel_id'>>`select id, channel_id
    from messages ${usingIndex(engine, 'messages_by_author_id')}
    where author_id = ${authorId} and id < ${before} and id > ${after}
    order by id desc limit ${limit}`.execute(db);
  return rows;
}

/** Some IDs, and in their order those of the messages that still exist. */
export interface MessageBatch {
  ids: Id[];
  rows: RowOf<'messages'>[];
}

/** Works through a list of messages, half a megabyte or one message at a time. */
export class MessageReader {
  private rest: Id[];
  /** How many to measure next. MariaDB reads a text to measure it, so this follows what fitted. */
  private reach: number;

  constructor(
    private readonly engine: Engine,
    ids: Id[],
    private readonly maxCount = 100,
  ) {
    this.rest = ids;
    this.reach = maxCount;
  }

  get isDone(): boolean {
    return this.rest.length === 0;
  }

  /** Call it on a snapshot, so that nothing grows between being measured and being read. */
  async next(db: Queries): Promise<MessageBatch> {
    const measured = this.rest.slice(0, this.reach);
    const sized = await sql<SizedMessage>`select ${sizedColumns(BATCH_BYTES / this.maxCount)}
      from messages m ${QUOTED} where m.id in ${among(this.engine, measured)}`.execute(db);
    const byId = new Map(sized.rows.map((row) => [row.id, row]));
    let total = 0;
    const ids = measured.filter(
      (id, at) => (total += byId.get(id)?.bytes ?? 0) <= BATCH_BYTES || at === 0,
    );

    const large = ids.filter((id) => byId.get(id)?.is_whole === 0);
    const wholes = new Map<Id, RowOf<'messages'>>(byId);
    if (large.length > 0) {
      const { rows } = await sql<RowOf<'messages'>>`select * from messages
        where id in ${among(this.engine, large)}`.execute(db);
      for (const row of rows) wholes.set(row.id, row);
    }
    this.rest = this.rest.slice(ids.length);
    this.reach = Math.min(this.maxCount, 2 * ids.length);
    return { ids, rows: ids.flatMap((id) => wholes.get(id) ?? []) };
  }
}
