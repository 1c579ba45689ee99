import type { OwnCallState, ServerSignal, VideoKind } from '@eludris/todel';
import { Allowance } from '../allowance';
import { MAX_PACKET_BYTES } from '../network/framing';
import type { Seat } from '../seat';
import type { Feed } from './feed';
import { Intake } from './intake';
import { PAYLOAD, SSRC, VOICE_SLOTS } from './layout';
import { Outlet } from './outlet';
import type { Room } from './room';
import { readRtcp } from './rtcp';
import { isRtcp, readRtp, repeatedIn, type RtpPacket } from './rtp';
import { voiceOf, type Voice } from './speakers';
import { Viewer } from './viewer';

const PACKETS_PER_SECOND = 3000;
const RTCP_PER_SECOND = 200;
/** SRTP keeps a record of each for good, and searches them for every packet. */
const MAX_SSRCS = 64;

const VIDEO_KINDS = ['camera', 'screen'] as const;

interface Wires {
  sendPacket: (bytes: Buffer) => void;
  sendSignal: (text: string) => void;
  onFlood: (what: string) => void;
}

/** One client's media. What its seat may not send or hear stops here. */
export class Peer {
  readonly userId: number;
  readonly sendPacket: Wires['sendPacket'];
  readonly sendSignal: Wires['sendSignal'];
  readonly voice: Voice<Peer> = voiceOf(this);
  readonly feeds: Partial<Record<VideoKind, Feed>> = {};
  readonly intake: Intake;
  readonly viewer: Viewer;
  isWatching = true;
  private isHeard = false;
  private hears = false;
  private isIn = false;
  private pausedSlots = '';
  private readonly wanted = { camera: false, screen: false };
  private readonly voices = Array.from(
    { length: VOICE_SLOTS },
    (_, slot) => new Outlet(SSRC.voice + slot, 48),
  );
  private readonly ssrcs = new Set<number>();
  private readonly packets = new Allowance(3);
  private readonly reports = new Allowance(2);

  constructor(
    private readonly seat: Seat,
    private readonly room: Room,
    private readonly wires: Wires,
  ) {
    this.userId = Number(seat.state.user_id);
    this.sendPacket = wires.sendPacket;
    this.sendSignal = wires.sendSignal;
    this.intake = new Intake(wires.sendPacket);
    this.viewer = new Viewer(wires.sendPacket);
  }

  /** Once its media flows. */
  enter(): void {
    this.isIn = true;
    this.room.add(this);
    this.applyState();
  }

  leave(): void {
    if (this.isIn) this.room.remove(this);
    this.isIn = false;
  }

  signal(signal: ServerSignal): void {
    this.sendSignal(JSON.stringify(signal));
  }

  /** Brings its media into line with its seat's rights and its client's wishes. */
  applyState(changes: Partial<OwnCallState> = {}): void {
    const { seat, room } = this;
    const { self_mute = seat.own.self_mute, self_deaf = seat.own.self_deaf } = changes;
    const { mute, deaf, suppress } = seat.state;
    this.isHeard = !(mute || suppress || self_mute);
    this.hears = !(deaf || self_deaf);
    if (!this.isHeard) room.speakers.release(this.voice);
    if (!this.hears) for (const outlet of this.voices) outlet.run = undefined;

    const wasWatching = this.isWatching;
    this.isWatching = changes.watching ?? wasWatching;
    for (const kind of VIDEO_KINDS) this.wanted[kind] = changes[kind] ?? this.wanted[kind];
    if (this.isIn) for (const kind of VIDEO_KINDS) this.settleFeed(kind);
    if (this.isIn && this.isWatching !== wasWatching) room.videos.offerTo(this);
    seat.setOwn({ self_mute, self_deaf, camera: !!this.feeds.camera, screen: !!this.feeds.screen });
  }

  notePaused(slots: number[]): void {
    if (slots.join() === this.pausedSlots) return;
    this.pausedSlots = slots.join();
    this.signal({ op: 'PAUSED', d: { slots } });
  }

  play(bytes: Buffer, packet: RtpPacket, turn: { slot: number }, now: number): void {
    if (this.hears && this.voices[turn.slot]?.stamp(bytes, packet, turn, now))
      this.sendPacket(bytes);
  }

  receive(bytes: Buffer): void {
    const now = performance.now();
    if (!this.packets.take(1, PACKETS_PER_SECOND, now))
      return this.wires.onFlood('Too many packets');
    const ssrcAt = isRtcp(bytes) ? 4 : 8;
    if (bytes.length < ssrcAt + 4) return;
    if (this.ssrcs.add(bytes.readInt32BE(ssrcAt)).size > MAX_SSRCS)
      return this.wires.onFlood('Too many SSRCs');
    if (!this.isIn || bytes.length > MAX_PACKET_BYTES) return;
    if (isRtcp(bytes)) return this.receiveRtcp(bytes, now);

    const packet = readRtp(bytes);
    if (packet?.type === PAYLOAD.opus) this.receiveVoice(packet, now);
    else if (packet) this.receiveVideo(packet, now);
  }

  private settleFeed(kind: VideoKind): void {
    const { videos } = this.room;
    const isAllowed = !this.seat.state.suppress_video;
    if (this.wanted[kind] && isAllowed) videos.open(this, kind);
    else videos.close(this, kind);
    if (!this.wanted[kind] || this.feeds[kind]) return;
    this.wanted[kind] = false;
    this.signal({ op: 'REFUSED', d: { kind, reason: isAllowed ? 'FULL' : 'FORBIDDEN' } });
  }

  private receiveVoice(packet: RtpPacket, now: number): void {
    const { room, intake } = this;
    if (intake.notePacket('microphone', packet)) room.speakers.release(this.voice);
    if (this.isHeard && intake.isWithin(room.limits, 'microphone', packet, now))
      room.forwardVoice(this, packet, now);
  }

  private receiveVideo(received: RtpPacket, now: number): void {
    const { room, intake } = this;
    const kind = VIDEO_KINDS.find((each) => PAYLOAD[each] === (received.type & ~1));
    if (!kind) return;
    intake.noteArrival(received, now);
    const feed = this.feeds[kind];
    const isRepeat = received.type !== PAYLOAD[kind];
    if (!isRepeat) {
      intake.notePacket(kind, received);
      if (feed?.run?.ssrc !== received.ssrc) feed?.startRun(received.ssrc);
    }
    const packet = isRepeat ? repeatedIn(received) : received;
    if (feed && packet && intake.isWithin(room.limits, kind, packet, now))
      room.videos.forward(feed, packet, now);
  }

  private receiveRtcp(bytes: Buffer, now: number): void {
    if (!this.reports.take(1, RTCP_PER_SECOND, now)) return;
    for (const feedback of readRtcp(bytes)) {
      if (feedback.type === 'sent') this.intake.noteSenderReport(feedback.ssrc, feedback.time, now);
      else if (feedback.type === 'lost')
        this.viewer.onPacketsLost(feedback.ssrc, feedback.seqs, now);
      else if (feedback.type === 'keyFrame') this.viewer.onPictureLost(feedback.ssrc, now);
      else this.viewer.bandwidth.noteArrivals(feedback.arrivals);
    }
  }
}
