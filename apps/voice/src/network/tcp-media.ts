import type { Socket } from 'node:net';
import type { Bridge, Bridges } from './bridges';
import { framed, Unframer } from './framing';

const OPENING_MS = 5000;
/** Past this, packets are dropped as UDP would, since late media is of no use. */
const MAX_UNSENT_BYTES = 64_000;

/** For a client whose network blocks UDP. */
export function serveTcpMedia(socket: Socket, bridges: Bridges): void {
  const unframer = new Unframer();
  const opening = setTimeout(() => socket.destroy(), OPENING_MS);
  let bridge: Bridge | undefined;
  const write = (packet: Buffer) =>
    socket.writableLength < MAX_UNSENT_BYTES && socket.write(framed(packet));
  socket.on('close', () => {
    clearTimeout(opening);
    bridge?.close();
  });
  socket.on('data', (chunk: Buffer) => {
    const packets = unframer.take(chunk);
    if (!packets) return void socket.destroy();
    for (const packet of packets) {
      clearTimeout(opening);
      bridge ??= bridges.open(packet, write, () => socket.destroy());
      if (!bridge) return void socket.destroy();
      bridge.send(packet);
    }
  });
}
