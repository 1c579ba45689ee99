/** Media over TCP, as in RFC 4571: each packet follows its length. */

export const MAX_PACKET_BYTES = 1500;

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
