import {
  VOICE_CLOSE,
  type ClientSignal,
  type MediaKind,
  type ServerSignal,
  type VoiceTicket,
} from '@eludris/todel';
import { socketClass } from '../gateway';

/** The server pings every 2 s. */
const SILENCE_MS = 5000;
const OPENING_MS = 10_000;
const MEDIA_MS = { lastResort: 12_000, beforeTurn: 4000 };
/** A network that drops out for less than this costs no new connection. */
const LAPSE_MS = 2000;

const KINDS: MediaKind[] = ['microphone', 'camera', 'screen'];

export type Break = 'UNREACHABLE' | 'BLOCKED' | 'LOST' | 'REMOVED' | 'MOVED' | 'REJECTED';

const BREAKS: Record<number, Break | undefined> = {
  // Asking for a seat again tells why.
  [VOICE_CLOSE.badToken]: 'LOST',
  [VOICE_CLOSE.removed]: 'REMOVED',
  [VOICE_CLOSE.moved]: 'MOVED',
  [VOICE_CLOSE.malformed]: 'REJECTED',
  [VOICE_CLOSE.flooding]: 'REJECTED',
};

export interface ConnectionOptions {
  ticket: VoiceTicket;
  /** Never both ways at once: the server could settle on a path that only works in one direction. */
  viaTurn: boolean;
  createPeerConnection: (configuration: RTCConfiguration) => RTCPeerConnection;
  onSignal: (signal: ServerSignal) => void;
  onConnected: () => void;
  /** Called at most once, and never after `close`. */
  onBreak: (cause: Break, detail?: string) => void;
}

/** One token's worth of a call: a WebSocket and a peer connection. */
export class VoiceConnection {
  private readonly peer: RTCPeerConnection;
  private socket: WebSocket | undefined;
  private silence: ReturnType<typeof setTimeout> | undefined;
  private mediaDeadline: ReturnType<typeof setTimeout> | undefined;
  /** Signals are dealt with in order, though some take time. */
  private queue = Promise.resolve();
  private progress: 'UNREACHABLE' | 'BLOCKED' | 'LOST' = 'UNREACHABLE';
  private isClosed = false;

  constructor(private readonly options: ConnectionOptions) {
    this.peer = options.createPeerConnection({
      bundlePolicy: 'max-bundle',
      ...(options.viaTurn && {
        iceServers: options.ticket.ice_servers,
        iceTransportPolicy: 'relay',
      }),
    });
    this.peer.onconnectionstatechange = () => this.noteState(this.peer.connectionState);
    this.open().catch(() => this.break('UNREACHABLE'));
  }

  send(signal: ClientSignal): void {
    if (this.socket?.readyState === 1) this.socket.send(JSON.stringify(signal));
  }

  /** By the `mid` of its section in the offer. */
  transceiver(mid: string): RTCRtpTransceiver | undefined {
    return this.peer.getTransceivers().find((each) => each.mid === mid);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.silence);
    clearTimeout(this.mediaDeadline);
    this.socket?.close();
    this.peer.close();
  }

  private async open(): Promise<void> {
    const Socket = await socketClass();
    if (this.isClosed) return;
    const { url, token } = this.options.ticket;
    const socket = (this.socket = new Socket(url));
    this.expectSignal(OPENING_MS);
    socket.onerror = () => undefined;
    socket.onopen = () => this.send({ op: 'JOIN', d: { token } });
    socket.onclose = ({ code, reason }) =>
      this.inOrder(() =>
        this.break(BREAKS[code] ?? (this.progress === 'BLOCKED' ? 'LOST' : this.progress), reason),
      );
    socket.onmessage = ({ data }) => {
      this.expectSignal(SILENCE_MS);
      this.inOrder(() => this.receive(JSON.parse(data as string) as ServerSignal));
    };
  }

  private inOrder(step: () => void | Promise<void>): void {
    this.queue = this.queue
      .then(() => (this.isClosed ? undefined : step()))
      .catch((error: unknown) => this.break('REJECTED', String(error)));
  }

  private expectSignal(withinMs: number): void {
    clearTimeout(this.silence);
    if (!this.isClosed)
      this.silence = setTimeout(
        () => this.break(this.progress === 'BLOCKED' ? 'LOST' : this.progress),
        withinMs,
      );
  }

  private async receive(signal: ServerSignal): Promise<void> {
    const { peer } = this;
    if (signal.op === 'OFFER') {
      this.progress = 'BLOCKED';
      await peer.setRemoteDescription({ type: 'offer', sdp: signal.d.sdp });
      for (const each of peer.getTransceivers())
        if (KINDS.some((kind) => kind === each.mid)) each.direction = 'sendonly';
      await peer.setLocalDescription(await peer.createAnswer());
      this.send({ op: 'ANSWER', d: { sdp: peer.localDescription?.sdp ?? '' } });
    } else if (signal.op === 'CANDIDATES') {
      const { viaTurn, ticket } = this.options;
      const patience = ticket.ice_servers && !viaTurn ? MEDIA_MS.beforeTurn : MEDIA_MS.lastResort;
      this.mediaDeadline = setTimeout(() => this.break(this.progress), patience);
      for (const candidate of (viaTurn && signal.d.for_turn) || signal.d.candidates)
        await peer.addIceCandidate({ candidate, sdpMid: 'microphone' }).catch(() => undefined);
    } else this.options.onSignal(signal);
  }

  private noteState(state: RTCPeerConnectionState): void {
    if (state === 'failed') this.break(this.progress);
    if (state === 'disconnected' && this.progress === 'LOST')
      this.mediaDeadline = setTimeout(() => this.break('LOST'), LAPSE_MS);
    if (state !== 'connected' || this.isClosed) return;
    clearTimeout(this.mediaDeadline);
    this.progress = 'LOST';
    this.options.onConnected();
  }

  private break(cause: Break, detail?: string): void {
    if (this.isClosed) return;
    this.close();
    this.options.onBreak(cause, detail);
  }
}
