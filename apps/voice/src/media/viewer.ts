import { Allowance } from '../allowance';
import { Bandwidth } from './bandwidth';
import type { Feed } from './feed';
import { PAYLOAD, SSRC, VIDEO_SLOTS } from './layout';
import { Outlet } from './outlet';
import { asVideo, TRANSPORT_SEQ_AT, VIDEO_HEADER_BYTES, type RtpPacket } from './rtp';

const RESENDS_PER_SECOND = 200;
/** A video resumes once its sender is within this much of the viewer's share. */
const LEEWAY = 1.5;

interface View {
  outlet: Outlet;
  /** The feed that it is to show. It does so from the next key frame on. */
  feed: Feed | undefined;
  resent: number;
}

/** The video that one client receives. */
export class Viewer {
  readonly bandwidth = new Bandwidth();
  private readonly resends = new Allowance(2);
  private readonly views = Array.from({ length: VIDEO_SLOTS }, (_, slot): View => ({
    outlet: new Outlet(SSRC.video + slot, 90),
    feed: undefined,
    resent: 0,
  }));

  constructor(private readonly sendPacket: (bytes: Buffer) => void) {}

  /** Takes as many of the feeds as its link has room for, in their order. Gives the slots of the rest. */
  choose(wanted: Feed[], floor: number): number[] {
    const { budget } = this.bandwidth;
    const fitting = wanted.slice(0, Math.floor(budget / floor));
    const share = budget / fitting.length;
    for (const feed of fitting) feed.cap = Math.min(feed.cap, share);
    for (const [slot, view] of this.views.entries()) {
      const feed = fitting.find((each) => each.slot === slot);
      if (feed === view.feed) continue;
      view.feed = feed && feed.rate <= LEEWAY * share ? feed : undefined;
      view.outlet.run = undefined;
    }
    return wanted.filter((feed) => this.views[feed.slot]?.feed !== feed).map(({ slot }) => slot);
  }

  show(feed: Feed, packet: RtpPacket, isKeyFrame: boolean, now: number): void {
    const view = this.views[feed.slot];
    if (view?.feed !== feed || !feed.run) return;
    if (view.outlet.run !== feed.run && !isKeyFrame) return feed.askForKeyFrame(now);
    if (view.outlet.stamp(packet.bytes, packet, feed.run, now)) this.send(packet.bytes, now);
  }

  /** A still screen may send nothing that would make `show` ask. */
  askForMissingPictures(now: number): void {
    for (const { feed, outlet } of this.views)
      if (feed && outlet.run !== feed.run) feed.askForKeyFrame(now);
  }

  onPictureLost(ssrc: number, now: number): void {
    this.views[ssrc - SSRC.video]?.feed?.askForKeyFrame(now);
  }

  onPacketsLost(ssrc: number, seqs: number[], now: number): void {
    const view = this.views[ssrc - SSRC.video];
    if (!view?.feed || view.outlet.run !== view.feed.run) return;
    const missing = [];
    for (const seq of seqs) {
      const sourceSeq = view.outlet.sourceSeqOf(seq);
      if (sourceSeq === undefined || !this.resends.take(1, RESENDS_PER_SECOND, now)) continue;
      const packet = view.feed.find(sourceSeq);
      if (!packet) {
        missing.push(sourceSeq);
        continue;
      }
      const bytes = asVideo(packet, PAYLOAD.camera + 1, 2);
      bytes.writeUInt16BE((view.resent = (view.resent + 1) & 0xffff), 2);
      bytes.writeInt32BE(view.outlet.timeOf(packet), 4);
      bytes.writeUInt32BE(SSRC.resent + view.feed.slot, 8);
      bytes.writeUInt16BE(seq, VIDEO_HEADER_BYTES);
      this.send(bytes, now);
    }
    view.feed.askAgainFor(missing, now);
  }

  private send(bytes: Buffer, now: number): void {
    bytes.writeUInt16BE(this.bandwidth.noteSent(bytes.length, now), TRANSPORT_SEQ_AT);
    this.sendPacket(bytes);
  }
}
