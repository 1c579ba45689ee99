import type { PassingEvent } from '@eludris/bus';
import { currentCursor, formatCursor, parseCursor, type Queries } from '@eludris/db';
import type { LoggedEvent } from '@eludris/todel';
import { Delivery } from './delivery';
import type { RecentEvents } from './recent';

const PAGE_EVENTS = 200;

export interface FeedListener {
  deliver(delivery: Delivery): void;
  /** Events were missed for good, so nobody's view can be trusted any more. */
  onGap(): void;
}

/**
 * The instance's events, each once and in order. The bus brings them quickly, but may lose,
 * repeat or reorder them. Their numbers show that, and the database has whatever is missing.
 */
export class Feed {
  /** The number of the last event that was passed on. */
  position = 0;
  epoch = '';
  private reading: Promise<void> | undefined;
  private nextReading: Promise<void> | undefined;

  constructor(
    private readonly db: Queries,
    readonly recent: RecentEvents,
    private readonly listener: FeedListener,
  ) {}

  cursorAt(seq: number): string {
    return formatCursor({ epoch: this.epoch, seq });
  }

  /** The event number in a cursor of ours. */
  readCursor(cursor: unknown): number | undefined {
    const parsed = parseCursor(cursor);
    return parsed?.epoch === this.epoch ? parsed.seq : undefined;
  }

  receive(events: LoggedEvent[]): void {
    for (const event of events) this.offer(event);
    // Should this fail, the regular poll tries again.
    if (events.some(({ seq }) => seq > this.position)) this.catchUp().catch(() => undefined);
  }

  /** Not before the events that it follows, as one of them may have shut a listener out. */
  passOn({ after, ...event }: PassingEvent): void {
    const deliver = (): void => {
      const seq = this.position;
      if (seq >= after)
        this.listener.deliver(new Delivery({ ...event, seq, at: Date.now() }, this.cursorAt(seq)));
    };
    if (this.position >= after) deliver();
    else this.catchUp().then(deliver, () => undefined);
  }

  /** Resolves once everything that was committed before this call has been passed on. */
  catchUp(): Promise<void> {
    if (!this.reading)
      return (this.reading = this.read().finally(() => (this.reading = undefined)));
    // The read under way may have looked too early. All who ask meanwhile share the next one.
    return (this.nextReading ??= this.reading
      .catch(() => undefined)
      .then(() => {
        this.nextReading = undefined;
        return this.catchUp();
      }));
  }

  private offer(event: LoggedEvent): void {
    if (event.seq !== this.position + 1) return;
    const to = event.toAs ? this.recent.at(event.seq - event.toAs)?.audience.to : event.to;
    // We have started in the middle of its turn.
    if (!to) return this.skipTo(event.seq);
    const delivery = new Delivery({ ...event, to }, this.cursorAt(event.seq));
    this.position = event.seq;
    this.recent.add(delivery);
    this.listener.deliver(delivery);
  }

  private skipTo(position: number): void {
    this.position = position;
    this.recent.clear();
    this.listener.onGap();
  }

  private async read(): Promise<void> {
    const positionBefore = this.position;
    const { epoch, seq: last } = await currentCursor(this.db);
    // We are starting, or the database has been put back to an earlier state.
    if (epoch !== this.epoch || last < positionBefore) {
      this.epoch = epoch;
      this.skipTo(Math.max(0, last - this.recent.capacity));
    }

    while (this.position < last) {
      const rows = await this.db
        .selectFrom('events')
        .select(['seq', 'body'])
        .where('seq', '>', this.position)
        .orderBy('seq')
        .limit(PAGE_EVENTS)
        .execute();
      const firstKept = rows[0]?.seq ?? last + 1;
      if (firstKept > this.position + 1) this.skipTo(firstKept - 1);
      for (const { body } of rows) this.offer(JSON.parse(body) as LoggedEvent);
    }
    this.recent.trim();
  }
}
