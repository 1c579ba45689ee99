import { pipeline, Readable, type Transform } from 'node:stream';
import * as zlib from 'node:zlib';

export const ACCEPTED_CODINGS = 'gzip, br';

/** Node has had it since 22.15. */
const { createZstdDecompress } = zlib as { createZstdDecompress?: () => Transform };

const DECODERS = new Map<string, ((firstByte: number) => Transform) | undefined>([
  ['gzip', () => zlib.createGunzip()],
  ['x-gzip', () => zlib.createGunzip()],
  ['br', () => zlib.createBrotliDecompress()],
  // Servers use this name both with zlib's header and without.
  ['deflate', (first) => ((first & 0x0f) === 8 ? zlib.createInflate() : zlib.createInflateRaw())],
  ['zstd', createZstdDecompress && (() => createZstdDecompress())],
]);

async function* decoded(
  packed: AsyncIterable<Buffer>,
  createDecoder: (firstByte: number) => Transform,
): AsyncGenerator<Buffer> {
  const rest = packed[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return;
  const decoder = createDecoder(first.value[0] ?? 0);
  decoder.write(first.value);
  const source = Readable.from({ [Symbol.asyncIterator]: () => rest });
  // The decoder fails with any error, which its reader then hears.
  yield* pipeline(source, decoder, () => undefined) as AsyncIterable<Buffer>;
}

/**
 * A body without its Content-Encoding, which some servers apply whatever we ask for. Only as much
 * is unpacked as is read. Like browsers, this passes over a name that it does not know.
 */
export function unpacked(body: AsyncIterable<Buffer>, header: string): AsyncIterable<Buffer> {
  const [decoder, ...others] = header
    .toLowerCase()
    .split(',')
    .flatMap((name) => DECODERS.get(name.trim()) ?? []);
  // An inner layer could be unpacked for ever without giving a byte.
  if (others.length > 0) throw new Error('The body is packed more than once');
  return decoder ? decoded(body, decoder) : body;
}
