/** Builds the media files that no tool in CI can write. */
type Part = Uint8Array | string;

export const bytesOf = (...parts: Part[]): Buffer =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)),
  );

/** As four bytes each, the highest first. */
export const numbers = (...values: number[]): Buffer =>
  Buffer.from(new Uint32Array(values).buffer).swap32();

/** A box of MP4. */
export function box(type: string, ...parts: Part[]): Buffer {
  const content = bytesOf(...parts);
  return bytesOf(numbers(content.length + 8), type, content);
}

/** An element of WebM, by its ID in hex. Its header has eight bytes of size. */
export function element(id: string, ...parts: Part[]): Buffer {
  const content = bytesOf(...parts);
  return bytesOf(Buffer.from(id, 'hex'), numbers(0x01_00_00_00, content.length), content);
}

/** An element of unknown size, as recorders write them. */
export const openElement = (id: string, ...parts: Part[]): Buffer =>
  bytesOf(Buffer.from(`${id}01ffffffffffffff`, 'hex'), ...parts);

/** By tag: a text, opaque bytes, whole numbers, or a pointer to pixels or to other directories. */
export interface TiffDirectory {
  [tag: number]: string | Buffer | number[] | { pixels: Buffer } | { inner: TiffDirectory[] };
}

export function tiffFile(pages: TiffDirectory[], { order = 'II', isBig = false } = {}): Buffer {
  const width = isBig ? 8 : 4;
  const parts: Buffer[] = [];
  let length = 2 * width;
  function number(value: number, size: number): Buffer {
    const bytes = numbers(0, value).subarray(8 - size);
    return order === 'II' ? bytes.reverse() : bytes;
  }
  function append(bytes: Buffer): number {
    const padded = bytesOf(bytes, Buffer.alloc(bytes.length % 2));
    parts.push(padded);
    return (length += padded.length) - padded.length;
  }
  function typed(value: TiffDirectory[number]): [type: number, count: number, bytes: Buffer] {
    if (typeof value === 'string') return [2, value.length + 1, bytesOf(value, '\0')];
    if (Buffer.isBuffer(value)) return [7, value.length, value];
    if (Array.isArray(value)) return [4, value.length, bytesOf(...value.map((n) => number(n, 4)))];
    return typed('pixels' in value ? [append(value.pixels)] : value.inner.map((one) => write(one)));
  }
  function write(directory: TiffDirectory, next = 0): number {
    const entries = Object.keys(directory).map((tag) => {
      const [type, count, bytes] = typed(directory[Number(tag)] ?? []);
      const value = bytes.length > width ? number(append(bytes), width) : bytes;
      const head = bytesOf(number(Number(tag), 2), number(type, 2), number(count, width));
      return bytesOf(head, value, Buffer.alloc(width - value.length));
    });
    return append(bytesOf(number(entries.length, isBig ? 8 : 2), ...entries, number(next, width)));
  }
  const first = pages.reduceRight((next, page) => write(page, next), 0);
  const version = isBig ? [43, 8, 0] : [42];
  return bytesOf(order, ...version.map((each) => number(each, 2)), number(first, width), ...parts);
}
