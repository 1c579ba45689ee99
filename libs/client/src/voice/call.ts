import type {
  CallSlots,
  Id,
  MediaKind,
  OwnCallState,
  ServerSignal,
  VideoKind,
  VideoRefusal,
} from '@eludris/todel';
import { EludrisError } from '../errors';
import type { Api } from '../operations';
import { VoiceConnection, type Break } from './connection';

const RETRY_MS = { first: 200, most: 2000 };
const GIVE_UP_MS = 60_000;

export type CallStatus = 'connecting' | 'connected' | 'reconnecting' | 'ended';

export interface CallEnding {
  /**
   * `REFUSED`: by Oprish, and `error` says why. `UNREACHABLE`: the voice server's URL.
   * `BLOCKED`: its media port. `REMOVED`: by a moderator, a lost permission or another device.
   */
  reason: 'LEFT' | 'REFUSED' | Exclude<Break, 'MOVED'>;
  error?: Error;
}

type Wishes = Pick<OwnCallState, 'self_mute' | 'self_deaf' | 'watching'>;

export interface CallOptions extends Partial<Wishes> {
  /** False keeps a DM or a group from ringing. */
  ring?: boolean;
  /** Called whenever anything that the call shows has changed. */
  onChange?: (call: VoiceCall) => void;
  /** The server does not take, or no longer takes, a video that was given to `send`. */
  onRefused?: (kind: VideoKind, reason: VideoRefusal) => void;
  /** For a runtime without `RTCPeerConnection`, or to change its configuration. */
  createPeerConnection?: (configuration: RTCConfiguration) => RTCPeerConnection;
}

/** A call that follows moves, and joins again by itself when its server or the network fails. */
export class VoiceCall {
  status: CallStatus = 'connecting';
  ending: CallEnding | undefined;
  speaking: Id[] = [];
  private connection: VoiceConnection | undefined;
  private slots: CallSlots = { voices: [], videos: [] };
  private paused: number[] = [];
  private readonly tracks: Partial<Record<MediaKind, MediaStreamTrack | null>> = {};
  private readonly wishes: Wishes;
  private joining: Promise<void>;
  private retry: ReturnType<typeof setTimeout> | undefined;
  /** `offered` until the direct way has been found blocked. */
  private turn: 'none' | 'offered' | 'used' = 'none';
  private failures = 0;
  private brokenAt = 0;

  constructor(
    private readonly api: Api,
    public channelId: Id,
    private readonly options: CallOptions,
  ) {
    const { self_mute = false, self_deaf = false, watching = true } = options;
    this.wishes = { self_mute, self_deaf, watching };
    this.joining = this.join();
  }

  /** Play each track. A track passes from one person to another as the loudest change. */
  get voices(): { user_id: Id; track: MediaStreamTrack }[] {
    return this.slots.voices.flatMap((user_id, slot) => {
      const track = this.connection?.transceiver(`a${slot}`)?.receiver.track;
      return user_id !== null && track ? { user_id, track } : [];
    });
  }

  /** One's own are listed too, and carry nothing. One that `isPaused` does not fit through the link. */
  get videos(): { user_id: Id; kind: VideoKind; track: MediaStreamTrack; isPaused: boolean }[] {
    return this.slots.videos.flatMap((video, slot) => {
      const track = this.connection?.transceiver(`v${slot}`)?.receiver.track;
      return video && track ? { ...video, track, isPaused: this.paused.includes(slot) } : [];
    });
  }

  /** Starts sending a track, or with null stops. Stopping the track itself is up to the caller. */
  async send(kind: MediaKind, track: MediaStreamTrack | null): Promise<void> {
    this.tracks[kind] = track;
    if (this.status !== 'connected') return;
    if (kind !== 'microphone')
      this.connection?.send({ op: 'STATE', d: { [kind]: track !== null } });
    await this.attach(kind);
  }

  set(changes: Partial<Wishes>): void {
    Object.assign(this.wishes, changes);
    if (this.status === 'connected') this.connection?.send({ op: 'STATE', d: changes });
  }

  async leave(): Promise<void> {
    if (this.status === 'ended') return this.joining;
    this.end({ reason: 'LEFT' });
    return this.giveSeatBack();
  }

  /** Should it fail, the seat expires. */
  private giveSeatBack(): Promise<void> {
    const leave = () => this.api.leaveVoice({ channelId: this.channelId }).catch(() => undefined);
    return (this.joining = this.joining.then(leave));
  }

