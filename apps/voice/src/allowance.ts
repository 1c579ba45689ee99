/** A rate that may be saved up for some seconds. */
export class Allowance {
  private left = Infinity;
  private at = 0;

  constructor(private readonly seconds: number) {}

  take(amount: number, perSecond: number, now: number): boolean {
    this.left = Math.min(
      perSecond * this.seconds,
      this.left + ((now - this.at) * perSecond) / 1000,
    );
    this.at = now;
    if (amount > this.left) return false;
    this.left -= amount;
    return true;
  }
}
