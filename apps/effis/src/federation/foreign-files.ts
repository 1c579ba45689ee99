/**
 * Hosts' files, kept for a while among the scratch files. So they are in no backup and no quota,
 * and the sweep takes those that nobody has asked for lately.
 */
import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rename, rm, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '@eludris/config';
import { pathOf, PeerFailure, problemIn, type Peer, type Peering } from '@eludris/federation';
import {
  diskStorage,
  fitName,
  sniff,
  THIS_WRITER,
  withCharset,
  type FileStore,
  type Received,
  type Storage,
} from '@eludris/files';
import { ApiError } from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import { ContentCache } from '../download/content-cache';
import { MAY_LOCK_HEADER, NAME_HEADER } from './host-routes';

/** How long a host's word that a file still exists is trusted. A private one goes with its message. */
const FRESH_MS = { public: 60_000, private: 2000 };
const ENTRY_OVERHEAD_BYTES = 16_384;
const MEMORY_BYTES = 8_000_000;

export interface Wanted {
  bucket: string;
  id: string;
  size: number | undefined;
  key: string | undefined;
}

export interface ForeignFile extends Pick<Received, 'size' | 'hash'> {
  objectKey: string;
  name: string;
  /** As we have found it. What the host calls it is not even looked at. */
  contentType: string;
  checkedAt: number;
  /** It came without a key, and the host may want one at any moment. So it is asked each time. */
  mayLock: boolean;
}

function nameIn(header: unknown): string {
  try {
    return fitName(decodeURIComponent(typeof header === 'string' ? header : 'file'));
  } catch {
    return 'file';
  }
}

async function typeOf(path: string): Promise<string> {
  const type = await sniff(path);
  return type.startsWith('text/') ? withCharset(type, createReadStream(path)) : type;
}

export class ForeignFiles {
  /** For `sendDownload`. */
  readonly shelf: { files: { storage: Storage }; contents: ContentCache };
  private readonly kept: LRUCache<string, ForeignFile>;
  private readonly fetching = new Map<string, Promise<ForeignFile>>();

  constructor(
    private readonly config: Config,
    private readonly peering: Peering,
    private readonly files: FileStore,
  ) {
    const storage = diskStorage(files.scratch.folder);
    this.shelf = { files: { storage }, contents: new ContentCache(storage, MEMORY_BYTES) };
    this.kept = new LRUCache({
      maxSize: Math.max(
        config.federation.cacheSize,
        config.attachmentFileSize + ENTRY_OVERHEAD_BYTES,
      ),
      sizeCalculation: ({ size }) => size + ENTRY_OVERHEAD_BYTES,
      dispose: ({ objectKey }) =>
        void rm(this.pathTo(objectKey), { force: true }).catch(() => undefined),
    });
  }

  /** Those who ask at the same time share one fetch. */
  get(peer: Peer, wanted: Wanted): Promise<ForeignFile> {
    const name = JSON.stringify([peer.id, wanted]);
    const fetching =
      this.fetching.get(name) ??
      this.refresh(name, peer, wanted).finally(() => this.fetching.delete(name));
    this.fetching.set(name, fetching);
    return fetching;
  }

  private pathTo(objectKey: string): string {
    return join(this.files.scratch.folder, objectKey);
  }

  private async refresh(name: string, peer: Peer, wanted: Wanted): Promise<ForeignFile> {
    const [listed, now] = [this.kept.get(name), new Date()];
    const known =
      listed &&
      (await utimes(this.pathTo(listed.objectKey), now, now).then(
        () => listed,
        () => undefined,
      ));
    const trusted = known?.mayLock ? undefined : known;
    const freshMs = FRESH_MS[wanted.key ? 'private' : 'public'];
    if (trusted && performance.now() - trusted.checkedAt < freshMs) return trusted;
    try {
      const file = await this.fetch(peer, wanted, known);
      if (file !== known) this.kept.set(name, file);
      return file;
    } catch (error) {
      const isPassing =
        error instanceof PeerFailure ||
        (error instanceof ApiError && (error.status === 429 || error.status >= 500));
      if (trusted && isPassing) return Object.assign(trusted, { checkedAt: performance.now() });
      this.kept.delete(name);
      throw error;
    }
  }

  private fetch(
    peer: Peer,
    { bucket, id, size, key }: Wanted,
    known: ForeignFile | undefined,
  ): Promise<ForeignFile> {
    const { config, files } = this;
    const query = Object.entries({ size, key, have: known?.hash }).flatMap(([field, value]) =>
      value === undefined ? [] : [[field, `${value}`]],
    );
    return files.scratch.use(async (write) => {
      const room = await files.allowanceFor();
      let content: Received | undefined;
      const reply = await this.peering.call(peer, {
        kind: 'file',
        method: 'GET',
        path: `${pathOf(['this', bucket, id])}?${new URLSearchParams(query).toString()}`,
        download: {
          maxBytes: config.attachmentFileSize,
          store: async (chunks) => (content = await write(room.passing(chunks))),
        },
      });
      if (known && reply.status === 204)
        return Object.assign(known, { checkedAt: performance.now() });
      if (!content) throw problemIn(peer.host, reply);
      const [objectKey, contentType] = [
        `${THIS_WRITER}.${randomUUID()}`,
        await typeOf(content.path),
      ];
      await rename(content.path, this.pathTo(objectKey));
      return {
        ...content,
        objectKey,
        contentType,
        name: nameIn(reply.headers[NAME_HEADER]),
        mayLock: MAY_LOCK_HEADER in reply.headers,
        checkedAt: performance.now(),
      };
    });
  }
}
