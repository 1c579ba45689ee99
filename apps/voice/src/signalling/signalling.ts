import type { Logger } from '@eludris/config';
import { errorMessage, VOICE_CLOSE, type ClientSignal, type ServerSignal } from '@eludris/todel';
import type { WebSocket } from 'ws';
import { Allowance } from '../allowance';
import { Peer } from '../media/peer';
import type { Bridges } from '../network/bridges';
import type { Candidates } from '../network/candidates';
import type { Engine, MediaLink } from '../network/engine';
import type { Occupant, Seat } from '../seat';
import type { Seats } from '../seats';
import { closeWith, sendText } from '../sockets';
import { offerFor, readCredentials } from './sdp';
import { readSignal } from './signals';

const JOIN_MS = 5000;
const CONNECT_MS = 20_000;
const PING_MS = 2000;
/** The engine notices a dead peer only after 30 s. */
const MAX_MISSED_PINGS = 5;
const SIGNALS_PER_SECOND = 10;
const GOING_AWAY = 1001;

interface Parts {
  seats: Seats;
  engine: Engine;
  bridges: Bridges;
  candidates: Candidates;
  log: Logger;
}

/** One client, from its token to its end. Whatever it does wrong ends it alone. */
class Session implements Occupant {
  private joined: { seat: Seat; peer: Peer; link: MediaLink; endBridges: () => void } | undefined;
  private hasAnswered = false;
  private isOver = false;
  private missedPings = 0;
  private deadline: NodeJS.Timeout;
  private readonly pinging = setInterval(() => this.ping(), PING_MS);
  private readonly signals = new Allowance(5);

  constructor(
    private readonly socket: WebSocket,
    private readonly parts: Parts,
  ) {
    this.deadline = setTimeout(() => this.end(VOICE_CLOSE.timedOut, 'No JOIN came'), JOIN_MS);
    socket.on('pong', () => (this.missedPings = 0));
    socket.on('close', () => this.end(VOICE_CLOSE.failed, ''));
    socket.on('message', (text: Buffer) => {
      if (this.isOver) return;
      if (!this.signals.take(1, SIGNALS_PER_SECOND, performance.now()))
        return this.end(VOICE_CLOSE.flooding, 'Too many signals');
      try {
        this.receive(readSignal(text));
      } catch (error) {
        this.end(VOICE_CLOSE.malformed, errorMessage(error));
      }
    });
  }

  onRights(): void {
    this.joined?.peer.applyState();
  }

  onEvicted(moveTo?: string): void {
    if (moveTo === undefined) return this.end(VOICE_CLOSE.removed, 'Removed from the call');
    this.send({ op: 'MOVE', d: { channel_id: Number(moveTo) } });
    this.end(VOICE_CLOSE.moved, 'Moved');
  }

  onStop(): void {
    this.end(GOING_AWAY, 'The server is stopping');
  }

  private send(signal: ServerSignal): void {
    sendText(this.socket, JSON.stringify(signal));
  }

  private ping(): void {
    if (++this.missedPings > MAX_MISSED_PINGS)
      return this.end(VOICE_CLOSE.timedOut, 'No pong came');
    // A page cannot see the socket's own pings.
    if (this.joined) this.send({ op: 'PING' });
    this.socket.ping();
  }

  private receive({ op, d }: ClientSignal): void {
    if (op === 'JOIN') return this.join(d.token);
    if (!this.joined) throw new Error('JOIN must come first');
    if (op === 'STATE') this.joined.peer.applyState(d);
    else this.answer(this.joined.link, d.sdp);
  }

  private join(token: string): void {
    const { seats, engine, bridges } = this.parts;
    if (this.joined) throw new Error('JOIN comes only once');
    const seat = seats.claim(token);
    if (!seat) return this.end(VOICE_CLOSE.badToken, 'The token is unknown, used or expired');
    let link: MediaLink;
    try {
      link = engine.open({
        onOpen: () => {
          clearTimeout(this.deadline);
          this.guarded(() => peer.enter());
        },
        onPacket: (bytes) => this.guarded(() => peer.receive(bytes)),
        onClosed: () => this.end(VOICE_CLOSE.failed, 'The media connection broke'),
      });
    } catch (error) {
      seats.vacate(seat);
      return this.fail(error);
    }
    const room = seats.roomOf(seat.state.channel_id);
    const peer = new Peer(seat, room, {
      sendPacket: (bytes) => link.send(bytes),
      sendSignal: (text) => sendText(this.socket, text),
      onFlood: (what) => this.end(VOICE_CLOSE.flooding, what),
    });
    seat.occupant = this;
    this.joined = { seat, peer, link, endBridges: bridges.expect(link.credentials) };
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.end(VOICE_CLOSE.timedOut, 'No media came'), CONNECT_MS);
    this.send({ op: 'OFFER', d: { sdp: offerFor(link.credentials, room.limits) } });
  }

  private answer(link: MediaLink, sdp: string): void {
    if (this.hasAnswered) throw new Error('ANSWER comes only once');
    this.hasAnswered = true;
    link.connect(readCredentials(sdp));
    // Only now: a handshake that starts before the engine has the answer can fail.
    this.parts.candidates.list().then(
      (d) => this.send({ op: 'CANDIDATES', d }),
      (error: unknown) => this.fail(error),
    );
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.parts.log.error({ err: error }, 'A voice connection failed');
    this.end(VOICE_CLOSE.failed, 'The voice server failed');
  }

  private end(code: number, reason: string): void {
    if (this.isOver) return;
    this.isOver = true;
    clearTimeout(this.deadline);
    clearInterval(this.pinging);
    closeWith(this.socket, code, reason);
    if (!this.joined) return;
    const { seat, peer, link, endBridges } = this.joined;
    peer.leave();
    link.close();
    endBridges();
    this.parts.seats.vacate(seat);
  }
}

export const serveSignalling = (socket: WebSocket, parts: Parts): void =>
  void new Session(socket, parts);
