import type { Id } from '@eludris/todel';

/** Keeps well inside the gateway's default rate limit, which also counts PINGs. */
const SPACING_MS = 1000;

/** The spheres whose presence is wanted. It outlives a connection, and tells each new one. */
export class Subscription {
  private wanted: Id[] | undefined;
  private waiting: (() => void)[] = [];
  private send: ((sphereIds: Id[]) => void) | undefined;
  private unanswered = 0;
  private isUnsent = false;
  private pause: ReturnType<typeof setTimeout> | undefined;

  /** Resolves once the gateway has taken this set, or a later one. */
  set(sphereIds: Id[]): Promise<void> {
    this.wanted = sphereIds;
    this.isUnsent = true;
    this.flush();
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** For each connection as it opens, and with nothing as it closes. */
  attach(send?: (sphereIds: Id[]) => void): void {
    clearTimeout(this.pause);
    this.pause = undefined;
    this.send = send;
    this.unanswered = 0;
    this.isUnsent = true;
    this.flush();
  }

  confirm(): void {
    if (--this.unanswered > 0 || this.isUnsent) return;
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  private flush(): void {
    if (!this.send || !this.wanted || !this.isUnsent || this.pause) return;
    this.send(this.wanted);
    this.isUnsent = false;
    this.unanswered++;
    this.pause = setTimeout(() => {
      this.pause = undefined;
      this.flush();
    }, SPACING_MS);
  }
}
