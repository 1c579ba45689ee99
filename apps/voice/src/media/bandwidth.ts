/** How much video a client's link can take with room left for audio, from when our packets arrive. */
import type { Arrival } from './transport-feedback';

const KEPT = 1024;
/** Random loss below this is repaired, and says nothing about the link's size. */
const MAX_LOSS = 0.2;
const MIN_LOST = 6;
const MAX_QUEUE_MS = 200;
/** Time for senders to slow down and for the queue to empty. */
const SETTLE_MS = 1500;
const CAUTIOUS_MS = 10_000;
const FIRST_REST_MS = 5000;
const MAX_REST_MS = 120_000;

const newWindow = () => ({ sent: 0, arrived: 0, packets: 0, lost: 0, delay: Infinity });

export class Bandwidth {
  /** In bits a second. A link is taken to be fast until it shows otherwise. */
  budget = Infinity;
  private history: { times: Float64Array; sizes: Uint16Array } | undefined;
  private nextSeq = 0;
  private window = newWindow();
  private windowAt = 0;
  /** The delay with nothing queued, which includes the difference between our clocks. */
  private baseDelay = Infinity;
  private congestedAt = -Infinity;
  private restMs = 0;

  /** Gives the packet's transport sequence number. */
  noteSent(size: number, now: number): number {
    this.history ??= { times: new Float64Array(KEPT), sizes: new Uint16Array(KEPT) };
    const seq = (this.nextSeq = (this.nextSeq + 1) & 0xffff);
    this.history.times[seq % KEPT] = now;
    this.history.sizes[seq % KEPT] = size;
    this.window.sent += size;
    return seq;
  }

  noteArrivals(arrivals: Arrival[]): void {
    const { history, window } = this;
    for (const { seq, at } of arrivals) {
      const size = history?.sizes[seq % KEPT];
      if (!size || ((this.nextSeq - seq) & 0xffff) >= KEPT) continue;
      // So that one which is reported twice counts once.
      history.sizes[seq % KEPT] = 0;
      window.packets++;
      if (at === undefined) window.lost++;
      else {
        window.arrived += size;
        window.delay = Math.min(window.delay, at - (history.times[seq % KEPT] ?? 0));
      }
    }
  }

  /** Call it about twice a second. Under `floor`, there is no room for even one video. */
  review(floor: number, now: number): void {
    const { sent, arrived, packets, lost, delay } = this.window;
    const [rate, calmMs] = [(8000 * arrived) / (now - this.windowAt), now - this.congestedAt];
    this.window = newWindow();
    this.windowAt = now;
    // It creeps up, as clocks drift.
    this.baseDelay = Math.min(this.baseDelay + 1, delay);

    if (this.budget < floor) {
      if (calmMs < this.restMs) return;
      this.budget = floor;
      this.baseDelay = Infinity;
    } else if (calmMs < SETTLE_MS || packets === 0) return;
    else if (
      (lost >= MIN_LOST && lost > MAX_LOSS * packets) ||
      (arrived > 0 && delay - this.baseDelay > MAX_QUEUE_MS)
    ) {
      // While all that we send does arrive, the least video gets one more chance.
      const mayKeepOne = arrived > 0.75 * sent && calmMs > 2 * SETTLE_MS;
      this.budget = Math.max(Math.min(0.75 * rate, this.budget), mayKeepOne ? floor : 0);
      if (calmMs > this.restMs + MAX_REST_MS) this.restMs = 0;
      if (this.budget < floor)
        this.restMs = Math.min(2 * this.restMs || FIRST_REST_MS, MAX_REST_MS);
      this.congestedAt = now;
    } else if (delay - this.baseDelay < MAX_QUEUE_MS / 4)
      this.budget *= calmMs < this.restMs + CAUTIOUS_MS ? 1.02 : 1.1;
  }
}
