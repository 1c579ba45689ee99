import { EXTENSION } from './layout';

export const HEADER_BYTES = 12;
const ONE_BYTE_EXTENSIONS = 0xbede;

export interface RtpPacket {
  bytes: Buffer;
  type: number;
  isLast: boolean;
  seq: number;
  timestamp: number;
  ssrc: number;
  /** Where the payload lies in `bytes`. */
  start: number;
  end: number;
  /** Decibels below full scale, from 0 to 127. */
  level: number | undefined;
  transportSeq: number | undefined;
}

/** How far one sequence number is ahead of another, as they wrap around. */
export const stepsAhead = (seq: number, of: number): number => ((seq - of) << 16) >> 16;

export const isRtcp = (bytes: Buffer): boolean => ((bytes[1] ?? 0) & 0x60) === 0x40;

function readExtensions(packet: RtpPacket, from: number, to: number): void {
  const { bytes } = packet;
  for (let at = from; at < to;) {
    const head = bytes.readUInt8(at++);
    if (head === 0) continue;
    const id = head >> 4;
    const length = (head & 15) + 1;
    if (id === 15 || at + length > to) return;
    if (id === EXTENSION.level) packet.level = bytes.readUInt8(at) & 127;
    if (id === EXTENSION.transportSeq && length >= 2) packet.transportSeq = bytes.readUInt16BE(at);
    at += length;
  }
}

/** Nothing, for a packet whose lengths do not add up. */
export function readRtp(bytes: Buffer): RtpPacket | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const first = bytes.readUInt8(0);
  const second = bytes.readUInt8(1);
  const packet: RtpPacket = {
    bytes,
    type: second & 127,
    isLast: second > 127,
    seq: bytes.readUInt16BE(2),
    timestamp: bytes.readUInt32BE(4),
    ssrc: bytes.readUInt32BE(8),
    start: HEADER_BYTES + 4 * (first & 15),
    end: bytes.length - (first & 0x20 ? bytes.readUInt8(bytes.length - 1) : 0),
    level: undefined,
    transportSeq: undefined,
  };
  if (first & 0x10) {
    const at = packet.start;
    if (at + 4 > packet.end) return undefined;
    packet.start = at + 4 + 4 * bytes.readUInt16BE(at + 2);
    if (packet.start <= packet.end && bytes.readUInt16BE(at) === ONE_BYTE_EXTENSIONS)
      readExtensions(packet, at + 4, packet.start);
  }
  return first >> 6 === 2 && packet.start <= packet.end ? packet : undefined;
}

/** The payload behind a bare header, in the packet's own memory. An outlet fills in the numbers. */
export function asVoice({ bytes, start, end, type, isLast }: RtpPacket): Buffer {
  const voice = bytes.subarray(start - HEADER_BYTES, end);
  voice[0] = 0x80;
  voice[1] = type | (isLast ? 0x80 : 0);
  return voice;
}

export const TRANSPORT_SEQ_AT = HEADER_BYTES + 5;
export const VIDEO_HEADER_BYTES = HEADER_BYTES + 8;

/** A copy of the payload, `gap` bytes behind a header with room for a transport sequence number. */
export function asVideo({ bytes, start, end, isLast }: RtpPacket, type: number, gap = 0): Buffer {
  const video = Buffer.allocUnsafe(VIDEO_HEADER_BYTES + gap + end - start);
  video[0] = 0x90;
  video[1] = type | (isLast ? 0x80 : 0);
  video.writeUInt16BE(ONE_BYTE_EXTENSIONS, HEADER_BYTES);
  video.writeUInt16BE(1, HEADER_BYTES + 2);
  video.writeUInt32BE((EXTENSION.transportSeq << 28) | (1 << 24), HEADER_BYTES + 4);
  bytes.copy(video, VIDEO_HEADER_BYTES + gap, start, end);
  return video;
}

/** The packet that a retransmission repeats (RFC 4588). One that is only padding has none. */
export const repeatedIn = (packet: RtpPacket): RtpPacket | undefined =>
  packet.end - packet.start < 2
    ? undefined
    : { ...packet, seq: packet.bytes.readUInt16BE(packet.start), start: packet.start + 2 };

/** Whether a VP8 key frame starts in this packet (RFC 7741). */
export function startsKeyFrame({ bytes, start, end }: RtpPacket): boolean {
  const byteAt = (at: number): number => (at < end ? bytes.readUInt8(at) : 1);
  let at = start;
  const first = byteAt(at++);
  if ((first & 0x17) !== 0x10) return false;
  if (first & 0x80) {
    const present = byteAt(at++);
    if (present & 0x80) at += byteAt(at) & 0x80 ? 2 : 1;
    if (present & 0x40) at++;
    if (present & 0x30) at++;
  }
  return (byteAt(at) & 1) === 0;
}
