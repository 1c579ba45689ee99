/** The server's side of LVSP. Any number of Oprish processes may steer at once. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { performance } from 'node:perf_hooks';
import { CLOSE, frame, infoFrame, OP, proofOf, readInfo, type Info } from '@eludris/lvsp';
import { errorMessage } from '@eludris/todel';
import type { WebSocket } from 'ws';
import type { Seats } from './seats';
import { closeWith, readFrame, sendText } from './sockets';

const HEARTBEAT_MS = 5000;
const SILENCE_MS = 3 * HEARTBEAT_MS;
const LOAD_WINDOW_MS = 2000;
/** Up to this share of its time, the process counts as idle. */
const IDLE_LOAD = 0.3;

export class Control {
  private readonly clients = new Set<WebSocket>();
  private load = 0;
  private readonly measuring: NodeJS.Timeout;

  constructor(
    private readonly secret: string,
    private readonly url: string,
    private readonly seats: Seats,
  ) {
    seats.tell = (info) => this.clients.forEach((client) => sendText(client, infoFrame(info)));
    let last = performance.eventLoopUtilization();
    this.measuring = setInterval(() => {
      this.load = performance.eventLoopUtilization(last).utilization;
      last = performance.eventLoopUtilization();
    }, LOAD_WINDOW_MS).unref();
  }

  /** The lesser of its free seats and its free time. It is 0 only when no seat is free. */
  private get health(): number {
    return Math.min(this.seats.freeShare, Math.max(0.01, (1 - this.load) / (1 - IDLE_LOAD)));
  }

  accept(socket: WebSocket): void {
    const nonce = randomBytes(16).toString('hex');
    const silence = setTimeout(() => closeWith(socket, CLOSE.general, 'No heartbeat'), SILENCE_MS);
    socket.on('close', () => {
      clearTimeout(silence);
      this.clients.delete(socket);
    });
    socket.on('message', (text: Buffer) => {
      if (socket.readyState !== socket.OPEN) return;
      const payload = readFrame(text);
      if (!payload) return closeWith(socket, CLOSE.decode, 'That is not JSON');
      if (!this.clients.has(socket)) return this.identify(socket, nonce, payload);
      silence.refresh();
      try {
        this.receive(socket, payload);
      } catch (error) {
        closeWith(socket, CLOSE.general, errorMessage(error));
      }
    });
    sendText(socket, frame(OP.hello, { heartbeat_interval: HEARTBEAT_MS, nonce }));
  }

  stop(): void {
    clearInterval(this.measuring);
    for (const client of this.clients) closeWith(client, CLOSE.general, 'Stopping');
    this.clients.clear();
  }

  private identify(
    socket: WebSocket,
    nonce: string,
    { op, d }: { op?: unknown; d?: unknown },
  ): void {
    const { token } = Object(d) as { token?: unknown };
    const given = Buffer.from(typeof token === 'string' ? token.toLowerCase() : '');
    const wanted = Buffer.from(proofOf(this.secret, nonce));
    if (op !== OP.identify || given.length !== wanted.length || !timingSafeEqual(given, wanted))
      return closeWith(socket, CLOSE.authentication, 'Authentication failed');
    this.clients.add(socket);
    sendText(socket, frame(OP.ready, { health: this.health }));
    // Whatever it has missed follows from these, also who should have been removed meanwhile.
    for (const data of this.seats.occupied())
      sendText(socket, infoFrame({ type: 'VST_UPDATE', data }));
  }

  private receive(socket: WebSocket, { op, d }: { op?: unknown; d?: unknown }): void {
    if (op === OP.heartbeat)
      return sendText(socket, frame(OP.heartbeatAck, { health: this.health }));
    if (op !== OP.info) throw new Error('op must be 4 or 6');
    const answer = this.obey(readInfo(d));
    if (answer) sendText(socket, infoFrame(answer));
  }

  private obey({ type, data }: Info): Info | undefined {
    switch (type) {
      case 'CHANNEL_REQ':
        this.seats.configure(data);
        return { type: 'CHANNEL_ASSIGN', data: { channel_id: data.channel_id, url: this.url } };
      case 'CHANNEL_UPDATE':
        return void this.seats.configure(data);
      case 'CHANNEL_DESTROY':
        return void this.seats.destroy(data.channel_id, data.if_empty);
      case 'VST_CREATE':
      case 'VST_UPDATE':
        return this.seats.put(data)
          ? undefined
          : { type: 'VST_LEAVE', data: { session_id: data.session_id } };
      case 'VST_LEAVE':
        return void this.seats.remove(data.session_id, data.move_to);
      case 'CHANNEL_ASSIGN':
        throw new Error('Only a server sends CHANNEL_ASSIGN');
    }
  }
}
