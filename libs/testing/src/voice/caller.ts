import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import type { VoiceTicket } from '@eludris/todel';
import { WebSocket } from 'ws';
import type { HttpClient } from '../http-client';
import { ok } from '../user';
import { Changes } from '../waiting';
import { answerOffer, rtpPacket, type MediaEnd } from './media-end';

interface Signal {
  op: string;
  d: Record<string, unknown>;
}

/** A voice client that follows docs/voice-protocol.md, and obeys nothing that it is told. */
export class Caller {
  readonly signals: Signal[] = [];
  /** Every RTP packet, and every RTCP packet. */
  readonly packets: Buffer[] = [];
  readonly reports: Buffer[] = [];
  media: MediaEnd | undefined;
  /** In place of keeping the packets. */
  onPacket: ((bytes: Buffer) => void) | undefined;
  private closeFrame: { code: number; reason: string } | undefined;
  private readonly changes = new Changes();
  private readonly ssrc = randomInt(2 ** 31);
  private seq = randomInt(2 ** 15);

  private constructor(readonly socket: WebSocket) {
    socket.on('error', () => undefined);
    socket.on('message', (text: Buffer) => {
      this.signals.push(JSON.parse(text.toString()) as Signal);
      this.changes.notify();
    });
    socket.on('close', (code, reason) => {
      this.closeFrame = { code, reason: reason.toString() };
      this.media?.close();
      this.changes.notify();
    });
  }

  /** Opens the socket, and says nothing. */
  static async open(url: string): Promise<Caller> {
    const caller = new Caller(new WebSocket(url));
    await once(caller.socket, 'open');
    return caller;
  }

  /** Resolves once media flows. */
  static async connect({ url, token }: VoiceTicket): Promise<Caller> {
    const caller = await Caller.open(url);
    caller.send('JOIN', { token });
    const { sdp } = await caller.signal('OFFER');
    const media = (caller.media = await answerOffer(sdp as string, (bytes) => caller.take(bytes)));
    caller.send('ANSWER', { sdp: media.description });
    const { candidates } = await caller.signal('CANDIDATES');
    media.addCandidate((candidates as string[])[0] ?? '');
    await caller.signal('SLOTS');
    await media.opened;
    return caller;
  }

  static join = async (user: HttpClient, channelId: number): Promise<Caller> =>
    Caller.connect(await ok(user.post(`/channels/${channelId}/voice`)));

  /** What the voices that it has received have said. */
  get heard(): string[] {
    return this.packets
      .filter((bytes) => bytes[1] === 111)
      .map((bytes) => bytes.toString('utf8', 12));
  }

  send(op: string, d?: object): void {
    this.socket.send(JSON.stringify({ op, d }));
  }

  /** Sends the text in place of 20 ms of sound. */
  say(text: string | Buffer, level = 20): void {
    this.media?.send(rtpPacket({ ssrc: this.ssrc, seq: this.seq++, level }, Buffer.from(text)));
  }

  /** Says the text again and again, as a microphone would, until the other has heard it. */
  async reach(other: Caller, text: string, level?: number): Promise<void> {
    const timer = setInterval(() => this.say(text, level), 20);
    await other
      .until(() => other.heard.includes(text) || undefined, text)
      .finally(() => clearInterval(timer));
  }

  /** The latest signal with this op, once that passes the test. */
  signal(op: string, passes: (d: Signal['d']) => boolean = () => true): Promise<Signal['d']> {
    return this.until(() => {
      const latest = this.signals.findLast((signal) => signal.op === op)?.d;
      return latest && passes(latest) ? latest : undefined;
    }, op);
  }

  until<Value>(look: () => Value | undefined, what: string): Promise<Value> {
    return this.changes.until(
      () => {
        const value = look();
        if (value === undefined && this.closeFrame)
          throw new Error(`Closed before ${what}: ${JSON.stringify(this.closeFrame)}`);
        return value;
      },
      () => what,
    );
  }

  closed(): Promise<{ code: number; reason: string }> {
    return this.changes.until(
      () => this.closeFrame,
      () => 'the call to close',
    );
  }

  hangUp(): Promise<unknown> {
    this.socket.close();
    return this.closed();
  }

  private take(bytes: Buffer): void {
    if (this.onPacket) return this.onPacket(bytes);
    (((bytes[1] ?? 0) & 0x60) === 0x40 ? this.reports : this.packets).push(bytes);
    this.changes.notify();
  }
}
