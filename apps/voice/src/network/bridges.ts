/** Media that the engine cannot take as it comes gets a UDP socket here, which leads to our own media port. */
import { createSocket } from 'node:dgram';
import { isIPv6 } from 'node:net';
import type { VoiceHosting } from '@eludris/config';
import type { Credentials } from '../signalling/sdp';
import { addresseeOf, isSignedWith, mendTieBreaker } from './stun';

/** A client tries from each of its networks to each of our addresses. */
const MAX_PER_PEER = 16;

export interface Bridge {
  send(packet: Buffer): void;
  close: () => void;
}

export class Bridges {
  private readonly peers = new Map<string, { password: string; open: Set<Bridge> }>();
  private readonly host: string;

  constructor(private readonly hosting: VoiceHosting) {
    this.host = ['0.0.0.0', '::'].includes(hosting.host) ? '127.0.0.1' : hosting.host;
  }

  /** Lets one peer in, until the function that it gives is called. */
  expect({ ufrag, password }: Credentials): () => void {
    const open = new Set<Bridge>();
    this.peers.set(ufrag, { password, open });
    return () => {
      this.peers.delete(ufrag);
      for (const bridge of open) bridge.close();
    };
  }

  /** Nothing, unless `first` is a connectivity check from a peer that we expect. */
  open(
    first: Buffer,
    onPacket: (packet: Buffer) => void,
    onClosed: () => void,
  ): Bridge | undefined {
    const peer = this.peers.get(addresseeOf(first) ?? '');
    if (!peer || peer.open.size >= MAX_PER_PEER || !isSignedWith(first, peer.password))
      return undefined;
    const { port } = this.hosting;
    const inner = createSocket(isIPv6(this.host) ? 'udp6' : 'udp4').bind(0, this.host);
    const bridge: Bridge = {
      send: (packet) => {
        mendTieBreaker(packet, peer.password);
        if (peer.open.has(bridge)) inner.send(packet, port, this.host);
      },
      close() {
        if (!peer.open.delete(bridge)) return;
        inner.close();
        onClosed();
      },
    };
    inner
      .on('error', bridge.close)
      .on('message', (packet, from) => from.port === port && onPacket(packet));
    peer.open.add(bridge);
    return bridge;
  }
}
