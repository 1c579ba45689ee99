/**
 * A backup is a gzipped tar. Its entries come in this order, so that it streams both ways:
 *
 *   manifest.json                  the format, and the migrations that the data has had
 *   config/Eludris.toml, .env      as they were
 *   files/<storage key>            uploads and static files
 *   tables/<name>/<page>.json      rows, in pages
 *   trailer.json                   a SHA-256 over the names and contents of all the above
 */
import { createHash } from 'node:crypto';
import { Readable, type Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { SetupError } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import { extract, pack } from 'tar-stream';

export const FORMAT = 1;
export const TRAILER = 'trailer.json';

/** For entries that are read into memory: a page of the longest messages fits. */
const MAX_JSON_BYTES = 500_000_000;

export interface Manifest {
  format: number;
  version: string;
  created: string;
  migrations: string[];
}

export interface Trailer {
  sha256: string;
  /** Hashes of contents that were in the snapshot, but gone from storage when we came to them. */
  absent: string[];
}

export const damaged = (cause: string): SetupError =>
  new SetupError(`This is not a whole Eludris backup: ${cause}. Nothing was restored.`);

export class ArchiveWriter {
  private readonly tar = pack();
  private readonly checksum = createHash('sha256');
  private readonly written: Promise<void>;

  constructor(output: Writable) {
    // Most of the bytes are media, on which more effort is wasted.
    this.written = pipeline(this.tar, createGzip({ level: 1, chunkSize: 256 * 1024 }), output);
    this.written.catch(() => undefined);
  }

  /** Gives the content's own SHA-256. */
  async add(name: string, size: number, content: AsyncIterable<Buffer>): Promise<string> {
    const hash = createHash('sha256');
    const entry = this.tar.entry({ name, size, mode: 0o600 });
    const copied = pipeline(async function* () {
      for await (const chunk of content) {
        hash.update(chunk);
        yield chunk;
      }
    }, entry);
    // When the output fails, its error is the one that names the cause.
    await Promise.race([this.written, copied]);
    const digest = hash.digest('hex');
    this.checksum.update(`${digest} ${name}\n`);
    return digest;
  }

  async addText(name: string, text: string | Buffer): Promise<void> {
    await this.add(name, Buffer.byteLength(text), Readable.from([Buffer.from(text)]));
  }

  async finish(absent: string[]): Promise<void> {
    const trailer: Trailer = { sha256: this.checksum.copy().digest('hex'), absent };
    await this.addText(TRAILER, JSON.stringify(trailer));
    this.tar.finalize();
    await this.written;
  }
}

export interface Entry {
  name: string;
  size: number;
  /** Must be read to its end before the next entry is asked for. */
  content: AsyncIterable<Buffer>;
}

export class ArchiveReader {
  private readonly checksum = createHash('sha256');
  private readonly entries;
  private readonly wasRead: Promise<void>;
  private upcoming: Entry | undefined;

  constructor(input: Readable) {
    const tar = extract();
    this.wasRead = pipeline(input, createGunzip({ chunkSize: 256 * 1024 }), tar);
    this.wasRead.catch(() => undefined);
    this.entries = tar[Symbol.asyncIterator]();
  }

  /** The next entries, for as long as their names start like this. */
  async *section(prefix: string): AsyncGenerator<Entry> {
    for (;;) {
      const entry = (this.upcoming ??= await this.readHeader());
      if (!entry?.name.startsWith(prefix)) return;
      this.upcoming = undefined;
      yield entry;
    }
  }

  async json<Value>(name: string): Promise<Value> {
    for await (const entry of this.section(name)) return readJson<Value>(entry);
    throw damaged(`${name} is missing`);
  }

  /** Reads to the very end, and throws unless everything was as it had been written. */
  async verify(): Promise<Trailer> {
    const actual = this.checksum.copy().digest('hex');
    const trailer = await this.json<Trailer>(TRAILER);
    if (trailer.sha256 !== actual) throw damaged('its checksum does not match');
    if (await this.readHeader()) throw damaged('it goes on after its end');
    await this.wasRead.catch(rethrowAsDamage);
    return trailer;
  }

  private async readHeader(): Promise<Entry | undefined> {
    const next = await this.entries.next().catch(rethrowAsDamage);
    if (next.done) return undefined;
    const { name, size } = next.value.header;
    return { name, size, content: this.hashed(name, next.value as AsyncIterable<Buffer>) };
  }

  private async *hashed(name: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const hash = createHash('sha256');
    try {
      for await (const chunk of chunks) {
        hash.update(chunk);
        yield chunk;
      }
    } catch (error) {
      rethrowAsDamage(error);
    }
    this.checksum.update(`${hash.digest('hex')} ${name}\n`);
  }
}

function rethrowAsDamage(error: unknown): never {
  throw damaged(errorMessage(error));
}

export function readBytes({ name, size, content }: Entry): Promise<Buffer> {
  if (size > MAX_JSON_BYTES) throw damaged(`${name} is too large`);
  return buffer(content);
}

/** Binary columns come back as they went in: JSON writes a Buffer as `{type, data}`. */
function reviveBuffers(_key: string, value: unknown): unknown {
  const { type, data } = (value ?? {}) as { type?: unknown; data?: unknown };
  return type === 'Buffer' && Array.isArray(data) ? Buffer.from(data as number[]) : value;
}

export async function readJson<Value>(entry: Entry): Promise<Value> {
  const text = (await readBytes(entry)).toString();
  try {
    return JSON.parse(text, reviveBuffers) as Value;
  } catch {
    throw damaged(`${entry.name} is not valid JSON`);
  }
}
