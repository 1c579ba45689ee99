import { stepsAhead } from './rtp';

/** What has come of one stream. From our reports its sender learns its loss and its round trip. */
export class Reception {
  private highest: number;
  private reportedUpTo: number;
  private sinceReport = 0;
  private lost = 0;
  private senderTime = 0;
  private senderTimeAt = 0;

  constructor(
    readonly ssrc: number,
    firstSeq: number,
  ) {
    this.highest = firstSeq;
    this.reportedUpTo = firstSeq - 1;
  }

  notePacket(seq: number): void {
    this.highest += Math.max(0, stepsAhead(seq, this.highest));
    this.sinceReport++;
  }

  noteSenderReport(time: number, now: number): void {
    this.senderTime = time;
    this.senderTimeAt = now;
  }

  /** A report block, unless nothing has come since the last. */
  takeReport(now: number): number[] | undefined {
    if (this.sinceReport === 0) return undefined;
    const expected = this.highest - this.reportedUpTo;
    const missing = Math.max(0, expected - this.sinceReport);
    this.lost = Math.min(this.lost + missing, 0x7fffff);
    this.reportedUpTo = this.highest;
    this.sinceReport = 0;
    const fraction = Math.floor((256 * missing) / Math.max(expected, 1));
    const held = this.senderTime && Math.round((now - this.senderTimeAt) * 65.536);
    return [this.ssrc, (fraction << 24) | this.lost, this.highest, 0, this.senderTime, held];
  }
}
