/** This many arrivals in one interval come faster than they can be greeted. */
const CROWD_SIZE = 10;
const INTERVAL_MS = 100;
const MAX_GATHERING_MS = 5000;

/**
 * Keeps those who arrive in a rush waiting for each other. Greeted one by one, each would be sent
 * an event for every later one. Greeted together, they find each other in their snapshots.
 */
export class Crowd {
  private arrivals = 0;
  private isCounting = false;
  private gathering: { since: number; done: Promise<void>; release: () => void } | undefined;

  notice(): void {
    if (!this.isCounting) this.count();
    if (++this.arrivals < CROWD_SIZE || this.gathering) return;
    let release = (): void => undefined;
    const done = new Promise<void>((resolve) => (release = resolve));
    this.gathering = { since: performance.now(), done, release };
  }

  /** Resolves when the rush is over or has lasted too long, and at once if there is none. */
  gathered(): Promise<void> {
    return this.gathering?.done ?? Promise.resolve();
  }

  private count(): void {
    this.isCounting = true;
    this.arrivals = 0;
    setTimeout(() => {
      const { gathering } = this;
      this.isCounting = false;
      if (!gathering) return;
      const isGrowing = this.arrivals >= CROWD_SIZE;
      if (isGrowing && performance.now() - gathering.since < MAX_GATHERING_MS) return this.count();
      this.gathering = undefined;
      gathering.release();
    }, INTERVAL_MS).unref();
  }
}
