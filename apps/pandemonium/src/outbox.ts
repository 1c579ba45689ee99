import type { Logger } from '@eludris/config';
import { NO_DESCRIPTOR, writeAtOnce } from '@eludris/http';
import { Batch } from './batch';
import type { Encoded, Joiner } from './formats';

export interface Recipient {
  /** What waits for the next flush. Only the outbox touches this. */
  pending: Batch | undefined;
  readonly join: Joiner;
  /** Its socket's descriptor if that can be written to now, and else `NO_DESCRIPTOR`. */
  clearDescriptor(): number;
  write(bytes: Buffer): void;
  close(cause: 'serverError'): void;
}

const MAX_REST_MS = 50;

/** Neighbours in the queue who get the same bytes. */
interface Group {
  batch: Batch;
  join: Joiner;
  recipients: Recipient[];
  descriptors: number[];
}

function takeGroups(waiting: Recipient[]): Group[] {
  const groups: Group[] = [];
  let group: Group | undefined;
  for (const recipient of waiting) {
    const { pending: batch, join } = recipient;
    if (!batch) continue;
    recipient.pending = undefined;
    if (group?.batch !== batch || group.join !== join)
      groups.push((group = { batch, join, recipients: [], descriptors: [] }));
    group.recipients.push(recipient);
    group.descriptors.push(recipient.clearDescriptor());
  }
  return groups;
}

/**
 * Gathers events and writes each socket's share in one call, since that system call is most of
 * what a delivery costs. A gateway that keeps up flushes at once. One whose events have begun to
 * queue rests after each flush for as long as that took, so that batches grow with the load.
 */
export class Outbox {
  private waiting: Recipient[] = [];
  private nothing = new Batch();
  private restUntil = 0;

  constructor(private readonly log: Logger) {}

  add(recipient: Recipient, event: Encoded): void {
    const { pending } = recipient;
    recipient.pending = (pending ?? this.nothing).plus(event);
    if (pending || this.waiting.push(recipient) > 1) return;
    const rest = this.restUntil - performance.now();
    if (rest >= 1) setTimeout(this.flush, rest);
    else setImmediate(this.flush);
  }

  /** Writes one recipient's events ahead of the rest, so that what follows stays in order. */
  flushOne(recipient: Recipient): void {
    for (const group of takeGroups([recipient])) this.writeTo(group);
  }

  private readonly flush = (): void => {
    const started = performance.now();
    // Each system call cools the caches, so it is cheaper to look at all recipients first.
    const groups = takeGroups(this.waiting);
    this.waiting = [];
    // The old one would keep what has grown from it in memory.
    this.nothing = new Batch();
    for (const group of groups) this.writeTo(group);
    const now = performance.now();
    const isBehind = groups.some(({ batch }) => batch.size > 1);
    this.restUntil = isBehind ? now + Math.min(now - started, MAX_REST_MS) : 0;
  };

  private writeTo({ batch, join, recipients, descriptors }: Group): void {
    let bytes: Buffer;
    try {
      bytes = join(batch.events());
    } catch (error) {
      // They must not miss events unawares, and nobody else need suffer.
      this.log.error({ err: error }, 'Could not encode an event, and closed those it was for');
      for (const recipient of recipients) recipient.close('serverError');
      return;
    }
    const { length } = bytes;
    for (let at = 0; at < descriptors.length; at++) {
      const written = writeAtOnce(descriptors[at] ?? NO_DESCRIPTOR, bytes);
      if (written < length) recipients[at]?.write(bytes.subarray(written));
    }
  }
}
