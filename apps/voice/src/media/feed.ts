import type { VideoKind } from '@eludris/todel';
import { PAYLOAD } from './layout';
import { keyFrameRequest, resendRequest } from './rtcp';
import { asVideo, VIDEO_HEADER_BYTES, type RtpPacket } from './rtp';

/** More than an outlet lets a packet be late by. */
const KEPT = 512;
/** However many ask: a key frame costs every viewer. */
const KEY_FRAME_PAUSE_MS = 700;
const RESEND_PAUSE_MS = 50;

/** One camera or shared screen, with its latest packets for viewers who have lost some. */
export class Feed {
  /** Stands for the sender's current SSRC. */
  run: { ssrc: number } | undefined;
  /** Bits a second, as of the last `measure`. */
  rate = 0;
  /** The most that its viewers can take. */
  cap = Infinity;
  private packets: (RtpPacket | undefined)[] = [];
  private readonly askedAt = new Float64Array(KEPT);
  private keyFrameAskedAt = -Infinity;
  private bytes = 0;
  private measuredAt = performance.now();

  constructor(
    readonly slot: number,
    readonly kind: VideoKind,
    readonly sender: { userId: number; sendPacket(bytes: Buffer): void },
  ) {}

  startRun(ssrc: number): void {
    this.run = { ssrc };
    this.packets = [];
  }

  /** Gives the packet as viewers get it, unless it has come before. */
  keep(packet: RtpPacket): RtpPacket | undefined {
    const known = this.find(packet.seq);
    if (known?.timestamp === packet.timestamp) return undefined;
    const bytes = asVideo(packet, PAYLOAD.camera);
    this.bytes += bytes.length;
    return (this.packets[packet.seq % KEPT] = {
      ...packet,
      bytes,
      start: VIDEO_HEADER_BYTES,
      end: bytes.length,
    });
  }

  find(seq: number): RtpPacket | undefined {
    const packet = this.packets[seq % KEPT];
    return packet?.seq === seq ? packet : undefined;
  }

  /** For packets that never reached us either. */
  askAgainFor(seqs: number[], now: number): void {
    const due = seqs
      .filter((seq) => now - (this.askedAt[seq % KEPT] ?? 0) > RESEND_PAUSE_MS)
      .slice(0, 100);
    for (const seq of due) this.askedAt[seq % KEPT] = now;
    if (this.run && due.length > 0) this.sender.sendPacket(resendRequest(this.run.ssrc, due));
  }

  askForKeyFrame(now: number): void {
    if (!this.run || now - this.keyFrameAskedAt < KEY_FRAME_PAUSE_MS) return;
    this.keyFrameAskedAt = now;
    this.sender.sendPacket(keyFrameRequest(this.run.ssrc));
  }

  measure(now: number): void {
    this.rate = (8000 * this.bytes) / Math.max(now - this.measuredAt, 100);
    this.bytes = 0;
    this.measuredAt = now;
  }
}
