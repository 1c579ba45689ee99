import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { onCleanUp } from '../cleanup';

/** As much as a home router holds. */
const QUEUE_MS = 600;

export interface BadLink {
  port: number;
  /** The share of packets that is lost, each way. */
  loss: number;
  lost: number;
  /** Towards the client, in bits a second. */
  rate: number;
}

/** Stands between a client and the media port of the test's own voice server. */
export async function startBadLink(serverPort: number): Promise<BadLink> {
  const near = createSocket('udp4');
  await once(near.bind(0, '127.0.0.1'), 'listening');
  const link: BadLink = { port: near.address().port, loss: 0, lost: 0, rate: Infinity };
  const fars = new Map<string, Socket>();
  let [freeAt, isOpen] = [0, true];
  const isLost = (): boolean => Math.random() < link.loss && ++link.lost > 0;

  function toClient(packet: Buffer, { address, port }: RemoteInfo): void {
    const now = performance.now();
    if (isLost() || freeAt - now > QUEUE_MS) return;
    freeAt = Math.max(freeAt, now) + (8000 * packet.length) / link.rate;
    if (link.rate === Infinity) near.send(packet, port, address);
    else setTimeout(() => isOpen && near.send(packet, port, address), freeAt - now);
  }

  near.on('message', (packet, from) => {
    const key = `${from.address} ${from.port}`;
    const far =
      fars.get(key) ??
      createSocket('udp4', (answer) => toClient(answer, from)).bind(0, '127.0.0.1');
    fars.set(key, far);
    if (!isLost()) far.send(packet, serverPort, '127.0.0.1');
  });
  onCleanUp(() => {
    isOpen = false;
    for (const socket of [near, ...fars.values()]) socket.close();
  });
  return link;
}
