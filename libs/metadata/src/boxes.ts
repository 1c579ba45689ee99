/** MP4, MOV, HEIC and AVIF are trees of boxes that point into the file, so nothing may move. */
import { bytesOf, textIn, viewOf, type Bytes } from './bytes';
import type { Cutter } from './pieces';

export interface Box {
  type: string;
  start: number;
  /** Where its content starts. */
  body: number;
  end: number;
}

/** The boxes in a stretch, up to the first that is malformed. One that is cut off ends with it. */
export async function boxesIn(cutter: Cutter, from: number, to: number): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let start = from; start + 8 <= to;) {
    cutter.countSegment();
    const head = await cutter.head(start, Math.min(start + 16, to));
    const view = viewOf(head);
    const isLarge = view.getUint32(0) === 1 && head.length === 16;
    const size = isLarge ? Number(view.getBigUint64(8)) : view.getUint32(0) || to - start;
    const [body, end] = [start + (isLarge ? 16 : 8), Math.min(start + size, to)];
    if (end < body) break;
    boxes.push({ type: textIn(head, 4, 8), start, body, end });
    start = end;
  }
  return boxes;
}

export const childrenOf = (cutter: Cutter, { body, end }: Box, skip = 0): Promise<Box[]> =>
  boxesIn(cutter, body + skip, end);

/** Empties a box, and gives it a type that readers skip. */
export function blankBox(cutter: Cutter, { start, body, end }: Box, type = 'free'): void {
  cutter.overwrite(start + 4, start + 8, bytesOf(type));
  cutter.overwrite(body, end);
}

export const ofType =
  (wanted: string) =>
  ({ type }: Box): boolean =>
    type === wanted;

/** Reads one number after another from a table. Past its end they are zero. */
export class Fields {
  private at = 0;

  constructor(private readonly bytes: Bytes) {}

  static async of(cutter: Cutter, box: Box | undefined): Promise<Fields> {
    return new Fields(box ? await cutter.whole(box.body, box.end) : new Uint8Array(0));
  }

  get isSpent(): boolean {
    return this.at >= this.bytes.length;
  }

  next(size: number): number {
    let value = 0;
    for (const end = this.at + size; this.at < end; this.at++)
      value = value * 256 + (this.bytes[this.at] ?? 0);
    return value;
  }

  /** Reads the four bytes of version and flags that most tables start with. */
  version(): number {
    return this.next(4) >>> 24;
  }
}
