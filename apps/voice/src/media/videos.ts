import type { VideoKind } from '@eludris/todel';
import { Feed } from './feed';
import { VIDEO_SLOTS, type Limits } from './layout';
import type { Peer } from './peer';
import { bitrateCap } from './rtcp';
import { startsKeyFrame, type RtpPacket } from './rtp';

/** The least bitrate that a slow viewer can bring a sender down to. With others watching, it is higher. */
const FLOOR = { forTwo: 100_000, forMore: 300_000 };

/** A call's cameras and screens, and who gets which. */
export class Videos {
  readonly slots = Array<Feed | undefined>(VIDEO_SLOTS).fill(undefined);
  /** Screens first, as a slow viewer gets only the first few. */
  private feeds: Feed[] = [];

  constructor(
    private readonly peers: Set<Peer>,
    private readonly limits: Limits,
    private readonly onChange: () => void,
  ) {}

  private get floor(): number {
    return this.peers.size > 2 ? FLOOR.forMore : FLOOR.forTwo;
  }

  /** Does nothing when the call has all the video that it may. */
  open(peer: Peer, kind: VideoKind): void {
    if (peer.feeds[kind] || this.feeds.length >= this.limits.videoSenders) return;
    const slot = this.slots.indexOf(undefined);
    this.slots[slot] = peer.feeds[kind] = new Feed(slot, kind, peer);
    this.changed();
  }

  close(peer: Peer, kind: VideoKind): void {
    const feed = peer.feeds[kind];
    if (!feed) return;
    this.slots[feed.slot] = peer.feeds[kind] = undefined;
    this.changed();
  }

  offerTo(peer: Peer): void {
    const wanted = peer.isWatching ? this.feeds.filter(({ sender }) => sender !== peer) : [];
    peer.notePaused(peer.viewer.choose(wanted, this.floor));
  }

  forward(feed: Feed, received: RtpPacket, now: number): void {
    const packet = feed.keep(received);
    if (!packet) return;
    const isKeyFrame = startsKeyFrame(packet);
    for (const { viewer } of this.peers) viewer.show(feed, packet, isKeyFrame, now);
  }

  /** Fits each viewer's videos to their link, and each sender's bitrate to its viewers. */
  review(now: number): void {
    if (this.feeds.length === 0) return;
    for (const feed of this.feeds) {
      feed.measure(now);
      feed.cap = this.limits.videoBitrate;
    }
    for (const peer of this.peers) {
      peer.viewer.bandwidth.review(this.floor, now);
      this.offerTo(peer);
      peer.viewer.askForMissingPictures(now);
    }
    for (const sender of new Set(this.feeds.map((feed) => feed.sender))) {
      const own = this.feeds.filter((feed) => feed.sender === sender && feed.run);
      const total = own.reduce((sum, { cap }) => sum + cap, 0);
      const ssrcs = own.map(({ run }) => run?.ssrc ?? 0);
      if (own.length > 0) sender.sendPacket(bitrateCap(total, ssrcs));
    }
  }

  private changed(): void {
    this.feeds = this.slots
      .filter((feed) => feed !== undefined)
      .sort((a, b) => Number(b.kind === 'screen') - Number(a.kind === 'screen'));
    this.onChange();
    for (const peer of this.peers) this.offerTo(peer);
  }
}
