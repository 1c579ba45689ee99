/** Eludris measures all text in Unicode code points. */
export const lengthOf = (text: string): number => Array.from(text).length;

export const truncate = (text: string, length: number): string =>
  text.length <= length ? text : Array.from(text).slice(0, length).join('');

export type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Goes by the byte-order mark, or else by the zero bytes that ASCII has in UTF-16. */
export function unicodeEncodingOf([first, second]: Uint8Array): UnicodeEncoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16 and drops a byte-order mark. Gives nothing for other bytes. */
export function decodeText(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(unicodeEncodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** In decimal units, as in "1.5 GB". */
export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  const rounded = Number(bytes.toPrecision(3));
  const step = Math.max(
    0,
    units.findLastIndex((_, at) => rounded >= 1000 ** at),
  );
  return `${rounded / 1000 ** step} ${units[step] ?? ''}`;
}
