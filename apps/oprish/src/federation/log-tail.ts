/** Our own log, for readers at different places in it. What one has read, the others find in memory. */
import type { Cursor, Queries } from '@eludris/db';
import type { LoggedEvent } from '@eludris/todel';
import { LRUCache } from 'lru-cache';

const PAGE_EVENTS = 200;
const KEPT_BYTES = 16_000_000;

export interface Entry {
  event: LoggedEvent;
  size: number;
}

export class LogTail {
  private readonly kept = new LRUCache<number, Entry>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ size }) => size,
  });
  private readonly reading = new Map<number, Promise<Entry[]>>();

  /** `end` is the last event that we have heard of. */
  constructor(
    private readonly db: Queries,
    readonly end: Cursor,
  ) {}

  extendTo(seq: number): void {
    this.end.seq = Math.max(this.end.seq, seq);
  }

  /** Some of the events that follow, without a gap. None if the next one has been pruned. */
  async after(seq: number): Promise<Entry[]> {
    const found: Entry[] = [];
    for (let next; found.length < PAGE_EVENTS && (next = this.kept.get(seq + found.length + 1));)
      found.push(next);
    if (found.length > 0) return found;
    const reading = this.reading.get(seq) ?? this.read(seq).finally(() => this.reading.delete(seq));
    this.reading.set(seq, reading);
    return reading;
  }

  private async read(after: number): Promise<Entry[]> {
    const rows = await this.db
      .selectFrom('events')
      .select(['seq', 'body'])
      .where('seq', '>', after)
      .orderBy('seq')
      .limit(PAGE_EVENTS)
      .execute();
    if (rows[0]?.seq !== after + 1) return [];
    return rows.map(({ seq, body }) => {
      const entry = { event: JSON.parse(body) as LoggedEvent, size: Buffer.byteLength(body) };
      this.kept.set(seq, entry);
      return entry;
    });
  }
}
