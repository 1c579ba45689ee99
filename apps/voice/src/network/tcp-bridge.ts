/** The engine takes no TCP, so each such connection gets a UDP socket that leads to our own media port. */
import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { isIPv6, type Socket } from 'node:net';
import type { VoiceHosting } from '@eludris/config';
import { addresseeOf, framed, Unframer } from './framing';

/** A client tries from each of its networks to each of our addresses. */
const MAX_PER_PEER = 16;
const OPENING_MS = 5000;
/** Past this, packets are dropped as UDP would, since late media is of no use. */
const MAX_UNSENT_BYTES = 64_000;

export class TcpBridge {
  private readonly byUser = new Map<string, Set<Socket>>();
  private readonly host: string;

  constructor(private readonly hosting: VoiceHosting) {
    this.host = ['0.0.0.0', '::'].includes(hosting.host) ? '127.0.0.1' : hosting.host;
  }

  /** Lets connections in for one ICE user name, until the function that it gives is called. */
  expect(ufrag: string): () => void {
    const sockets = new Set<Socket>();
    this.byUser.set(ufrag, sockets);
    return () => {
      this.byUser.delete(ufrag);
      for (const socket of sockets) socket.destroy();
    };
  }

  accept(socket: Socket): void {
    const unframer = new Unframer();
    const opening = setTimeout(() => socket.destroy(), OPENING_MS);
    let inner: UdpSocket | undefined;
    socket.on('close', () => clearTimeout(opening));
    socket.on('data', (chunk: Buffer) => {
      const packets = unframer.take(chunk);
      if (!packets) return void socket.destroy();
      for (const packet of packets) {
        clearTimeout(opening);
        inner ??= this.open(socket, packet);
        if (!inner) return void socket.destroy();
        inner.send(packet, this.hosting.port, this.host);
      }
    });
  }

  private open(socket: Socket, first: Buffer): UdpSocket | undefined {
    const siblings = this.byUser.get(addresseeOf(first) ?? '');
    if (!siblings || siblings.size >= MAX_PER_PEER) return undefined;
    siblings.add(socket);
    const inner = createSocket(isIPv6(this.host) ? 'udp6' : 'udp4').bind(0, this.host);
    inner.on('error', () => socket.destroy());
    inner.on('message', (packet, { port }) => {
      if (port === this.hosting.port && socket.writableLength < MAX_UNSENT_BYTES)
        socket.write(framed(packet));
    });
    socket.on('close', () => {
      siblings.delete(socket);
      inner.close();
    });
    return inner;
  }
}
