import type { Encoded } from './formats';

/**
 * Events that wait to be written, in order. A batch never changes, and everyone who was sent the
 * same events holds the same one. So queuing an event for a crowd allocates once, not for each.
 */
export class Batch {
  readonly size: number;
  private lastGrown: Batch | undefined;

  constructor(
    private readonly earlier?: Batch,
    private readonly latest?: Encoded,
  ) {
    this.size = earlier ? earlier.size + 1 : 0;
  }

  plus(event: Encoded): Batch {
    if (this.lastGrown?.latest !== event) this.lastGrown = new Batch(this, event);
    return this.lastGrown;
  }

  events(): Encoded[] {
    const events: Encoded[] = [];
    for (let { earlier, latest } = this; earlier && latest; { earlier, latest } = earlier)
      events.push(latest);
    return events.reverse();
  }
}
