import type { Readable } from 'node:stream';

/** Both ends are included, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

export interface ObjectInfo {
  size: number;
  /** Changes whenever the content does. */
  version: string;
}

/** Where file contents live. Keys are relative paths with `/` between their parts. */
export interface Storage {
  /** Stores a scratch file, and may move it. When this resolves, the object survives a power cut. */
  put(key: string, scratchPath: string): Promise<void>;
  /** Gives nothing for a missing object. */
  open(key: string, range?: ByteRange): Promise<Readable | undefined>;
  stat(key: string): Promise<ObjectInfo | undefined>;
  /** A missing object is no error. */
  remove(key: string): Promise<void>;
  /** The keys directly inside a folder. */
  list(folder: string): Promise<string[]>;
  /** Throws when the storage cannot be used. */
  check(): Promise<void>;
  /** Whether the provider keeps what we remove. It throws when we may not know. */
  keepsDeleted?(): Promise<boolean>;
}
