export type Bytes = Uint8Array<ArrayBuffer>;

export const viewOf = ({ buffer, byteOffset, length }: Bytes): DataView =>
  new DataView(buffer, byteOffset, length);

/** One character for each byte. `TextDecoder` would read some of them as Windows-1252. */
export const textIn = (bytes: Bytes, start?: number, end?: number): string =>
  Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, end)) as string;

export const bytesOf = (text: string): Bytes => Uint8Array.from(text, (each) => each.charCodeAt(0));

export function joined(parts: Bytes[]): Bytes {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
