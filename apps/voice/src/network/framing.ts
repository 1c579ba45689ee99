/** Media over TCP, as in RFC 4571: each packet follows its length. */

export const MAX_PACKET_BYTES = 1500;

const STUN_COOKIE = 0x2112a442;
const USERNAME = 6;

export function framed(packet: Buffer): Buffer {
  const length = Buffer.allocUnsafe(2);
  length.writeUInt16BE(packet.length);
  return Buffer.concat([length, packet]);
}

export class Unframer {
  private rest: Buffer = Buffer.alloc(0);

  /** The packets that a chunk completes. Nothing, if one is too large. */
  take(chunk: Buffer): Buffer[] | undefined {
    let bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    const packets = [];
    while (bytes.length >= 2) {
      const end = 2 + bytes.readUInt16BE(0);
      if (end > 2 + MAX_PACKET_BYTES) return undefined;
      if (end > bytes.length) break;
      packets.push(bytes.subarray(2, end));
      bytes = bytes.subarray(end);
    }
    this.rest = bytes;
    return packets;
  }
}

/** Our own ICE user name, from a STUN binding request. */
export function addresseeOf(packet: Buffer): string | undefined {
  if (packet.length < 20 || packet.readUInt16BE(0) !== 1 || packet.readUInt32BE(4) !== STUN_COOKIE)
    return undefined;
  for (let at = 20; at + 4 <= packet.length;) {
    const length = packet.readUInt16BE(at + 2);
    if (packet.readUInt16BE(at) === USERNAME)
      return packet.toString('latin1', at + 4, at + 4 + length).split(':')[0];
    at += 4 + 4 * Math.ceil(length / 4);
  }
  return undefined;
}
