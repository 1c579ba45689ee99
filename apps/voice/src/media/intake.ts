import type { MediaKind } from '@eludris/todel';
import { Allowance } from '../allowance';
import type { Limits } from './layout';
import { Reception } from './reception';
import { arrivalsReport, receiverReport } from './rtcp';
import type { RtpPacket } from './rtp';
import { ArrivalLog } from './transport-feedback';

/** Encoders overshoot for a moment, most of all with a key frame. */
const LEEWAY = 1.5;
const BURST_SECONDS = 2;
/** A tiny packet costs as much to forward as a full one, so it counts as this part of a second's bits. */
const LEAST_SHARE = { microphone: 1 / 100, camera: 1 / 1000, screen: 1 / 1000 };

/** Measures what one client sends, holds it to the limits, and reports back on it. */
export class Intake {
  private readonly receptions: Partial<Record<MediaKind, Reception>> = {};
  private readonly allowances = {
    microphone: new Allowance(BURST_SECONDS),
    camera: new Allowance(BURST_SECONDS),
    screen: new Allowance(BURST_SECONDS),
  };
  private readonly arrivals = new ArrivalLog();
  private videoSsrc = 0;

  constructor(private readonly sendPacket: (bytes: Buffer) => void) {}

  /** Tells whether the packet is the first with its SSRC. */
  notePacket(kind: MediaKind, { ssrc, seq }: RtpPacket): boolean {
    const known = this.receptions[kind];
    const reception =
      known?.ssrc === ssrc ? known : (this.receptions[kind] = new Reception(ssrc, seq));
    reception.notePacket(seq);
    return reception !== known;
  }

  noteArrival({ transportSeq, ssrc }: RtpPacket, now: number): void {
    if (transportSeq === undefined) return;
    this.arrivals.note(transportSeq, now);
    this.videoSsrc = ssrc;
  }

  noteSenderReport(ssrc: number, time: number, now: number): void {
    Object.values(this.receptions)
      .find((each) => each.ssrc === ssrc)
      ?.noteSenderReport(time, now);
  }

  isWithin(limits: Limits, kind: MediaKind, { start, end }: RtpPacket, now: number): boolean {
    const bitrate = kind === 'microphone' ? limits.bitrate : limits.videoBitrate;
    const bits = Math.max(8 * (end - start), bitrate * LEAST_SHARE[kind]);
    return this.allowances[kind].take(bits, LEEWAY * bitrate, now);
  }

  /** A browser finds the speed of its own link from these. */
  reportArrivals(): void {
    const body = this.arrivals.take();
    if (body) this.sendPacket(arrivalsReport(this.videoSsrc, body));
  }

  reportReception(now: number): void {
    const blocks = Object.values(this.receptions)
      .map((reception) => reception.takeReport(now))
      .filter((block) => block !== undefined);
    if (blocks.length > 0) this.sendPacket(receiverReport(blocks));
  }
}
