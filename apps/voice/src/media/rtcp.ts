/** RTCP ends at the voice server: none of a client's is passed on to another. */
import { SSRC } from './layout';
import { readArrivals, type Arrival } from './transport-feedback';

export const RTCP = { senderReport: 200, receiverReport: 201, transport: 205, payload: 206 };
const FORMAT = { nack: 1, pictureLoss: 1, fullIntra: 4, arrivals: 15, remb: 15 };

const MAX_PARTS = 32;
const MAX_NACK_FIELDS = 32;

export type Feedback =
  /** `time` is the middle of its NTP time, which a report hands back. */
  | { type: 'sent'; ssrc: number; time: number }
  | { type: 'lost'; ssrc: number; seqs: number[] }
  | { type: 'keyFrame'; ssrc: number }
  | { type: 'arrivals'; arrivals: Arrival[] };

function lostIn(part: Buffer): number[] {
  const seqs = [];
  const end = Math.min(part.length, 12 + 4 * MAX_NACK_FIELDS);
  for (let at = 12; at + 4 <= end; at += 4) {
    const [first, others] = [part.readUInt16BE(at), part.readUInt16BE(at + 2)];
    seqs.push(first);
    for (let bit = 0; bit < 16; bit++)
      if (others & (1 << bit)) seqs.push((first + bit + 1) & 0xffff);
  }
  return seqs;
}

function readPart(part: Buffer): Feedback | undefined {
  if (part.length < 12) return undefined;
  const [format, type, ssrc] = [part.readUInt8(0) & 31, part.readUInt8(1), part.readUInt32BE(8)];
  if (type === RTCP.senderReport && part.length >= 28)
    return { type: 'sent', ssrc: part.readUInt32BE(4), time: part.readUInt32BE(10) };
  if (type === RTCP.transport && format === FORMAT.nack)
    return { type: 'lost', ssrc, seqs: lostIn(part) };
  if (type === RTCP.payload && format === FORMAT.pictureLoss) return { type: 'keyFrame', ssrc };
  if (type === RTCP.payload && format === FORMAT.fullIntra && part.length >= 20)
    return { type: 'keyFrame', ssrc: part.readUInt32BE(12) };
  const arrivals =
    type === RTCP.transport && format === FORMAT.arrivals && readArrivals(part.subarray(12));
  return arrivals ? { type: 'arrivals', arrivals } : undefined;
}

/** What we have a use for in a compound packet, up to the first part whose length is wrong. */
export function readRtcp(bytes: Buffer): Feedback[] {
  const found = [];
  for (let at = 0, parts = 0; at + 4 <= bytes.length && parts < MAX_PARTS; parts++) {
    const end = at + 4 + 4 * bytes.readUInt16BE(at + 2);
    if (bytes.readUInt8(at) >> 6 !== 2 || end > bytes.length) break;
    const feedback = readPart(bytes.subarray(at, end));
    if (feedback) found.push(feedback);
    at = end;
  }
  return found;
}

function packetOf(
  type: number,
  format: number,
  words: number[],
  rest: Buffer = Buffer.alloc(0),
): Buffer {
  const bytes = Buffer.alloc(8 + 4 * words.length + 4 * Math.ceil(rest.length / 4));
  bytes.writeUInt8(0x80 | format, 0);
  bytes.writeUInt8(type, 1);
  bytes.writeUInt16BE(bytes.length / 4 - 1, 2);
  [SSRC.server, ...words].forEach((word, at) => bytes.writeUInt32BE(word >>> 0, 4 + 4 * at));
  rest.copy(bytes, 8 + 4 * words.length);
  return bytes;
}

export const keyFrameRequest = (ssrc: number): Buffer =>
  packetOf(RTCP.payload, FORMAT.pictureLoss, [ssrc]);

export const resendRequest = (ssrc: number, seqs: number[]): Buffer =>
  packetOf(RTCP.transport, FORMAT.nack, [ssrc, ...seqs.map((seq) => seq << 16)]);

export const arrivalsReport = (ssrc: number, body: Buffer): Buffer =>
  packetOf(RTCP.transport, FORMAT.arrivals, [ssrc], body);

/** A REMB, which caps all of a client's video together. */
export function bitrateCap(bitrate: number, ssrcs: number[]): Buffer {
  const exponent = Math.max(0, 14 - Math.clz32(bitrate));
  const value = (ssrcs.length << 24) | (exponent << 18) | (bitrate >>> exponent);
  return packetOf(RTCP.payload, FORMAT.remb, [
    0,
    Buffer.from('REMB').readUInt32BE(),
    value,
    ...ssrcs,
  ]);
}

/** Each block is the six words of RFC 3550. */
export const receiverReport = (blocks: number[][]): Buffer =>
  packetOf(RTCP.receiverReport, blocks.length, blocks.flat());
