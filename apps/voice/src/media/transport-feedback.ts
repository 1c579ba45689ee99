/** Transport-wide congestion feedback, in which each side tells the other when its packets came. */
import { stepsAhead } from './rtp';

const MAX_PACKETS = 1024;
/** A report of this many fits into one packet, even if each takes a long delta. */
const MAX_REPORTED = 400;
const REFERENCE_MS = 64;
const TICKS_PER_MS = 4;
const STATUS = { lost: 0, shortDelta: 1, longDelta: 2 };

/** `at` is in milliseconds on the receiver's clock, and missing for a packet that did not come. */
export interface Arrival {
  seq: number;
  at: number | undefined;
}

function statusesIn(chunk: number, wanted: number): number[] {
  if (!(chunk & 0x8000)) return Array<number>(Math.min(chunk & 0x1fff, wanted)).fill(chunk >> 13);
  const bits = chunk & 0x4000 ? 2 : 1;
  return Array.from(
    { length: Math.min(14 / bits, wanted) },
    (_, at) => (chunk >> (14 - bits * (at + 1))) & (2 * bits - 1),
  );
}

/** `body` is what follows the two SSRCs. Nothing, if it is cut short or speaks of too many. */
export function readArrivals(body: Buffer): Arrival[] | undefined {
  if (body.length < 8 || body.readUInt16BE(2) > MAX_PACKETS) return undefined;
  const [first, count] = [body.readUInt16BE(0), body.readUInt16BE(2)];
  const statuses: number[] = [];
  let offset = 8;
  for (; statuses.length < count; offset += 2) {
    if (offset + 2 > body.length) return undefined;
    statuses.push(...statusesIn(body.readUInt16BE(offset), count - statuses.length));
  }

  const arrivals = [];
  let time = body.readUIntBE(4, 3) * REFERENCE_MS;
  for (const [index, status] of statuses.entries()) {
    // A status is also the size of its delta.
    if (status > STATUS.longDelta || offset + status > body.length) return undefined;
    if (status === STATUS.shortDelta) time += body.readUInt8(offset) / TICKS_PER_MS;
    if (status === STATUS.longDelta) time += body.readInt16BE(offset) / TICKS_PER_MS;
    offset += status;
    arrivals.push({ seq: (first + index) & 0xffff, at: status === STATUS.lost ? undefined : time });
  }
  return arrivals;
}

/** Gathers arrivals for the next report. */
export class ArrivalLog {
  private first: number | undefined;
  /** By distance from `first`, with holes. */
  private times: (number | undefined)[] = [];
  private reports = 0;

  note(seq: number, now: number): void {
    const distance = stepsAhead(seq, (this.first ??= seq));
    if (distance >= 0 && distance < MAX_REPORTED) this.times[distance] = now;
    else if (Math.abs(distance) >= MAX_REPORTED && this.times.length === 0) {
      this.first = seq;
      this.times = [now];
    }
  }

  /** The body of a report, if anything has come since the last. */
  take(): Buffer | undefined {
    const { first, times } = this;
    const earliest = times.find((time) => time !== undefined);
    if (first === undefined || earliest === undefined) return undefined;
    const reference = Math.floor(earliest / REFERENCE_MS);
    const chunks = Math.ceil(times.length / 7);
    const body = Buffer.alloc(8 + 2 * chunks + 2 * times.length);
    body.writeUInt16BE(first, 0);
    body.writeUInt16BE(times.length, 2);
    body.writeUIntBE(reference & 0xffffff, 4, 3);
    body.writeUInt8(this.reports++ & 0xff, 7);

    let [offset, ticks] = [8 + 2 * chunks, reference * REFERENCE_MS * TICKS_PER_MS];
    for (const [index, time] of times.entries()) {
      let status = STATUS.lost;
      if (time !== undefined) {
        const delta = Math.max(-0x8000, Math.min(0x7fff, Math.round(time * TICKS_PER_MS) - ticks));
        ticks += delta;
        status = delta >= 0 && delta <= 0xff ? STATUS.shortDelta : STATUS.longDelta;
        offset =
          status === STATUS.shortDelta
            ? body.writeUInt8(delta, offset)
            : body.writeInt16BE(delta, offset);
      }
      const chunkAt = 8 + 2 * Math.floor(index / 7);
      body.writeUInt16BE(
        body.readUInt16BE(chunkAt) | 0xc000 | (status << (12 - 2 * (index % 7))),
        chunkAt,
      );
    }
    this.first = (first + times.length) & 0xffff;
    this.times = [];
    return body.subarray(0, offset);
  }
}
