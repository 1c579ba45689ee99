import type { Limiter } from '@eludris/bus';
import type { Config } from '@eludris/config';
import type { Queries } from '@eludris/db';
import type { FileStore } from '@eludris/files';
import { routeFactory } from '@eludris/http';
import type { Outbound } from '@eludris/outbound';
import { FILE_BUCKETS, invalid, type FileBucket } from '@eludris/todel';
import type { ContentCache } from './download/content-cache';
import type { HotFiles } from './download/hot-files';
import type { StaticTypes } from './download/static-types';

export interface Context {
  config: Config;
  db: Queries;
  /** Reads go on while KeyDB is away, so this one falls back to counting in the process. */
  limiter: Limiter;
  outbound: Outbound;
  files: FileStore;
  contents: ContentCache;
  hotFiles: HotFiles;
  staticTypes: StaticTypes;
}

export const route = routeFactory<Context>();

export function requireBucket(name = 'attachments'): FileBucket {
  const bucket = FILE_BUCKETS.find((known) => known === name);
  if (!bucket) throw invalid('bucket', `bucket must be one of ${FILE_BUCKETS.join(', ')}`);
  return bucket;
}
