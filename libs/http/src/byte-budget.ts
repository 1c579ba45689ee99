import type { Readable } from 'node:stream';
import { fileTooLarge } from './upload-body';
import type { Meter } from './meter';

/** Bytes are paid for in steps of this size, to spare the limiter a call for each chunk. */
const STEP_BYTES = 256 * 1024;

/** One upload's share of its sender's byte budget. Paying is atomic, so none can overshoot. */
export class ByteBudget {
  /** By window, as a slow upload can span several. */
  private readonly payments = new Map<number, number>();
  private paid = 0;

  constructor(private readonly meter: Meter) {}

  /** Pays up to a total, or throws a 429. */
  async cover(total: number): Promise<void> {
    const bytes = total - this.paid;
    if (bytes <= 0) return;
    const { windowStart } = await this.meter.charge({ bytes });
    this.paid = total;
    this.payments.set(windowStart, (this.payments.get(windowStart) ?? 0) + bytes);
  }

  /** Passes a file on, and pays for it as it comes. `before` are the bytes of earlier files. */
  async *paying(content: Readable, maxBytes: number, before = 0): AsyncGenerator<Buffer> {
    let size = before;
    // Destroying the part on our own error would make the parser report the form as malformed.
    for await (const chunk of content.iterator({
      destroyOnReturn: false,
    }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxBytes) throw fileTooLarge(maxBytes);
      if (size - this.paid >= STEP_BYTES) await this.cover(size);
      yield chunk;
    }
    await this.cover(size);
  }

  /** Gives back what was paid beyond a total, and says how much of it can be spent again now. */
  async settle(total: number): Promise<number> {
    let spendable = 0;
    for (const [window, payment] of this.payments) {
      const bytes = Math.min(payment, this.paid - total);
      if (bytes <= 0) continue;
      this.paid -= bytes;
      this.payments.set(window, payment - bytes);
      const { windowStart } = await this.meter.charge({ bytes: -bytes, window });
      if (windowStart === window) spendable += bytes;
    }
    return spendable;
  }
}
