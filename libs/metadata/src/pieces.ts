import { invalid } from '@eludris/todel';
import { joined, type Bytes } from './bytes';

const WINDOW_BYTES = 256 * 1024;
const FIRST_WINDOW_BYTES = 4096;

/** Far above any real file. One of nothing but tiny segments would keep us busy for long. */
const MAX_SEGMENTS = 200_000;

/** Far above the tables of any real file's metadata. */
const MAX_TABLE_BYTES = 4 * 1024 * 1024;

/** Tables can point at one place many times, and so have more read than the file holds. */
const maxExamined = (size: number): number => 64 * 1024 * 1024 + 4 * size;

/** After this much work on bytes that are at hand, other tasks get a turn. */
const SLICE_BYTES = 512 * 1024;
const BYTES_PER_CALL = 256;

/** A part of the original, without its `end`. */
export interface Stretch {
  start: number;
  end: number;
}

/** A stretch that gets `bytes`, as far as they reach, and then `filler`. */
interface Patch extends Stretch {
  bytes: Bytes;
  filler: Filler;
}

const FILLERS = { '\0': new Uint8Array(65_536), ' ': new Uint8Array(65_536).fill(32) };
type Filler = keyof typeof FILLERS;

/** Fewer bytes come back at the end of the file. */
export type ReadAt = (position: number, length: number) => Promise<Bytes>;

/** A stretch of the original, or new bytes. */
export type Piece = Stretch | Bytes;

export const lengthOfPiece = (piece: Piece): number =>
  'start' in piece ? piece.end - piece.start : piece.length;

/** Reads a file's structure, and notes the pieces that its clean copy will consist of. */
export class Cutter {
  readonly pieces: Piece[] = [];
  private readonly patches: Patch[] = [];
  private segments = 0;
  private examined = 0;
  private workSinceRead = 0;
  private window: Bytes = new Uint8Array(0);
  private windowStart = 0;

  constructor(
    private readonly readAt: ReadAt,
    readonly size: number,
  ) {}

  /** At least `length` bytes from a position, unless the file ends first. */
  async from(position: number, length: number): Promise<Bytes> {
    const offset = position - this.windowStart;
    const isAtHand = offset >= 0 && offset + length <= this.window.length;
    this.workSinceRead += length + BYTES_PER_CALL;
    // A read is the one way to give way that Node and browsers share.
    if (isAtHand && this.workSinceRead < SLICE_BYTES) return this.window.subarray(offset);
    this.workSinceRead = 0;
    if (position >= this.size) return new Uint8Array(0);
    // It grows while we read on, so that a file which sends us to and fro costs small reads.
    const isReadingOn = !isAtHand && offset >= 0 && offset < 2 * this.window.length;
    const ahead = isReadingOn ? Math.min(2 * this.window.length, WINDOW_BYTES) : 0;
    this.window = await this.readAt(position, Math.max(length, ahead, FIRST_WINDOW_BYTES));
    this.windowStart = position;
    return this.window;
  }

  /** The start of a segment, of which we never need more than 64 KiB. */
  head(start: number, end: number): Promise<Bytes> {
    return this.examine(start, Math.min(end, start + 65_536));
  }

  whole(start: number, end: number): Promise<Bytes> {
    if (end - start > MAX_TABLE_BYTES)
      throw invalid(
        'file',
        `A file with a table of over ${MAX_TABLE_BYTES} bytes cannot be cleaned`,
      );
    return this.examine(start, end);
  }

  private async examine(start: number, end: number): Promise<Bytes> {
    const length = Math.max(0, Math.min(end, this.size) - start);
    this.examined += length;
    if (this.examined > maxExamined(this.size))
      throw invalid('file', 'A file whose parts overlap this much cannot be cleaned');
    return (await this.from(start, length)).subarray(0, length);
  }

  /** Whether a short stretch is all zeros. A long one is not read, and may hold anything. */
  async isBlank(start: number, end: number): Promise<boolean> {
    const bytes = await this.head(start, end);
    return bytes.length >= end - start && bytes.every((byte) => byte === 0);
  }

  countSegment(count = 1): void {
    this.segments += count;
    if (this.segments > MAX_SEGMENTS) {
      throw invalid('file', `A file with over ${MAX_SEGMENTS} segments cannot be cleaned`);
    }
  }

  keep(start: number, wantedEnd: number): void {
    const end = Math.min(wantedEnd, this.size);
    const last = this.pieces.at(-1);
    if (last && 'start' in last && last.end === start) last.end = end;
    else if (end > start) this.pieces.push({ start, end });
  }

  /** For formats in which nothing may move. Call it in any order, and then `keepAllElse`. */
  overwrite(
    start: number,
    end: number,
    bytes: Bytes = new Uint8Array(0),
    filler: Filler = '\0',
  ): void {
    this.patches.push({ start, end: Math.min(end, this.size), bytes, filler });
  }

  /** How often `overwrite` has been called. */
  get changes(): number {
    return this.patches.length;
  }

  keepAllElse(): void {
    let done = 0;
    for (const { start, end, bytes, filler } of this.patches.sort((a, b) => a.start - b.start)) {
      if (end <= Math.max(start, done)) continue;
      this.keep(done, start);
      for (done = Math.max(start, done); done < end;) {
        const source = done - start < bytes.length ? bytes.subarray(done - start) : FILLERS[filler];
        const piece = source.subarray(0, end - done);
        this.pieces.push(piece);
        done += piece.length;
      }
    }
    this.keep(done, this.size);
  }

  get keepsEverything(): boolean {
    const [only, second] = this.pieces;
    return !!only && !second && 'start' in only && lengthOfPiece(only) === this.size;
  }

  /** The clean copy. Pieces are gathered, so that many small ones do not become many writes. */
  async *output(): AsyncGenerator<Bytes> {
    let gathered: Bytes[] = [];
    let length = 0;
    for (const piece of this.pieces) {
      for (let done = 0; done < lengthOfPiece(piece);) {
        const bytes =
          'start' in piece
            ? (await this.from(piece.start + done, 1)).subarray(0, lengthOfPiece(piece) - done)
            : piece;
        gathered.push(bytes);
        done += bytes.length;
        length += bytes.length;
        if (length < WINDOW_BYTES) continue;
        yield joined(gathered);
        [gathered, length] = [[], 0];
      }
    }
    yield joined(gathered);
  }
}
