import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { SetupError } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import type { Bridge, Bridges } from './bridges';

/** A second UDP port, at which we see a TURN server's packets before the engine does. See `mendTieBreaker`. */
export async function openTurnPort(
  host: string,
  port: number,
  bridges: Bridges,
): Promise<() => void> {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  await once(socket.bind(port, host), 'listening').catch((error: unknown) => {
    throw new SetupError(
      `Cannot open UDP port ${port} for voice (${errorMessage(error)}). Set VOICE_TURN_PORT to a free one.`,
    );
  });
  const bySender = new Map<string, Bridge>();
  socket.on('error', () => undefined);
  socket.on('message', (packet, from) => {
    const key = `${from.address} ${from.port}`;
    const reply = (answer: Buffer) => socket.send(answer, from.port, from.address);
    // Nothing can be sent to port 0, and trying throws.
    const bridge =
      bySender.get(key) ??
      (from.port > 0 && bridges.open(packet, reply, () => bySender.delete(key)));
    if (!bridge) return;
    bySender.set(key, bridge);
    bridge.send(packet);
  });
  return () => void socket.close();
}