  private async join(): Promise<void> {
    const { self_mute, self_deaf } = this.wishes;
    const ring = this.status === 'connecting' && this.options.ring !== false;
    try {
      const ticket = await this.api.joinVoice({
        channelId: this.channelId,
        body: { self_mute, self_deaf, ring },
      });
      if (this.ending) return;
      this.turn = !ticket.ice_servers ? 'none' : this.turn === 'used' ? 'used' : 'offered';
      this.connection = new VoiceConnection({
        ticket,
        viaTurn: this.turn === 'used',
        createPeerConnection:
          this.options.createPeerConnection ??
          ((configuration) => new RTCPeerConnection(configuration)),
        onSignal: (signal) => this.receive(signal),
        onConnected: () => this.onConnected(),
        onBreak: (cause, detail) => this.onBreak(cause, detail),
      });
    } catch (error) {
      if (this.ending) return;
      const isPassing =
        error instanceof EludrisError && (error.status >= 500 || [0, 429].includes(error.status));
      if (!(isPassing && this.status === 'reconnecting' && this.tryAgain()))
        this.end({ reason: 'REFUSED', error: error as Error });
    }
  }

  private async attach(kind: MediaKind): Promise<void> {
    const { connection } = this;
    await connection
      ?.transceiver(kind)
      ?.sender.replaceTrack(this.tracks[kind] ?? null)
      .catch((error: unknown) => {
        if (connection === this.connection) throw error;
      });
  }

  private onConnected(): void {
    const { camera, screen } = this.tracks;
    this.failures = 0;
    this.status = 'connected';
    this.connection?.send({
      op: 'STATE',
      d: { ...this.wishes, camera: !!camera, screen: !!screen },
    });
    for (const kind of ['microphone', 'camera', 'screen'] as const) void this.attach(kind);
    this.options.onChange?.(this);
  }

  private receive(signal: ServerSignal): void {
    if (signal.op === 'SLOTS') this.slots = signal.d;
    else if (signal.op === 'SPEAKING') this.speaking = signal.d.user_ids;
    else if (signal.op === 'PAUSED') this.paused = signal.d.slots;
    else if (signal.op === 'MOVE') this.channelId = signal.d.channel_id;
    else if (signal.op === 'BITRATE') this.limitVoice(signal.d.bitrate);
    else if (signal.op === 'REFUSED') {
      this.tracks[signal.d.kind] = null;
      void this.attach(signal.d.kind);
      this.options.onRefused?.(signal.d.kind, signal.d.reason);
    } else return;
    this.options.onChange?.(this);
  }

  private limitVoice(maxBitrate: number): void {
    const sender = this.connection?.transceiver('microphone')?.sender;
    const parameters = sender?.getParameters();
    for (const encoding of parameters?.encodings ?? []) encoding.maxBitrate = maxBitrate;
    if (parameters) sender?.setParameters(parameters).catch(() => undefined);
  }

  private onBreak(cause: Break, detail?: string): void {
    this.drop();
    if (cause === 'REMOVED') return this.end({ reason: cause });
    if (cause === 'BLOCKED' && this.turn !== 'none') {
      this.turn = this.turn === 'used' ? 'offered' : 'used';
      if (this.turn === 'used') return void (this.joining = this.join());
    }
    // A first attempt that is blocked would be so again, and its user is waiting to hear.
    const mayPass =
      cause === 'MOVED' ||
      cause === 'LOST' ||
      (cause !== 'REJECTED' && this.status !== 'connecting');
    if (mayPass && this.tryAgain()) return;
    this.end({
      reason: cause === 'MOVED' ? 'LOST' : cause,
      error: detail ? new Error(detail) : undefined,
    });
    void this.giveSeatBack();
  }

  private tryAgain(): boolean {
    if (this.failures === 0) this.brokenAt = Date.now();
    if (Date.now() - this.brokenAt > GIVE_UP_MS) return false;
    const pause = Math.min(RETRY_MS.most, RETRY_MS.first * 2 ** this.failures++);
    this.retry = setTimeout(
      () => void (this.joining = this.join()),
      pause * (0.5 + Math.random() / 2),
    );
    this.status = 'reconnecting';
    this.options.onChange?.(this);
    return true;
  }

  private drop(): void {
    this.connection?.close();
    this.connection = undefined;
    this.slots = { voices: [], videos: [] };
    this.speaking = [];
    this.paused = [];
  }

  private end(ending: CallEnding): void {
    clearTimeout(this.retry);
    this.drop();
    this.status = 'ended';
    this.ending = ending;
    this.options.onChange?.(this);
  }
}
