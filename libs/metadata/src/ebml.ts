/** WebM and Matroska are trees of EBML elements, whose indexes point into the file. */
import { Fields } from './boxes';
import { textIn, type Bytes } from './bytes';
import type { Cutter, Stretch } from './pieces';

export const VOID = 0xec;
export const CHECKSUM = 0xbf;
export const MAX_HEADER_BYTES = 12;

export interface Element extends Stretch {
  id: number;
  /** Where its content starts. */
  body: number;
  /** A recorder writes an element's start before it knows its size. It then ends with the file. */
  isOpen: boolean;
}

/** A number takes as many bytes as it has zero bits before its first one, and one more. */
export const widthOf = (firstByte = 0): number => Math.clz32(firstByte) - 23;

/** The number at a place, without the bit that marks its width. All ones mean "unknown". */
export function sizeAt(bytes: Bytes, at: number): number {
  const width = widthOf(bytes[at]);
  let value = (bytes[at] ?? 0) & (0xff >> width);
  let isUnknown = value === 0xff >> width;
  for (let index = 1; index < width; index++) {
    value = value * 256 + (bytes[at + index] ?? 0);
    isUnknown &&= bytes[at + index] === 0xff;
  }
  return isUnknown ? Infinity : value;
}

/** The element at `start`, which is at `at` in `bytes`. Nothing if it is malformed. */
export function elementIn(
  bytes: Bytes,
  at: number,
  start: number,
  limit: number,
): Element | undefined {
  const idWidth = widthOf(bytes[at]);
  const sizeWidth = widthOf(bytes[at + idWidth]);
  const body = start + idWidth + sizeWidth;
  if (idWidth > 4 || sizeWidth > 8 || body > limit) return undefined;
  let id = 0;
  for (let index = 0; index < idWidth; index++) id = id * 256 + (bytes[at + index] ?? 0);
  const size = sizeAt(bytes, at + idWidth);
  return { id, start, body, end: Math.min(body + size, limit), isOpen: size === Infinity };
}

export async function elementAt(
  cutter: Cutter,
  start: number,
  limit: number,
): Promise<Element | undefined> {
  cutter.countSegment();
  return start < limit
    ? elementIn(await cutter.from(start, MAX_HEADER_BYTES), 0, start, limit)
    : undefined;
}

/** An element's children, up to the first that is malformed. */
export async function elementsIn(cutter: Cutter, { body, end }: Element): Promise<Element[]> {
  const children: Element[] = [];
  for (let child; (child = await elementAt(cutter, children.at(-1)?.end ?? body, end));)
    children.push(child);
  return children;
}

export const withId =
  (wanted: number) =>
  ({ id }: Element): boolean =>
    id === wanted;

export const textOf = async (cutter: Cutter, element: Element | undefined): Promise<string> =>
  element ? textIn(await cutter.head(element.body, Math.min(element.end, element.body + 256))) : '';

export async function numberOf(cutter: Cutter, element: Element | undefined): Promise<number> {
  if (!element) return 0;
  const bytes = await cutter.head(element.body, Math.min(element.end, element.body + 8));
  return new Fields(bytes).next(bytes.length);
}

/** Turns an element into padding of the same size, which every reader skips. */
export function makeVoid(cutter: Cutter, { start, end }: Stretch): void {
  const header = new Uint8Array(Math.min(9, end - start));
  let size = end - start - header.length;
  for (let at = header.length - 1; at > 1; at--, size = Math.floor(size / 256)) header[at] = size;
  header.set([VOID, 0x100 >> (header.length - 1)]);
  cutter.overwrite(start, end, header);
}
