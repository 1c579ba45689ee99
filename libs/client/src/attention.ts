/** Keeps well inside the gateway's default rate limit, together with SUBSCRIBE and PING. */
const SPACING_MS = 3000;

/** Whether the user is looking. It outlives a connection, and tells each new one. */
export class Attention {
  private isLooking = true;
  private told = true;
  private send: ((looking: boolean) => void) | undefined;
  private pause: ReturnType<typeof setTimeout> | undefined;

  set(isLooking: boolean): void {
    this.isLooking = isLooking;
    this.flush();
  }

  /** For each connection as it opens, and with nothing as it closes. */
  attach(send?: (looking: boolean) => void): void {
    clearTimeout(this.pause);
    [this.pause, this.send, this.told] = [undefined, send, true];
    this.flush();
  }

  /** Looking away is never held back, as a phone stops a page's timers right after. */
  private flush(): void {
    if (!this.send || this.told === this.isLooking || (this.pause && this.isLooking)) return;
    this.send((this.told = this.isLooking));
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      this.pause = undefined;
      this.flush();
    }, SPACING_MS);
  }
}
