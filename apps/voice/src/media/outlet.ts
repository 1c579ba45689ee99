import { stepsAhead, type RtpPacket } from './rtp';

/** A larger jump is taken for a new start, so that no sender can upset a listener's SRTP counters. */
export const MAX_STEP = 500;

/**
 * One of the streams that a client receives. Whoever's packets it carries, its numbers and its
 * clock run on unbroken. Within one sender's run, losses and reordering show as they were.
 */
export class Outlet {
  /** Stands for the sender's run that it carries. */
  run: object | undefined;
  private seqOffset = 0;
  private timeOffset = 0;
  private lastSeq = 0;
  private lastTime = 0;
  private lastAt = 0;
  /** How many numbers the run has used. Those before it were another sender's. */
  private span = 0;

  constructor(
    private readonly ssrc: number,
    private readonly ticksPerMs: number,
  ) {}

  /** Writes the packet's numbers into `header`. Tells whether it may be sent. */
  stamp(header: Buffer, packet: RtpPacket, run: object, now: number): boolean {
    let step = stepsAhead(packet.seq + this.seqOffset, this.lastSeq);
    if (run !== this.run || step > MAX_STEP || step < -MAX_STEP) {
      const elapsed = Math.ceil(Math.max(now - this.lastAt, 20) * this.ticksPerMs);
      this.run = run;
      this.seqOffset = (this.lastSeq + 1 - packet.seq) & 0xffff;
      this.timeOffset = (this.lastTime + elapsed - packet.timestamp) | 0;
      this.span = 0;
      step = 1;
    } else if (step === 0 || -step >= this.span) return false;

    const [seq, time] = [(packet.seq + this.seqOffset) & 0xffff, this.timeOf(packet)];
    if (step > 0) {
      this.span += step;
      this.lastSeq = seq;
      this.lastTime = time;
      this.lastAt = now;
    }
    header.writeUInt16BE(seq, 2);
    header.writeInt32BE(time, 4);
    header.writeUInt32BE(this.ssrc, 8);
    return true;
  }

  timeOf({ timestamp }: RtpPacket): number {
    return (timestamp + this.timeOffset) | 0;
  }

  /** The sender's number for one of ours, if that was in this run and is recent. */
  sourceSeqOf(seq: number): number | undefined {
    const behind = stepsAhead(this.lastSeq, seq);
    return behind >= 0 && behind < Math.min(this.span, MAX_STEP)
      ? (seq - this.seqOffset) & 0xffff
      : undefined;
  }
}
