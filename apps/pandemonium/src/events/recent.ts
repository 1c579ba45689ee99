import type { Delivery } from './delivery';

const MAX_BYTES = 32 * 1024 * 1024;

/** However short the resume window, a connection that is being set up needs this much of the past. */
const HANDSHAKE_MS = 60_000;
const HANDSHAKE_EVENTS = 5000;

/** The latest events, without gaps, bounded in age, number and bytes. */
export class RecentEvents {
  private readonly bySeq = new Map<number, Delivery>();
  private oldest = 0;
  private bytes = 0;
  readonly capacity: number;

  constructor(private readonly limits: { resumeWindowMs: number; resumeEvents: number }) {
    this.capacity = Math.max(limits.resumeEvents, HANDSHAKE_EVENTS);
  }

  add(delivery: Delivery): void {
    if (this.bySeq.size === 0) this.oldest = delivery.seq;
    this.bySeq.set(delivery.seq, delivery);
    this.bytes += delivery.size;
    this.trim();
  }

  trim(): void {
    const expiry = Date.now() - Math.max(this.limits.resumeWindowMs, HANDSHAKE_MS);
    for (let first; (first = this.bySeq.get(this.oldest)); this.oldest++) {
      if (first.at >= expiry && this.bySeq.size <= this.capacity && this.bytes <= MAX_BYTES) return;
      this.bySeq.delete(this.oldest);
      this.bytes -= first.size;
    }
  }

  clear(): void {
    this.bySeq.clear();
    this.bytes = 0;
  }

  at(seq: number): Delivery | undefined {
    return this.bySeq.get(seq);
  }

  /** All events after `seq` up to `last`, or nothing if any of them is gone. */
  between(seq: number, last: number): Delivery[] | undefined {
    const found = [];
    for (let next = seq + 1; next <= last; next++) {
      const delivery = this.bySeq.get(next);
      if (!delivery) return undefined;
      found.push(delivery);
    }
    return found;
  }

  /** Whether these missed events are few and young enough to be replayed. */
  fitWindow(missed: Delivery[]): boolean {
    const age = Date.now() - (missed[0]?.at ?? Infinity);
    return missed.length <= this.limits.resumeEvents && age < this.limits.resumeWindowMs;
  }
}
