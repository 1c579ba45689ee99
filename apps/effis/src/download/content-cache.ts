import type { ServerResponse } from 'node:http';
import type { Storage } from '@eludris/files';
import { LRUCache } from 'lru-cache';

/** A download that nobody reads for this long gives up its socket and what it holds. */
export const STALL_MS = 120_000;

/** A file up to this size is cached when first asked for, and a larger one the second time. */
const SMALL_BYTES = 256 * 1024;

/** A rough cost of keeping an entry, so that tiny files cannot be kept without bound. */
const ENTRY_OVERHEAD_BYTES = 512;

async function readWhole(storage: Storage, key: string, size: number) {
  const content = await storage.open(key);
  if (!content) return undefined;
  const bytes = Buffer.allocUnsafeSlow(size);
  let filled = 0;
  for await (const chunk of content as AsyncIterable<Buffer>) filled += chunk.copy(bytes, filled);
  return filled === size ? bytes : undefined;
}

/** The contents of files in demand. An object never changes, so nothing here can go stale. */
export class ContentCache {
  private readonly contents: LRUCache<string, Buffer>;
  private readonly askedOnce = new LRUCache<string, true>({ max: 1000 });
  private readonly loading = new Map<string, Promise<Buffer | undefined>>();
  /** How many responses are still sending each large buffer, which eviction cannot free. */
  private readonly readers = new Map<Buffer, number>();
  private busyBytes = 0;

  constructor(
    private readonly storage: Storage,
    private readonly budgetBytes: number,
  ) {
    this.contents = new LRUCache({
      maxSize: budgetBytes,
      sizeCalculation: (bytes) => bytes.length + ENTRY_OVERHEAD_BYTES,
    });
  }

  get(key: string): Buffer | undefined {
    return this.contents.get(key);
  }

  /** Gives nothing for a file that is better streamed. */
  async load(key: string, size: number): Promise<Buffer | undefined> {
    const known = this.contents.get(key) ?? this.loading.get(key);
    if (known) return known;
    if (size > this.budgetBytes / 4 || this.busyBytes + size > this.budgetBytes) return undefined;
    if (size > SMALL_BYTES && !this.askedOnce.has(key)) return void this.askedOnce.set(key, true);

    const loaded = readWhole(this.storage, key, size);
    this.loading.set(key, loaded);
    this.busyBytes += size;
    try {
      this.contents.set(key, await loaded);
      return await loaded;
    } finally {
      this.loading.delete(key);
      this.busyBytes -= size;
    }
  }

  /** Notes that a response holds on to a buffer, so that slow readers cannot fill our memory. */
  lend(bytes: Buffer, response: ServerResponse): void {
    if (bytes.length <= SMALL_BYTES || response.closed) return;
    const count = (change: number): void => {
      const before = this.readers.get(bytes) ?? 0;
      if (before + change === 0) this.readers.delete(bytes);
      else this.readers.set(bytes, before + change);
      if (before === 0 || before + change === 0) this.busyBytes += change * bytes.length;
    };
    count(1);
    response.setTimeout(STALL_MS).once('close', () => count(-1));
  }
}
