import type { Logger } from '@eludris/config';
import type { ChannelInfo } from '@eludris/lvsp';
import type { ServerSignal } from '@eludris/todel';
import { VIDEO_SLOTS, type Limits } from './layout';
import type { Peer } from './peer';
import { asVoice, type RtpPacket } from './rtp';
import { Speakers } from './speakers';
import { Videos } from './videos';

const TICK_MS = 100;
const TICKS_PER_REVIEW = 5;
const TICKS_PER_REPORT = 10;

const within = (value: number, min: number, max: number): number =>
  Math.max(min, Math.min(max, value));

/** The media of one call. */
export class Room {
  readonly limits: Limits = { bitrate: 48_000, videoBitrate: 2_000_000, videoSenders: VIDEO_SLOTS };
  private readonly peers = new Set<Peer>();
  readonly speakers = new Speakers<Peer>(() => this.broadcast(this.slots));
  readonly videos = new Videos(this.peers, this.limits, () => this.broadcast(this.slots));
  private speaking: number[] = [];
  private timer: NodeJS.Timeout | undefined;
  private ticks = 0;

  constructor(private readonly log: Logger) {}

  private get slots(): ServerSignal {
    const voices = this.speakers.slots.map((voice) => voice?.owner.userId ?? null);
    const videos = this.videos.slots.map((feed) =>
      feed ? { user_id: feed.sender.userId, kind: feed.kind } : null,
    );
    return { op: 'SLOTS', d: { voices, videos } };
  }

  configure(channel: ChannelInfo): void {
    const { limits } = this;
    const bitrate = within(channel.bitrate ?? limits.bitrate, 8000, 256_000);
    if (bitrate !== limits.bitrate) this.broadcast({ op: 'BITRATE', d: { bitrate } });
    limits.bitrate = bitrate;
    limits.videoBitrate = within(channel.video_bitrate ?? limits.videoBitrate, 300_000, 8_000_000);
    limits.videoSenders = within(channel.video_senders ?? limits.videoSenders, 0, VIDEO_SLOTS);
  }

  add(peer: Peer): void {
    this.speakers.fitTo(this.peers.size + 1);
    this.peers.add(peer);
    peer.signal(this.slots);
    peer.signal({ op: 'SPEAKING', d: { user_ids: this.speaking } });
    this.videos.offerTo(peer);
    this.timer ??= setInterval(() => {
      try {
        this.tick(performance.now());
      } catch (error) {
        this.log.error({ err: error }, 'A call could not be kept up');
      }
    }, TICK_MS);
  }

  remove(peer: Peer): void {
    this.peers.delete(peer);
    this.speakers.release(peer.voice);
    this.speakers.fitTo(this.peers.size);
    this.videos.close(peer, 'camera');
    this.videos.close(peer, 'screen');
    if (this.peers.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
    this.speaking = [];
  }

  forwardVoice(sender: Peer, packet: RtpPacket, now: number): void {
    this.speakers.hear(sender.voice, packet.level, now);
    const { turn } = sender.voice;
    if (!turn) return;
    const bytes = asVoice(packet);
    for (const peer of this.peers) if (peer !== sender) peer.play(bytes, packet, turn, now);
  }

  private broadcast(signal: ServerSignal): void {
    const text = JSON.stringify(signal);
    for (const peer of this.peers) peer.sendSignal(text);
  }

  private tick(now: number): void {
    const speaking = this.speakers.speaking(now).map(({ userId }) => userId);
    if (speaking.join() !== this.speaking.join())
      this.broadcast({ op: 'SPEAKING', d: { user_ids: (this.speaking = speaking) } });
    this.ticks++;
    for (const { intake } of this.peers) {
      intake.reportArrivals();
      if (this.ticks % TICKS_PER_REPORT === 0) intake.reportReception(now);
    }
    if (this.ticks % TICKS_PER_REVIEW === 0) this.videos.review(now);
  }
}
