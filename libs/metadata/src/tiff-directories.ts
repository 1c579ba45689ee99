/** A TIFF file is made of directories, whose entries point into the file, so nothing may move. */
import { joined, textIn, viewOf, type Bytes } from './bytes';
import type { Cutter, Stretch } from './pieces';

export interface Entry extends Stretch {
  tag: number;
  /** How many values lie from `start` to `end`: within the entry if they fit, else elsewhere. */
  count: number;
  isInline: boolean;
  bytes: Bytes;
}

export interface Directory extends Stretch {
  entries: Entry[];
  /** The offset of the next page, or zero. */
  next: number;
}

/** The size of one value, by the number of its type. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const UTF8 = 129;
const BIG_TIFF = 43;
const MAX_ENTRIES = 0xffff;
const TEXT_BYTES = 1024;
const ENTRIES_PER_SEGMENT = 8;

/** A file of its own, or a part of another, such as the EXIF of a JPEG. */
export class Tiff {
  private readonly isLittleEndian: boolean;
  private readonly offsetBytes: number;
  private readonly countBytes: number;
  /** Camera makers have numbers of their own here. */
  readonly version: number;
  readonly firstOffset: number;

  private constructor(
    readonly cutter: Cutter,
    private readonly whole: Stretch,
    header: Bytes,
  ) {
    this.isLittleEndian = textIn(header, 0, 2) === 'II';
    this.version = this.numberIn(header, 2, 2);
    [this.offsetBytes, this.countBytes] = this.version === BIG_TIFF ? [8, 8] : [4, 2];
    this.firstOffset = this.numberIn(header, this.offsetBytes, this.offsetBytes);
  }

  static async open(cutter: Cutter, whole: Stretch): Promise<Tiff> {
    return new Tiff(cutter, whole, await cutter.head(whole.start, whole.start + 16));
  }

  get size(): number {
    return this.whole.end - this.whole.start;
  }

  /** Where something lies in the file. Offsets count from the header. */
  stretchAt(offset: number, length: number): Stretch {
    return { start: this.whole.start + offset, end: this.whole.start + offset + length };
  }

  offsetOf(position: number): number {
    return position - this.whole.start;
  }

  /** Whether it lies between the header and the end. */
  holds({ start, end }: Stretch): boolean {
    return start >= this.whole.start + 8 && end <= this.whole.end;
  }

  /** Nothing if the offset leads to something else, as it does in a damaged file. */
  async directoryAt(offset: number): Promise<Directory | undefined> {
    const { cutter, countBytes, offsetBytes } = this;
    const { start, end: first } = this.stretchAt(offset, countBytes);
    if (!this.holds({ start, end: first })) return undefined;
    cutter.countSegment();
    const count = this.numberIn(await cutter.head(start, first), 0, countBytes);
    const entryBytes = 4 + 2 * offsetBytes;
    const length = Math.min(count, MAX_ENTRIES) * entryBytes;
    const end = Math.min(first + length + offsetBytes, this.whole.end);
    const table = await cutter.whole(first, end);
    cutter.countSegment(Math.floor(table.length / entryBytes / ENTRIES_PER_SEGMENT));

    const entries: Entry[] = [];
    for (let at = 0; at + entryBytes <= Math.min(length, table.length); at += entryBytes)
      entries.push(this.entryOf(table.subarray(at, at + entryBytes), first + at));
    // Two bytes of anything else rarely name a type.
    if (!entries.slice(0, 2).some(({ bytes }) => this.valueBytesOf(bytes) > 0)) return undefined;
    return { start, end, entries, next: this.numberIn(table, length, offsetBytes) };
  }

  /** The values of an entry that has whole numbers. */
  async numbersOf(entry: Entry | undefined): Promise<number[]> {
    if (!entry || entry.end === entry.start || !this.holds(entry)) return [];
    const size = (entry.end - entry.start) / entry.count;
    this.cutter.countSegment(Math.floor(entry.count / ENTRIES_PER_SEGMENT));
    const values = await this.cutter.whole(entry.start, entry.end);
    return Array.from({ length: entry.count }, (_, at) => this.numberIn(values, at * size, size));
  }

  /** The start of a value. */
  async textOf({ start, end }: Entry): Promise<string> {
    this.cutter.countSegment();
    return textIn(await this.cutter.head(start, Math.min(end, start + TEXT_BYTES)));
  }

  /** A value that seems to reach past the end has a wrong length, and could cover the picture. */
  blankValue(entry: Entry): void {
    this.cutter.countSegment();
    if (this.holds(entry)) this.cutter.overwrite(entry.start, entry.end);
  }

  /** Blanks the values of some entries, and moves the other entries up. */
  remove({ start, end, entries, next }: Directory, unwanted: Set<Entry>): void {
    if (unwanted.size === 0) return;
    for (const entry of unwanted) if (!entry.isInline) this.blankValue(entry);
    const kept = entries.filter((entry) => !unwanted.has(entry)).map(({ bytes }) => bytes);
    const count = this.bytesOf(kept.length, this.countBytes);
    this.cutter.overwrite(
      start,
      end,
      joined([count, ...kept, this.bytesOf(next, this.offsetBytes)]),
    );
  }

  private entryOf(bytes: Bytes, position: number): Entry {
    const { offsetBytes } = this;
    const count = this.numberIn(bytes, 4, offsetBytes);
    const length = count * this.valueBytesOf(bytes);
    const isInline = length <= offsetBytes;
    const offset = isInline
      ? this.offsetOf(position + 4 + offsetBytes)
      : this.numberIn(bytes, 4 + offsetBytes, offsetBytes);
    const { start, end } = this.stretchAt(offset, length);
    return { tag: this.numberIn(bytes, 0, 2), count, isInline, bytes, start, end };
  }

  private valueBytesOf(entry: Bytes): number {
    const type = this.numberIn(entry, 2, 2);
    return type === UTF8 ? 1 : (VALUE_BYTES[type] ?? 0);
  }

  private numberIn(bytes: Bytes, start: number, size: number): number {
    let value = 0;
    for (let at = 0; at < size; at++)
      value = value * 256 + (bytes[start + (this.isLittleEndian ? size - 1 - at : at)] ?? 0);
    return value;
  }

  private bytesOf(value: number, size: number): Bytes {
    const bytes = new Uint8Array(8);
    viewOf(bytes).setBigUint64(0, BigInt(value), this.isLittleEndian);
    return this.isLittleEndian ? bytes.subarray(0, size) : bytes.subarray(8 - size);
  }
}
