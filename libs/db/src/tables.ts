import type { FileBucket, FileKind, Id } from '@eludris/todel';
import type { Kysely } from 'kysely';

/** SQLite has no boolean type and its driver refuses JavaScript's. */
export type Flag = 0 | 1;

export interface Tables {
  migrations: { name: string };
  /** Exactly one row. */
  instance: { id: number; last_id: Id };
  /** A distinct file content. Any number of uploads can share it. */
  blobs: {
    hash: string;
    object_key: string;
    size: number;
    content_type: string;
    kind: FileKind;
    width: number | null;
    height: number | null;
    frames: number | null;
    thumbhash: string | null;
  };
  /** An image fitted in a square with the given side. It can be made again at any time. */
  renditions: { hash: string; side: number; object_key: string; size: number; used_at: number };
  files: {
    id: Id;
    bucket: FileBucket;
    name: string;
    spoiler: Flag;
    hash: string;
    /** The ID that it had on the instance that it came from. */
    imported_id: string | null;
  };
  /** Stored objects that nothing refers to yet, or any more. Those without a writer are garbage. */
  loose_objects: { object_key: string; writer: string | null; since: number };
}

/** A connection pool or a transaction. */
export type Queries = Kysely<Tables>;
