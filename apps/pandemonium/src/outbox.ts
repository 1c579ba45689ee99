import { writeAtOnce } from '@eludris/http';
import type { Joiner } from './formats';

export interface Recipient {
  /** Frames that wait for the next flush. Only the outbox touches this. */
  pending: Buffer[] | undefined;
  readonly join: Joiner;
  /** Its socket's descriptor if that can be written to now, and else `NO_DESCRIPTOR`. */
  clearDescriptor(): number;
  write(bytes: Buffer): void;
}

const MAX_REST_MS = 50;

const sameFrames = (a: Buffer[], b: Buffer[]): boolean =>
  a.length === b.length && a.every((frame, at) => frame === b[at]);

const bytesFor = ({ join }: Recipient, frames: Buffer[]): Buffer =>
  (frames.length === 1 && frames[0]) || join(frames);

function takeShare(recipient: Recipient) {
  const { pending: frames, join } = recipient;
  recipient.pending = undefined;
  return { recipient, frames, join, descriptor: recipient.clearDescriptor() };
}

/**
 * Gathers frames and writes each socket's share in one call, since that system call is most of
 * what a delivery costs. A gateway that keeps up flushes at once. One whose frames have begun to
 * queue rests after each flush for as long as that took, so that batches grow with the load.
 */
export class Outbox {
  private waiting: Recipient[] = [];
  private restUntil = 0;

  add(recipient: Recipient, frame: Buffer): void {
    if (recipient.pending) return void recipient.pending.push(frame);
    recipient.pending = [frame];
    if (this.waiting.push(recipient) > 1) return;
    const rest = this.restUntil - performance.now();
    if (rest >= 1) setTimeout(this.flush, rest);
    else setImmediate(this.flush);
  }

  /** Writes one recipient's frames ahead of the rest, so that what follows stays in order. */
  flushOne(recipient: Recipient): void {
    const frames = recipient.pending;
    recipient.pending = undefined;
    if (frames) recipient.write(bytesFor(recipient, frames));
  }

  private readonly flush = (): void => {
    const started = performance.now();
    // Each system call cools the caches, so it is cheaper to look at all recipients first.
    const shares = this.waiting.map(takeShare);
    this.waiting = [];
    // Neighbours were mostly sent the same events, and can share the joined bytes.
    let last: { join: Joiner; frames: Buffer[]; bytes: Buffer } | undefined;
    let isBehind = false;
    for (const { recipient, frames, join, descriptor } of shares) {
      if (!frames) continue;
      isBehind ||= frames.length > 1;
      if (last?.join !== join || !sameFrames(frames, last.frames)) {
        last = { join, frames, bytes: bytesFor(recipient, frames) };
      }
      const written = writeAtOnce(descriptor, last.bytes);
      if (written < last.bytes.length) recipient.write(last.bytes.subarray(written));
    }
    const now = performance.now();
    this.restUntil = isBehind ? now + Math.min(now - started, MAX_REST_MS) : 0;
  };
}
