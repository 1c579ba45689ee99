import { PEER_LIMITS, type EventBatch } from '@eludris/federation';
import type { Id } from '@eludris/todel';
import type { Parcel } from './listeners';

/** Well below what a home takes, so that a batch holds its turn for some milliseconds only. */
const FULL_AT = { events: PEER_LIMITS.batchEvents / 2, bytes: 500_000 };
const MAX_EVENT_BYTES = PEER_LIMITS.batchBytes - 2 * FULL_AT.bytes;
const BYTES_PER_ID = 15;

/** Events on their way to one peer. Each is in it once, and so is each distinct audience. */
export class Batch {
  readonly events: EventBatch['events'] = [];
  private readonly places = new Map<Id[], number>();
  private bytes = 0;

  get audiences(): Id[][] {
    return [...this.places.keys()];
  }

  get isFull(): boolean {
    return this.events.length >= FULL_AT.events || this.bytes >= FULL_AT.bytes;
  }

  /** `size` is that of the logged event. What no batch could carry becomes a RESYNC for those whom it concerns. */
  add(seq: number, size: number, parcels: Parcel[]): void {
    const fits = size * parcels.length <= MAX_EVENT_BYTES && parcels.length < FULL_AT.events;
    const sent: Parcel[] = fits
      ? parcels
      : [{ to: parcels.flatMap(({ to }) => to), payload: { op: 'RESYNC' } }];
    for (const { to, payload } of sent) {
      if (!this.places.has(to)) {
        this.places.set(to, this.places.size);
        this.bytes += to.length * BYTES_PER_ID;
      }
      this.events.push({ seq, to: this.places.get(to) ?? 0, ...payload });
      this.bytes += size;
    }
  }
}
