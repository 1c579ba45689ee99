import type { FileHandle } from 'node:fs/promises';
import { invalid } from '@eludris/todel';
import { readAt } from '../media/read-at';

const WINDOW_BYTES = 256 * 1024;

/** Far above any real image. A file of nothing but tiny segments would keep us busy for long. */
const MAX_SEGMENTS = 200_000;

/** A stretch of the original, without its `end`, or new bytes. */
export type Piece = { start: number; end: number } | Buffer;

export const lengthOfPiece = (piece: Piece): number =>
  Buffer.isBuffer(piece) ? piece.length : piece.end - piece.start;

/** Reads an image's structure, and notes the pieces that its clean copy will consist of. */
export class Cutter {
  readonly pieces: Piece[] = [];
  private segments = 0;
  private window: Buffer = Buffer.alloc(0);
  private windowStart = 0;

  constructor(
    private readonly file: FileHandle,
    readonly size: number,
  ) {}

  /** At least `length` bytes from a position, unless the file ends first. */
  async from(position: number, length: number): Promise<Buffer> {
    const offset = position - this.windowStart;
    if (offset >= 0 && offset + length <= this.window.length) return this.window.subarray(offset);
    this.window = await readAt(this.file, position, WINDOW_BYTES);
    this.windowStart = position;
    return this.window;
  }

  /** The start of a segment, of which we never need more than 64 KiB. */
  async head(start: number, end: number): Promise<Buffer> {
    const length = Math.max(0, Math.min(end - start, 65_536));
    return (await this.from(start, length)).subarray(0, length);
  }

  countSegment(): void {
    if (++this.segments > MAX_SEGMENTS) {
      throw invalid('file', `An image with over ${MAX_SEGMENTS} segments cannot be cleaned`);
    }
  }

  keep(start: number, wantedEnd: number): void {
    const end = Math.min(wantedEnd, this.size);
    const last = this.pieces.at(-1);
    if (last && !Buffer.isBuffer(last) && last.end === start) last.end = end;
    else if (end > start) this.pieces.push({ start, end });
  }

  get keepsEverything(): boolean {
    const [only, second] = this.pieces;
    return !!only && !second && !Buffer.isBuffer(only) && lengthOfPiece(only) === this.size;
  }

  /** The clean copy. Pieces are gathered, so that many small ones do not become many writes. */
  async *output(): AsyncGenerator<Buffer> {
    let gathered: Buffer[] = [];
    let length = 0;
    for (const piece of this.pieces) {
      for (let done = 0; done < lengthOfPiece(piece);) {
        const bytes = Buffer.isBuffer(piece)
          ? piece
          : await this.head(piece.start + done, piece.end);
        gathered.push(bytes);
        done += bytes.length;
        length += bytes.length;
        if (length < WINDOW_BYTES) continue;
        yield Buffer.concat(gathered);
        [gathered, length] = [[], 0];
      }
    }
    yield Buffer.concat(gathered);
  }
}
